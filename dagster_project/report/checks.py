"""The published checks, counted by the kind of evidence that they give."""

from dagster_project.phrases import number
from dagster_project.quality.evidence import EVIDENCE
from dagster_project.report.table import Table
from dagster_project.report.words import sentence_case
from dagster_project.warehouse.database import Connection, Row, grouped

Checks = dict[str, list[Row]]


def read_checks(connection: Connection) -> Checks:
    """The checks by kind of evidence, the strongest first."""
    found = grouped(connection, "from marts.published_checks order by status, source, line", "evidence")
    return {kind: found[kind] for kind in EVIDENCE if found[kind]}


def sentence(checks: Checks) -> str:
    """Calibrated figures agree by construction, so they are counted apart."""
    counts = []
    calibrated = 0
    for kind, of_kind in checks.items():
        agree, differ = _count(of_kind, "reproduced"), _count(of_kind, "differs")
        counts.append(f"{agree} of {agree + differ} with {EVIDENCE[kind].label}")
        calibrated += _count(of_kind, "calibrated")
    return f"Figures that agree: {'; '.join(counts)}. Another {calibrated} are calibrated, and prove nothing."


def overview(checks: Checks) -> Table:
    cells = [
        {
            "Evidence": sentence_case(EVIDENCE[kind].label),
            "Agree": str(_count(of_kind, "reproduced")),
            "Differ": str(_count(of_kind, "differs")),
            "Calibrated": str(_count(of_kind, "calibrated")),
            "What it shows": EVIDENCE[kind].meaning,
        }
        for kind, of_kind in checks.items()
    ]
    return Table("", cells, ["Agree", "Differ", "Calibrated"])


def details(checks: Checks) -> dict[str, Table]:
    """Every check, under the name of its kind of evidence."""
    tables = {}
    for kind, of_kind in checks.items():
        cells = [
            {
                "Claim": f"{row['claim']} ({row['source']})",
                "Status": row["status"],
                "Stated": number(row["published"], 6),
                "Ours": number(row["computed"], 4),
                "Unit": row["unit"] or "",
                "Note": row["note"] or "",
            }
            for row in sorted(of_kind, key=lambda row: row["status"] != "differs")
        ]
        tables[sentence_case(EVIDENCE[kind].label)] = Table("", cells, ["Stated", "Ours"])
    return tables


def _count(checks: list[Row], status: str) -> int:
    return sum(row["status"] == status for row in checks)
