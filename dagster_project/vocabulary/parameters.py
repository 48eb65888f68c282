"""The parameters that a study, a scenario, a bid or a what-if can set: raw/vocabulary/parameters.csv."""

import math
from dataclasses import dataclass
from functools import cache

Slot = tuple[str | None, str]  # a mode, or None for the whole study, and a parameter


@dataclass(frozen=True)
class Domain:
    least: float
    greatest: float
    in_words: str


DOMAINS = {
    "any": Domain(-math.inf, math.inf, "a number"),
    "positive": Domain(1e-9, math.inf, "a number above 0"),
    "non_negative": Domain(0, math.inf, "a number, 0 or more"),
    "share": Domain(0, 1, "a number from 0 to 1"),
    "switch": Domain(0, 1, "0 or 1"),
}
_LARGEST = 1e15  # beyond it, products of parameters overflow


@dataclass(frozen=True)
class Parameter:
    """A row of the table, whose source.yml describes the columns."""

    parameter: str
    scope: str
    feeds: str
    domain: str
    unit: str
    description: str
    file: str
    line: int
    # A warehouse of the first release has none of these.
    label: str = ""
    sets_aside: str | None = None
    lever: str | None = None
    reads_as: str | None = None
    plausible_low: float | None = None
    plausible_high: float | None = None

    @property
    def limits(self) -> Domain:
        return DOMAINS[self.domain]

    @property
    def plausible(self) -> tuple[float, float] | None:
        if self.plausible_low is None or self.plausible_high is None:
            return None
        return self.plausible_low, self.plausible_high

    @property
    def stage_figure(self) -> str:
        """The parameter that gives as one figure the stage that this one feeds. It may not exist."""
        return f"{self.feeds}_g_co2e_per_pkt"

    @property
    def needs_trips(self) -> bool:
        """Whether a change to it means going through the study's trips again."""
        return self.feeds in {"survey", "shares"}

    def allows(self, value: float) -> bool:
        if self.domain == "switch":
            return value in {0, 1}
        return self.limits.least <= value <= self.limits.greatest and abs(value) < _LARGEST


@cache
def catalogue() -> dict[str, Parameter]:
    from dagster_project.vocabulary.wordings import vocabulary  # what-if needs only the class, and no polars

    table = vocabulary()["parameters"]
    return {row["parameter"]: Parameter(**row) for row in table.iter_rows(named=True)}


def slot_name(slot: Slot) -> str:
    """Such as `bus.occupancy`, which is how users write it."""
    mode, parameter = slot
    return f"{mode}.{parameter}" if mode else parameter
