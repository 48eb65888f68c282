"""The sliders of a study's brief, and the net at every combination of their positions."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from dagster_project.mobility.decisions.levers import Lever
from dagster_project.mobility.schemas import study_schema
from dagster_project.mobility.uncertainty.model import Run, StudyModel
from dagster_project.mobility.uncertainty.spreads import Spread
from dagster_project.vocabulary.parameters import Slot, catalogue
from dagster_project.warehouse.database import Row

_SLIDERS = 3
_STEPS_ON_EACH_SIDE = 4
_ENDS = np.array([0.005, 0.995])  # of a lever's spread, which its slider covers
_LEAST_REACH = np.array([0.5, 2])  # as multiples of the study's value
_TRANSIT = (None, "transit_response")
_TRANSIT_STEPS = (0, 0.25, 0.5, 0.75, 1)
LEVERS = study_schema(lever=int, setting=str, label=str, unit=str, step=int, value=float, is_current=bool)
POSITIONS = study_schema(steps=list, net_t_co2e_per_year=float)


@dataclass(frozen=True)
class _Slider:
    slot: Slot
    current: float
    values: list[float]


def sliders(model: StudyModel, levers: Sequence[Lever], spreads: Sequence[Spread]) -> dict[str, list[Row]]:
    """The operator's levers that move the net most, then the response of transit where it has a part."""
    chosen = _strongest(model, [lever for lever in levers if not lever.is_implied], spreads)[:_SLIDERS]
    for row in model.rows("from marts.study_parameters where study = ? and parameter = 'transit_response'"):
        transit = _Slider(_TRANSIT, row["value"], sorted({*_TRANSIT_STEPS, row["value"]}))
        chosen = [*chosen[: _SLIDERS - 1], transit]
    if not chosen:
        return {"levers": [], "lever_positions": []}

    positions = list(product(*(range(len(slider.values)) for slider in chosen)))
    runs = [
        Run({slider.slot: slider.values[step] for slider, step in zip(chosen, steps, strict=True)})
        for steps in positions
    ]
    return {
        "levers": [row for number, slider in enumerate(chosen, 1) for row in _steps(number, slider)],
        "lever_positions": [
            {"steps": list(steps), "net_t_co2e_per_year": net[0]}
            for steps, net in zip(positions, model.net(runs), strict=True)
        ],
    }


def _strongest(model: StudyModel, levers: Sequence[Lever], spreads: Sequence[Spread]) -> list[_Slider]:
    """A slider for each lever that moves the net, the strongest first."""
    candidates = [_slider(lever, spreads) for lever in levers]
    runs = [Run({slider.slot: slider.values[end]}) for slider in candidates for end in (0, -1)]
    ends = np.reshape(model.net(runs), (len(candidates), 2))
    reach = np.abs(ends[:, 0] - ends[:, 1])
    return [candidates[index] for index in np.argsort(-reach.round(9), kind="stable") if reach[index] > 0]


def _slider(lever: Lever, spreads: Sequence[Spread]) -> _Slider:
    """Round values on each side of the study's own."""
    low, high = lever.value * _LEAST_REACH
    for spread in spreads:
        if lever.slot in spread.slots:
            least, most = spread.values(lever.slot, _ENDS)
            low, high = min(low, max(least, lever.value / 10)), max(high, most)
    below = np.geomspace(low, lever.value, _STEPS_ON_EACH_SIDE, endpoint=False)
    above = np.geomspace(high, lever.value, _STEPS_ON_EACH_SIDE, endpoint=False)
    rounded = {float(f"{value:.2g}") for value in [*below, *above]}
    return _Slider(lever.slot, lever.value, sorted({*rounded, lever.value}))


def _steps(number: int, slider: _Slider) -> list[Row]:
    parameter = catalogue()[slider.slot[1]]
    about = {
        "lever": number,
        "setting": parameter.parameter,
        "label": parameter.label.capitalize(),
        "unit": parameter.unit,
    }
    return [
        about | {"step": step, "value": value, "is_current": value == slider.current}
        for step, value in enumerate(slider.values)
    ]
