"""The shipped sources: a folder of small CSV files, with a source.yml that cites them."""

from functools import cache
from typing import Literal

import polars as pl

from dagster_project.inputs.config import Block, load_yaml
from dagster_project.inputs.files import SHIPPED_RAW, Ledger
from dagster_project.inputs.source_table import SourceTable, read_source_table


class Source(Block):
    title: str
    area: Literal["mobility", "respiration", "cycling"]
    citation: str
    url: str | None = None
    licence: str
    tables: dict[str, SourceTable]


@cache
def shipped_sources() -> dict[str, Source]:
    sidecars = [folder / "source.yml" for folder in SHIPPED_RAW.children()]
    return {file.path.parent.name: load_yaml(file, Source).value for file in sidecars if file.path.exists()}


def read_source(name: str, ledger: Ledger | None = None) -> dict[str, pl.DataFrame]:
    """A shipped source's tables by name, each row with its file and line."""
    return {
        stem: read_source_table(SHIPPED_RAW / name / f"{stem}.csv", table, ledger or Ledger())
        for stem, table in shipped_sources()[name].tables.items()
    }
