"""All of raw/factors/ as tables: the releases, corrected, and the factor sets made from them."""

from collections.abc import Callable, Sequence

import polars as pl

from dagster_project.errors import InputError, suggest
from dagster_project.factors.corrections import Correction, correct, read_corrections
from dagster_project.factors.editions import newest_by_publisher, recency
from dagster_project.factors.factor_set import FactorSet, explain_miss, map_release
from dagster_project.factors.mapping import CHOICES, ModeRule, read_mapping
from dagster_project.factors.model import FIGURES, SHIPPED, Content, Release, Schema
from dagster_project.factors.registry import PUBLISHERS
from dagster_project.factors.release import (
    CORRECTIONS_STEM,
    MAPPING_STEM,
    is_table,
    read_release,
    release_name,
)
from dagster_project.factors.rules import Rule
from dagster_project.inputs.files import InputFile, Ledger, Rejection
from dagster_project.inputs.text import fold
from dagster_project.warehouse.database import Row

RESERVED_NAME = "paris_2019"

_RULE_STEMS = (MAPPING_STEM, CORRECTIONS_STEM, "default_mapping", "default_corrections")
_SETS: Schema = {
    **dict.fromkeys(("factor_set", "publisher", "title", "boundary", "citation"), pl.String),
    "is_newest": pl.Boolean,
    "is_shipped": pl.Boolean,
    "file": pl.String,
}


def read_catalogue(entries: Sequence[InputFile], ledger: Ledger) -> dict[str, pl.DataFrame]:
    """The tables for the entries of raw/factors/, the shipped and the user's."""
    rules = read_mapping(SHIPPED / "default_mapping.csv", ledger, is_shipped=True)
    corrections = read_corrections(SHIPPED / "default_corrections.csv", ledger, is_shipped=True)
    for entry in entries:
        if _is_file_named(entry, MAPPING_STEM):
            rules += read_mapping(entry, ledger)
        elif _is_file_named(entry, CORRECTIONS_STEM):
            corrections += read_corrections(entry, ledger)

    releases = _read_releases(entries, ledger)
    _check_targets([*rules, *corrections], releases)
    _apply_corrections(corrections, releases, ledger)
    newest = newest_by_publisher(releases, ledger)
    sets = {release.name: map_release(release, rules, ledger) for release in releases}
    _report_users_missed_rules(rules, releases, sets, ledger)
    _report_unmapped_modes(releases, sets, ledger)

    # A release is a factor set only if it gives some figure of its own, beside the zeros of the mapping.
    with_figures = [
        release
        for release in releases
        if any(figure.get("factor_id") for figure in sets[release.name].figures)
    ]
    descriptions = [
        _describe(release, is_newest=release is newest[release.publisher]) for release in with_figures
    ]
    grid = _grid(releases)
    return {
        "raw.factor_sets": pl.DataFrame(descriptions, _SETS),
        "raw.factor_set_figures": _set_rows({r.name: sets[r.name].figures for r in with_figures}, FIGURES),
        "raw.grid_intensities": grid,
        "marts.source_factors": _stack(releases, lambda content: content.elements),
        "marts.source_factor_parts": _stack(releases, lambda content: content.parts),
        "marts.source_factor_gases": _stack(releases, lambda content: content.gases),
        "marts.factor_choices": _set_rows({r.name: sets[r.name].choices for r in with_figures}, CHOICES),
        "marts.grid_intensities": grid,
    }


def _is_file_named(entry: InputFile, *stems: str) -> bool:
    return entry.path.is_file() and entry.path.stem.lower() in stems


def _read_releases(entries: Sequence[InputFile], ledger: Ledger) -> list[Release]:
    entry_by_name: dict[str, InputFile] = {}
    for entry in entries:
        if _is_file_named(entry, *_RULE_STEMS):
            continue
        if entry.path.is_file() and not is_table(entry):
            ledger.rejections.append(Rejection(entry.label, None, "not a table of factors"))
            continue
        name = release_name(entry)
        if name == RESERVED_NAME or name in entry_by_name:
            raise InputError(entry.label, None, f"there is already a factor set '{name}'", "Rename it.")
        entry_by_name[name] = entry
    releases = [read_release(entry_by_name[name], ledger) for name in sorted(entry_by_name)]
    return [release for release in releases if release is not None]


