"""A brief's sliders. The build computed the net at every position, so the page only looks it up."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from dagster_project.phrases import signed
from dagster_project.report.table import Table
from dagster_project.report.words import quantity
from dagster_project.warehouse.database import Connection, Row, grouped

_DIGITS_OF_A_STEP = 4
_DIGITS_OF_A_NET = 7
# Labels for the levers whose own would mean nothing to a councillor.
_LABELS = {"transit_response": "Bus and rail service shrinks with demand (0: no, 1: fully)"}


@dataclass(frozen=True)
class Lever:
    label: str
    setting: str  # its name in `citycarbon what-if`
    unit: str | None
    values: list[float]  # by step
    current_step: int

    def shown(self, step: int) -> str:
        return quantity(self.values[step], self.unit, _DIGITS_OF_A_STEP)


@dataclass(frozen=True)
class Sliders:
    study: str
    levers: list[Lever]
    nets: dict[tuple[int, ...], float | None]  # by each lever's step

    def for_script(self) -> dict[str, Any]:
        """What brief.js reads."""
        return {
            "command": f"citycarbon what-if {shlex.quote(self.study)}",
            "levers": [
                {
                    "shown": [lever.shown(step) for step in range(len(lever.values))],
                    "flags": [
                        f"--set {shlex.quote(_setting(lever.setting, value))}" for value in lever.values
                    ],
                    "current": lever.current_step,
                }
                for lever in self.levers
            ],
            "nets": {
                ",".join(map(str, steps)): None if net is None else float(f"{net:.{_DIGITS_OF_A_NET}g}")
                for steps, net in self.nets.items()
            },
        }

    def one_at_a_time(self) -> Table:
        """The ends of each slider, for paper and for a browser without scripts."""
        cells = []
        for index, lever in enumerate(self.levers):
            last_step = len(lever.values) - 1
            cells.append(
                {
                    "If this changed alone": lever.label,
                    "In the study": lever.shown(lever.current_step),
                    "Down to": lever.shown(0),
                    "the net would be": f"{signed(self._net_moving(index, 0))} t",
                    "Up to": lever.shown(last_step),
                    "it would be": f"{signed(self._net_moving(index, last_step))} t",
                }
            )
        return Table("", cells, ["In the study", "Down to", "the net would be", "Up to", "it would be"])

    def _net_moving(self, index: int, step: int) -> float | None:
        steps = [lever.current_step for lever in self.levers]
        steps[index] = step
        return self.nets.get(tuple(steps))


def read_sliders(connection: Connection) -> dict[str, Sliders]:
    """The sliders of each study that has any."""
    positions = grouped(connection, "from marts.lever_positions")
    sliders = {}
    for study, steps in grouped(connection, "from marts.levers order by lever, step").items():
        lever_numbers = dict.fromkeys(row["lever"] for row in steps)
        levers = [_lever([row for row in steps if row["lever"] == lever]) for lever in lever_numbers]
        nets = {tuple(row["steps"]): row["net_t_co2e_per_year"] for row in positions[study]}
        sliders[study] = Sliders(study, levers, nets)
    return sliders


def _lever(steps: Sequence[Row]) -> Lever:
    current = next(row for row in steps if row["is_current"])
    return Lever(
        label=_LABELS.get(current["setting"]) or current["label"],
        setting=current["setting"],
        unit=current["unit"],
        values=[row["value"] for row in steps],
        current_step=current["step"],
    )


def _setting(name: str, value: float) -> str:
    return f"{name}={value:.10g}"
