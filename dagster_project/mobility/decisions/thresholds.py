"""Permit thresholds: for each lever alone, the value that breaks even and the value that is safe.

The net is linear, in pieces, in a lever's burden: the value itself where lower is better, and its inverse
where higher is. So a search narrows a bracket on that burden, and ends by drawing a straight line across it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from dagster_project.mobility.decisions.levers import Lever
from dagster_project.mobility.schemas import study_schema
from dagster_project.mobility.uncertainty.model import Run, StudyModel
from dagster_project.phrases import rounded_limit
from dagster_project.stats.sampling import Array
from dagster_project.warehouse.database import Row

SAFE_CHANCE = 0.9
# The burdens tried first, as multiples of the study's. Beyond them, no value is enough or any value is.
_FIRST_MULTIPLES = np.array([1e-6, 0.25, 0.5, 1, 2, 4, 1e4])
_NARROWINGS = 2
_POINTS_WITHOUT_DRAWS = 8
_POINTS_WITH_DRAWS = 3
THRESHOLDS = study_schema(
    parameter=str,
    value=float,
    break_even_value=float,
    safe_value=float,
    label=str,
    unit=str,
    direction=str,
    any_value_saves=bool,
    any_value_is_safe=bool,
    sentence=str,
)


@dataclass
class _Search:
    """The search for the value of one lever at which the net, or its 90th percentile, is zero."""

    lever: Lever
    design: Array | None  # None for the break-even value, which draws nothing
    nets: dict[float, float] = field(default_factory=dict)  # by the multiple of the burden that was tried

    def value_at(self, multiple: float) -> float:
        return self.lever.value / multiple if self.lever.higher_is_better else self.lever.value * multiple

    def bracket(self) -> tuple[float, float] | None:
        """The nearest multiples on each side of zero, or None when all that were tried are on one side."""
        saving = [multiple for multiple, net in self.nets.items() if net < 0]
        adding = [multiple for multiple, net in self.nets.items() if net >= 0]
        return (max(saving), min(adding)) if saving and adding else None

    def next_multiples(self) -> Array:
        if not self.nets:
            return _FIRST_MULTIPLES
        if (bracket := self.bracket()) is None:
            return np.array([])
        points = _POINTS_WITHOUT_DRAWS if self.design is None else _POINTS_WITH_DRAWS
        return np.append(np.geomspace(*bracket, points + 1)[1:-1], self._crossing(*bracket))

    def threshold(self) -> float | None:
        bracket = self.bracket()
        return None if bracket is None else float(self.value_at(self._crossing(*bracket)))

    @property
    def always_saves(self) -> bool:
        return max(self.nets.values()) < 0

    def _crossing(self, saving: float, adding: float) -> float:
        return float(np.interp(0, [self.nets[saving], self.nets[adding]], [saving, adding]))


def thresholds(model: StudyModel, study: Row, levers: Sequence[Lever], design: Array) -> list[Row]:
    """A safe value is certain, as a permit's condition is. Every other input takes the design's draws."""
    break_evens = [_Search(lever, None) for lever in levers]
    safes = [_Search(lever, design) for lever in levers]
    for _ in range(1 + _NARROWINGS):
        _try_next_values(model, [*break_evens, *safes])

    note = "" if study["construction_t_co2e"] is None else " This leaves out construction."
    return [
        {
            "parameter": lever.parameter.parameter,
            "value": lever.value,
            "break_even_value": break_even.threshold(),
            "safe_value": safe.threshold(),
            "label": lever.parameter.label.capitalize(),
            "unit": lever.parameter.unit,
            "direction": _direction(lever),
            "any_value_saves": break_even.always_saves,
            "any_value_is_safe": safe.always_saves,
            "sentence": _sentence(break_even, safe) + note,
        }
        for lever, break_even, safe in zip(levers, break_evens, safes, strict=True)
    ]


def _try_next_values(model: StudyModel, searches: Sequence[_Search]) -> None:
    """One step of every search, in one pass through the model."""
    trials = [(search, multiple) for search in searches for multiple in search.next_multiples()]
    runs = [Run({search.lever.slot: search.value_at(multiple)}, search.design) for search, multiple in trials]
    for (search, multiple), net in zip(trials, model.net(runs), strict=True):
        search.nets[multiple] = float(net[0] if search.design is None else np.quantile(net, SAFE_CHANCE))


def _direction(lever: Lever) -> str:
    return "at least" if lever.higher_is_better else "at most"


def _limit(lever: Lever, value: float) -> str:
    return f"{_direction(lever)} {lever.in_words(rounded_limit(value, is_minimum=lever.higher_is_better))}"


def _sentence(break_even: _Search, safe: _Search) -> str:
    lever = break_even.lever
    label = lever.parameter.label
    if (value := break_even.threshold()) is not None:
        first = f"To break even, the {label} must be {_limit(lever, value)}."
    elif break_even.always_saves:
        first = f"The service saves at any {label}."
    else:
        first = f"No {label} is enough by itself to break even."

    likely = f"a saving {100 * SAFE_CHANCE:.0f} % likely"
    if (value := safe.threshold()) is not None:
        limit = _limit(lever, value)
        second = f"{limit[0].upper()}{limit[1:]} makes {likely}."
    elif safe.always_saves:
        second = f"Any value leaves {likely}."
    else:
        second = f"None is enough to make {likely}."
    implied = f" The study's kilometres imply {lever.in_words(lever.value)}." if lever.is_implied else ""
    return f"{first} {second}{implied}"