def _check_targets(rules: list[Rule], releases: list[Release]) -> None:
    known = [*PUBLISHERS, *(release.name for release in releases)]
    for rule in rules:
        if fold(rule.applies_to) not in map(fold, known):
            cause = f"'{rule.applies_to}' is neither a publisher nor a release"
            raise rule.error(cause, suggest(rule.applies_to, known))


def _apply_corrections(corrections: list[Correction], releases: list[Release], ledger: Ledger) -> None:
    for rule in corrections:
        changed = [correct(release, rule) for release in releases if rule.covers(release)]
        if changed and not any(changed) and not rule.is_shipped:
            cause = f"no release has '{rule.factor}' with the {rule.field} {rule.published}"
            ledger.warn(rule.file, f"Line {rule.line}: this correction changes nothing, since {cause}.")


def _report_users_missed_rules(
    rules: list[ModeRule], releases: list[Release], sets: dict[str, FactorSet], ledger: Ledger
) -> None:
    """A user's rule must find its element in some release. The others get a warning."""
    for rule in rules:
        covered = [release for release in releases if rule.covers(release)]
        missed = [release for release in covered if rule in sets[release.name].missed]
        if rule.is_shipped or not missed:
            continue
        if len(missed) == len(covered):
            raise explain_miss(rule, max(missed, key=recency))
        for release in missed:
            cause = explain_miss(rule, release).cause
            ledger.warn(rule.file, f"Line {rule.line}: {cause}, so that release keeps the shipped mapping.")


def _report_unmapped_modes(releases: list[Release], sets: dict[str, FactorSet], ledger: Ledger) -> None:
    for release in releases:
        factor_set = sets[release.name]
        expected = {rule.mode for rule in factor_set.missed}
        unmapped = expected - {choice["mode"] for choice in factor_set.choices}
        if unmapped and not release.settings.extract:
            message = f"The mapping finds no valid factor for {', '.join(sorted(unmapped))}."
            ledger.warn(release.file.label, f"{message} Name one in raw/factors/mapping.csv.")


def _describe(release: Release, *, is_newest: bool) -> Row:
    settings, publisher = release.settings, PUBLISHERS[release.publisher]
    return {
        "factor_set": release.name,
        "publisher": release.publisher,
        "title": settings.title or f"{publisher.title} ({release.name})",
        "boundary": settings.boundary or publisher.boundary,
        "citation": settings.citation or publisher.citation,
        "is_newest": is_newest,
        "is_shipped": release.is_shipped,
        "file": release.file.label,
    }


def _grid(releases: list[Release]) -> pl.DataFrame:
    """Ember and Our World in Data publish the same grids, so only one release of either is the newest."""
    with_grids = [release for release in releases if not release.content.grid.is_empty()]
    newest_name = max(with_grids, key=recency).name if with_grids else ""
    grid = _stack(with_grids, lambda content: content.grid).drop("publisher")
    return grid.with_columns(is_newest=pl.col("release") == newest_name)


def _stack(releases: list[Release], frame_of: Callable[[Content], pl.DataFrame]) -> pl.DataFrame:
    """The same frame of every release, with the release, its publisher and its file on each row."""

    def labelled(content: Content, release: str, publisher: str, file: str) -> pl.DataFrame:
        rows = frame_of(content)
        columns = ["release", "publisher", *rows.drop("line").columns, "file", "line"]
        return rows.with_columns(release=pl.lit(release), publisher=pl.lit(publisher), file=pl.lit(file))[
            columns
        ]

    no_rows = labelled(Content(), release="", publisher="", file="")
    frames = [
        labelled(release.content, release.name, release.publisher, release.file.label) for release in releases
    ]
    return pl.concat([no_rows, *frames])


def _set_rows(rows_by_set: dict[str, list[Row]], schema: Schema) -> pl.DataFrame:
    rows = [{"factor_set": name} | row for name, set_rows in rows_by_set.items() for row in set_rows]
    return pl.DataFrame(rows, {"factor_set": pl.String, **schema})
