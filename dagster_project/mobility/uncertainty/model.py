"""A study's net emissions under other settings, and under draws of its uncertain inputs."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from dagster_project.mobility.uncertainty.cases import DRAWN_COLUMNS, ModeCases, kilometres_of, tonnes_of
from dagster_project.mobility.uncertainty.sampling_error import resample
from dagster_project.mobility.uncertainty.spreads import Spread
from dagster_project.stats.sampling import Array
from dagster_project.vocabulary.parameters import Slot, catalogue
from dagster_project.warehouse.database import Connection, Row, rows

SAMPLING = "survey sample"  # the input that stands for the choice of respondents
_KILOMETRES = "delta_pkt_per_year"
_ROWS_AT_ONCE = 250_000  # bounds the memory, whatever the number of draws
_UNCERTAIN_FAMILIES = {"bid", "year"}  # an offer and a forecast are no surer than the baseline


@dataclass(frozen=True)
class Run:
    """Settings over the study's baseline. Without a design, it is one case in which nothing is drawn."""

    settings: Mapping[Slot, float] = field(default_factory=dict)
    design: Array | None = None  # probabilities: a row for each draw, and a column for each input
    # A setting is certain, unless this is set: then the input's spread moves to the value that is set.
    keeps_spreads: bool = False
    kilometres: Array | None = None  # each mode's under these settings, where they are already known

    @property
    def size(self) -> int:
        return 1 if self.design is None else len(self.design)


