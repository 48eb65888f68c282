"""Runs many cases of one study through the model that dbt stores. A case is one value for each parameter."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from dagster_project.stats.sampling import Array
from dagster_project.vocabulary.parameters import catalogue
from dagster_project.warehouse.database import Connection, literal

# A draw of one of these figures goes in a column of its own, because it holds at the baseline's occupancy.
DRAWN_COLUMNS = {
    f"{stage}_g_co2e_per_pkt": f"drawn_{stage}_g_co2e_per_pkt" for stage in ("vehicle", "use", "servicing")
}


@dataclass(frozen=True)
class ModeCases:
    """One mode in each of so many cases. A parameter has one value or one a case, or else the baseline's."""

    mode: str
    size: int
    values: Mapping[str, Array | float]

    @property
    def key(self) -> tuple:
        """The same for cases that must give the same result."""
        contents = [
            (name, hashlib.sha1(values.tobytes()).digest() if isinstance(values, np.ndarray) else values)
            for name, values in sorted(self.values.items())
        ]
        return self.mode, self.size, *contents

    def part(self, start: int, most: int) -> "ModeCases":
        values = {
            name: values[start : start + most] if isinstance(values, np.ndarray) else values
            for name, values in self.values.items()
        }
        return ModeCases(self.mode, min(most, self.size - start), values)


def tonnes_of(connection: Connection, study: str, blocks: Sequence[ModeCases]) -> list[Array]:
    """Each block's change in t CO2e a year, or NaN without a footprint. Each must give its kilometres."""
    sizes = [block.size for block in blocks]
    _create_view(connection, study, blocks, np.arange(sum(sizes)))
    found = connection.execute("""
        select scenario, case when footprint_g * delta_pkt is not null then mode_t end as tonnes
        from intermediate.evaluate_stated_kilometres('overrides')
    """).fetchnumpy()
    tonnes = np.zeros(sum(sizes))  # the model leaves out a mode that does not change
    tonnes[found["scenario"]] = np.ma.filled(found["tonnes"], np.nan)
    return np.split(tonnes, np.cumsum(sizes)[:-1])


def kilometres_of(connection: Connection, study: str, blocks: Sequence[ModeCases]) -> Array:
    """Passenger-km by case and mode, for the study's own users. `blocks` are every mode in the same cases."""
    modes, size = [block.mode for block in blocks], blocks[0].size
    _create_view(connection, study, blocks, np.tile(np.arange(size), len(modes)))
    sql = "select scenario, mode, study_pkt from intermediate.evaluate_modes('overrides')"
    found = connection.execute(sql).fetchnumpy()
    kilometres = np.zeros((size, len(modes)))
    columns = [modes.index(mode) for mode in found["mode"]]
    kilometres[found["scenario"], columns] = np.ma.filled(found["study_pkt"], np.nan)
    return kilometres


def _create_view(
    connection: Connection, study: str, blocks: Sequence[ModeCases], numbers: np.ndarray
) -> None:
    """The view `overrides`, with the blocks' rows one after the other, as the scenarios of these numbers."""
    columns: dict[str, Array] = {}
    start = 0
    for block in blocks:
        for name, values in block.values.items():
            if name not in columns:
                columns[name] = np.full(len(numbers), np.nan)
            columns[name][start : start + block.size] = values
        start += block.size
    block_of_row = np.repeat(np.arange(len(blocks)), [block.size for block in blocks])
    keys = {"scenario": numbers, "mode": pl.Series([block.mode for block in blocks]).gather(block_of_row)}
    connection.register("given_cases", pl.DataFrame(keys | columns, nan_to_null=True).to_arrow())
    unset = [
        f"null::double as {name}" for name in [*catalogue(), *DRAWN_COLUMNS.values()] if name not in columns
    ]
    selected = ", ".join(["*", f"{literal(study)} as study", *unset])
    connection.execute(f"create or replace temp view overrides as select {selected} from given_cases")
