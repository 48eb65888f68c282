"""The results of a build in plain words, in about a screen.

This runs even when nothing changed, so it must stay quick: no heavy import, and no query with bound
parameters, for which DuckDB imports pandas.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from dagster_project.phrases import chance, signed, some
from dagster_project.report import checks, findings
from dagster_project.report.studies import Study, read_studies
from dagster_project.report.words import plain
from dagster_project.warehouse.database import Connection, Row

_MOST_STUDIES = 12
_MOST_IN_DETAIL = 4
_MOST_LINES = 5
_MOST_NOTICES = 10


def headlines(connection: Connection) -> list[str]:
    lines = _studies(read_studies(connection))
    lines += [f"Respiration. {line}" for line in findings.world_respiration(connection)]
    places = [place for place in findings.places(connection) if not place["is_shipped"]]
    lines += _capped([findings.place_respiration(place) for place in places], "marts.city_respiration")
    lines.append(f"Cycling. {findings.reference_cycling(connection)}")
    lines += [f"  {line}" for line in findings.users_cycling(connection)]
    lines.append(f"Checks. {checks.sentence(checks.read_checks(connection))}")

    rejected = [_rejection(file) for file in findings.rejections(connection)]
    lines.append("Rejected rows:" if rejected else "No row was rejected.")
    lines += _capped(rejected, "marts.rejected_rows")
    warnings = _other_warnings(connection)
    if warnings:
        lines += ["Warnings:", *_capped(warnings, "marts.notices")]
    return [*map(plain, lines), ""]


def _studies(studies: list[Study]) -> list[str]:
    users_studies = [study for study in studies if not study.is_shipped]
    shipped_studies = [study for study in studies if study.is_shipped]
    # Beside the user's studies, the shipped ones are only a reference.
    main_studies = users_studies or shipped_studies
    in_detail = {study.name for study in main_studies[:_MOST_IN_DETAIL]}

    studies_by_notice: dict[str, list[str]] = defaultdict(list)
    for study in main_studies:
        for notice in study.notices:
            if notice["kind"] == "warning" or study.name in in_detail:
                studies_by_notice[f"{notice['kind'].capitalize()}: {notice['message']}"].append(study.name)

    lines = []
    for study in users_studies[:_MOST_STUDIES] + shipped_studies:
        lines.append(study.title if study.title == study.name else f"{study.title} [{study.name}]")
        lines += [f"  {line}" for line in _results(study, study.name in in_detail) if line]
        notices = [notice for notice, names in studies_by_notice.items() if names == [study.name]]
        lines += _capped(sorted(notices, reverse=True), "the report", _MOST_NOTICES)  # warnings come first
    if len(users_studies) > _MOST_IN_DETAIL:
        lines.append(
            f"Details are given for your first {_MOST_IN_DETAIL} studies. The report has those of them all."
        )
    if len(users_studies) > _MOST_STUDIES:
        lines.append(
            f"The report has {len(users_studies) - _MOST_STUDIES} more of your studies, with their warnings."
        )

    shared_notices = [
        notice.replace(":", f" for {some(names, _MOST_IN_DETAIL)}:", 1)
        for notice, names in sorted(studies_by_notice.items(), reverse=True)
        if len(names) > 1
    ]
    if shared_notices:
        lines += ["Several studies:", *_capped(shared_notices, "the report", _MOST_NOTICES)]
    return [*lines, ""]


def _results(study: Study, in_detail: bool) -> Iterator[str | None]:
    yield from study.verdict_lines()
    yield study.transit()
    yield study.appraisal()
    yield _best_bid(study)
    yield study.published()
    yield study.verdict["basis"]
    yield study.verdict["sample"]
    if in_detail:
        yield " ".join(filter(None, [study.break_even(), study.lifetime_needed()]))
        yield study.reversals()


def _best_bid(study: Study) -> str | None:
    if not study.bids or study.is_withheld:
        return None
    best = study.bids[0]
    return (
        f"First of {len(study.bids)} bids: {best['bid']}, at {signed(best['net_t_co2e_per_year'])} t a year "
        f"(chance of being best {chance(best['probability_best'])})."
    )


def _other_warnings(connection: Connection) -> list[str]:
    """Each warning once, after the files or areas that it concerns."""
    subjects_by_message = defaultdict(list)
    for notice in findings.other_notices(connection):
        if notice["kind"] == "warning":
            subjects_by_message[notice["message"]].append(notice["subject"])
    return [f"{some(subjects, 2)}: {message}" for message, subjects in subjects_by_message.items()]


def _rejection(file: Row) -> str:
    if file["line"] is None:
        lead_in = "most often: " if file["rejected"] > 1 else ""
    else:
        lead_in = (
            f"most often, as on line {file['line']}: " if file["rejected"] > 1 else f"line {file['line']}: "
        )
    return f"{file['file']}, {findings.rejected_share(file)}; {lead_in}{file['reason']}"


def _capped(lines: Sequence[str], where_all_are: str, most: int = _MOST_LINES) -> list[str]:
    """The first lines, indented, and where to find the rest."""
    shown = [f"  {line}" for line in lines[:most]]
    if len(lines) > most:
        shown.append(f"  ... and {len(lines) - most:,} more: see {where_all_are}.")
    return shown