class StudyModel:
    def __init__(self, connection: Connection, study: Row, spreads: Sequence[Spread]) -> None:
        self.connection = connection
        self.study: str = study["study"]
        self.new_mode: str = study["new_mode"]
        self.spreads = spreads
        self._baselines = {slot: value for spread in spreads for slot, value in spread.slots.items()}
        modes = self.rows("select mode from intermediate.int_mobility__baselines where study = ? order by 1")
        self.modes: list[str] = [row["mode"] for row in modes]
        self.scenarios = self._read_scenarios()
        self.resamples = resample(connection, study, self.modes)
        self._tonnes: dict[tuple, Array] = {}  # by the key of a mode's cases
        self._kilometres: dict[tuple, Array] = {}  # by the keys of every mode's

    @property
    def inputs(self) -> list[str]:
        """The uncertain inputs, in the order of a design's columns."""
        names = [spread.name for spread in self.spreads]
        return names if self.resamples is None else [*names, SAMPLING]

    def rows(self, sql: str) -> list[Row]:
        """The rows of a query whose one parameter is the study."""
        return rows(self.connection, sql, self.study)

    def net(self, runs: Sequence[Run]) -> list[Array]:
        """The net, in t CO2e a year, of each case of each run.

        Most runs change one mode and leave the others as another run has them, so each mode's cases are
        evaluated only the first time that they are seen.
        """
        keys_of_runs = []
        waiting: dict[tuple, ModeCases] = {}
        waiting_rows = 0
        design = None
        draws: dict[Slot, Array] = {}
        for run in runs:
            if run.design is not design:
                design, draws = run.design, self._draw(run.design, design, draws)
            keys = []
            for cases in self._cases(run, draws):
                keys.append(key := cases.key)
                if key not in self._tonnes and key not in waiting:
                    waiting[key] = cases
                    waiting_rows += cases.size
                if waiting_rows >= _ROWS_AT_ONCE:
                    self._evaluate(waiting)
                    waiting, waiting_rows = {}, 0
            keys_of_runs.append(keys)
        self._evaluate(waiting)
        return [np.sum([self._tonnes[key] for key in keys], axis=0) for keys in keys_of_runs]

    def _evaluate(self, cases: Mapping[tuple, ModeCases]) -> None:
        if cases:
            results = tonnes_of(self.connection, self.study, list(cases.values()))
            self._tonnes.update(zip(cases, results, strict=True))

    def _read_scenarios(self) -> dict[str, Run]:
        """Each scenario as dbt ran it, the baseline first."""
        kilometres: dict[str, Array] = defaultdict(lambda: np.zeros(len(self.modes)))
        for row in self.rows("""
            select scenario, mode, study_pkt from intermediate.int_mobility__kilometres where study = ?
            order by scenario != 'baseline', scenario
        """):
            kilometres[row["scenario"]][self.modes.index(row["mode"])] = row["study_pkt"]
        settings: dict[str, dict[Slot, float]] = defaultdict(dict)
        families = {}
        for row in self.rows("from marts.scenario_parameters where study = ? order by all"):
            settings[row["scenario"]][row["mode"], row["parameter"]] = row["value"]
            families[row["scenario"]] = row["family"]
        return {
            name: Run(settings[name], keeps_spreads=families.get(name) in _UNCERTAIN_FAMILIES, kilometres=km)
            for name, km in kilometres.items()
        }

    def _draw(
        self, design: Array | None, last_design: Array | None, last_draws: Mapping[Slot, Array]
    ) -> dict[Slot, Array]:
        """Every uncertain value in each row of the design. A Sobol block repeats most of the last one."""
        if design is None:
            return {}
        is_repeated = np.full(design.shape[1], False)
        if last_design is not None and last_design.shape == design.shape:
            is_repeated = (last_design == design).all(axis=0)
        return {
            slot: last_draws[slot] if is_repeated[column] else spread.values(slot, design[:, column])
            for column, spread in enumerate(self.spreads)
            for slot in spread.slots
        }

    def _cases(self, run: Run, draws: Mapping[Slot, Array]) -> list[ModeCases]:
        """Each mode's cases, with its kilometres, so that the model need not go through the trips again."""
        drawn = self._left_uncertain(run, draws)
        values: dict[str, dict[str, Array | float]] = {mode: {} for mode in self.modes}
        given: dict[Slot, Array | float] = {**run.settings, **drawn}
        for slot, value in given.items():
            mode, parameter = slot
            column = parameter if slot in run.settings else DRAWN_COLUMNS.get(parameter, parameter)
            for other, its_values in values.items():
                if mode in {None, other}:  # a scenario may name a mode that the study does not have
                    its_values[column] = value

        kilometres = run.kilometres
        if kilometres is None and not _needs_trips(run.settings):
            kilometres = self.scenarios["baseline"].kilometres
        if kilometres is None or _needs_trips(drawn):
            kilometres = self._through_trips(run.size, values)
        if run.design is not None and self.resamples is not None:
            multiples = self.resamples.multiples
            kilometres = kilometres * multiples[(run.design[:, -1] * len(multiples)).astype(int)]
        return [
            ModeCases(mode, run.size, {_KILOMETRES: mode_kilometres} | values[mode])
            for mode, mode_kilometres in zip(self.modes, kilometres.T, strict=True)
        ]

    def _left_uncertain(self, run: Run, draws: Mapping[Slot, Array]) -> dict[Slot, Array]:
        """The draws, less those of what the run sets or sets aside."""
        drawn = dict(draws)
        for slot, value in run.settings.items():
            mode, parameter = slot[0], catalogue()[slot[1]]
            for name in (parameter.parameter, parameter.stage_figure, parameter.sets_aside or ""):
                if name == parameter.parameter or (mode, name) not in run.settings:
                    drawn.pop((mode, name), None)
            if run.keeps_spreads and slot in draws and self._baselines[slot] != 0:
                drawn[slot] = np.minimum(
                    draws[slot] * (value / self._baselines[slot]), parameter.limits.greatest
                )
        return drawn

    def _through_trips(self, size: int, values: Mapping[str, Mapping[str, Array | float]]) -> Array:
        """Every mode's kilometres in each case, which takes a pass over the study's trips for each."""
        cases = []
        for mode in self.modes:
            moving = {name: value for name, value in values[mode].items() if _moves_kilometres(name)}
            cases.append(ModeCases(mode, size, moving))
        key = tuple(mode_cases.key for mode_cases in cases)
        if key not in self._kilometres:
            (trips,) = self.rows("select count(*) as n from intermediate.int_mobility__trips where study = ?")
            at_once = max(1, min(10 * _ROWS_AT_ONCE // trips["n"], _ROWS_AT_ONCE // len(self.modes)))
            self._kilometres[key] = np.vstack(
                [
                    kilometres_of(self.connection, self.study, [mode.part(start, at_once) for mode in cases])
                    for start in range(0, size, at_once)
                ]
            )
        return self._kilometres[key]


def _moves_kilometres(column: str) -> bool:
    return column in catalogue() and (catalogue()[column].needs_trips or column == _KILOMETRES)


def _needs_trips(slots: Mapping[Slot, object]) -> bool:
    return any(catalogue()[parameter].needs_trips for _, parameter in slots)
