"""Analyses every study, but spares those whose inputs are what they were in the last build."""

import json
import os
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

from dagster_project.inputs.files import Ledger, Notice
from dagster_project.mobility.analysis import analyse
from dagster_project.warehouse.database import Connection, Row, rows
from dagster_project.warehouse.fingerprint import digest

_MOST_THREADS = 4  # each takes up to a few hundred MB
# What the model starts from. Its results are left out, since a sum's last digit can vary from run to run.
_TABLES_BY_STUDY = (
    "raw.studies",
    "raw.added_modes",
    "raw.study_bids",
    "raw.study_settings",
    "raw.study_spreads",
    "staging.stg_studies__trips",
    "intermediate.int_mobility__inherited",
    "marts.scenario_parameters",
)
_SHARED_TABLES = ("raw.assumptions__spreads", "raw.vocabulary__parameters", "raw.vocabulary__modes")


def analyse_all(connection: Connection, ledger: Ledger, folder: Path) -> dict[str, list[Row]]:
    """Every study's rows, by table. `folder` keeps each analysis, and is emptied when the code changes."""
    studies = rows(connection, "from raw.studies order by study")
    digests = _input_digests(connection)

    def of_study(study: Row) -> dict[str, Any]:
        with connection.cursor() as cursor:  # each has its own temporary views
            return _analyse_once(cursor, study, digests[study["study"]], folder)

    # Most of the work is DuckDB's and numpy's, which threads can share.
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS))
    try:
        analyses = list(pool.map(of_study, studies))
    finally:
        pool.shutdown(cancel_futures=True)

    tables: dict[str, list[Row]] = defaultdict(list)
    for study, analysis in zip(studies, analyses, strict=True):
        ledger.notices += [Notice(**notice) for notice in analysis["notices"]]
        for table, study_rows in analysis["tables"].items():
            tables[table] += [row | {"study": study["study"]} for row in study_rows]
    return tables


def _input_digests(connection: Connection) -> dict[str, str]:
    """For each study, a digest of all that its analysis reads."""
    parts = [f"select study, hash(t) as row_hash from {table} as t" for table in _TABLES_BY_STUDY]
    parts += [f"select study, hash(t) from raw.studies, {table} as t" for table in _SHARED_TABLES]
    sql = f"select study, sum(row_hash)::varchar as digest from ({' union all '.join(parts)}) group by study"
    return {row["study"]: row["digest"] for row in rows(connection, sql)}


def _analyse_once(connection: Connection, study: Row, inputs: str, folder: Path) -> dict[str, Any]:
    """The study's tables and notices, remembered under the digest of its `inputs`."""
    memo = folder / f"{digest(study['study'])}.json"
    with suppress(OSError, ValueError, KeyError):
        return json.loads(memo.read_text(encoding="utf-8"))[inputs]
    ledger = Ledger()
    tables = analyse(connection, study, ledger, folder)
    analysis = {"tables": tables, "notices": [vars(notice) for notice in ledger.notices]}
    memo.write_text(json.dumps({inputs: analysis}), encoding="utf-8")
    return analysis
