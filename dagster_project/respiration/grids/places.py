"""The places of an area: its boundaries, repaired and named, and their urban parts."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyproj
import shapely

from dagster_project.errors import InputError, suggest
from dagster_project.inputs.config import Keys
from dagster_project.inputs.files import InputFile, Ledger, Rejection, RowCount
from dagster_project.inputs.text import fold
from dagster_project.phrases import some
from dagster_project.respiration.grids.area import Area, Polygons, area_name
from dagster_project.respiration.grids.longitudes import Geometries, without_jumps
from dagster_project.respiration.grids.polygon_files import Features, read_features
from dagster_project.respiration.grids.shapes import Shapes, is_in_degrees, polygons_of

MOST_OVERLAP = 0.01  # of the area's ground
_LONGEST_HINT = 400


@dataclass(frozen=True)
class Place:
    name: str
    code: str | None

    @property
    def key(self) -> str:
        return self.code or self.name

    @property
    def label(self) -> str:
        return f"{self.name} [{self.code}]" if self.code and self.code != self.name else self.name


@dataclass(frozen=True)
class PlaceFinder:
    """Finds the places that area.yml refers to, by code or by name."""

    area: Area
    places: list[Place]

    @cached_property
    def _by_spelling(self) -> dict[str, list[Place]]:
        index: dict[str, list[Place]] = {}
        for place in dict.fromkeys(self.places):
            for spelling in {fold(place.name), fold(place.key)}:
                index.setdefault(spelling, []).append(place)
        return index

    def every(self, keys: Keys, text: str) -> list[Place]:
        alike = self._by_spelling.get(fold(text))
        if not alike:
            hint = suggest(text, {place.name for place in self.places}) if self.places else "Remove the key."
            raise self.area.error(keys, f"the boundaries have no place '{text}'", hint[:_LONGEST_HINT])
        return [place for place in alike if place.key == text] or alike

    def one(self, keys: Keys, text: str) -> Place:
        found = self.every(keys, text)
        if len(found) > 1:
            fix = f"Write one of these instead: {some(place.key for place in found)}."
            raise self.area.error(keys, f"{len(found)} places are named '{text}'", fix)
        return found[0]


def read_places(area: Area, ledger: Ledger) -> tuple[list[Place], Shapes]:
    """Each place and its shape. Features of one code, or without codes of one name, are one place."""
    spec = area.value.boundaries
    file = area.file.parent / spec.file
    features, crs = read_features(file, spec, ledger, spec.encoding)
    identities = _identities(area, features)
    finder = PlaceFinder(area, [place for place in identities if place])
    wanted = {place for text in spec.only for place in finder.every(("boundaries", "only"), text)}
    labels = [place.label if place else f"feature {index + 1}" for index, place in enumerate(identities)]
    geometries = _tidy(file, features.geometries, crs, labels, ledger).geometries

    members: dict[Place, list[int]] = {}
    not_wanted = 0
    for index, place in enumerate(identities):
        if wanted and place not in wanted:
            not_wanted += 1
        elif place is None:
            lacking = "code" if spec.code_column else "name"
            ledger.rejections.append(Rejection(file.label, None, f"{labels[index]} has no {lacking}"))
        elif geometries[index].is_empty:
            ledger.rejections.append(Rejection(file.label, None, f"'{place.label}' is not a polygon"))
        else:
            members.setdefault(place, []).append(index)
    if not_wanted:
        reason = f"{not_wanted} features are not listed under `only`"
        ledger.rejections.append(Rejection(file.label, None, reason))
    accepted = sum(map(len, members.values()))
    ledger.counts.append(RowCount(file.label, len(identities), accepted, len(identities) - accepted))
    if not members:
        raise InputError(
            file.label, None, "the file holds no named polygon", "Check the file and `name_column`."
        )

    shapes = np.array([_union(geometries[indices]) for indices in members.values()])
    if spec.name_column or spec.code_column:
        _report_merged(area, features, members, geometries, ledger)
    if shapely.area(shapes).sum() > (1 + MOST_OVERLAP) * shapely.union_all(shapes).area:
        message = "The boundaries overlap, so their sum and the flux count some ground twice."
        ledger.warn(area_name(area), message)
    return list(members), Shapes(shapes, crs)


def read_urban_parts(area: Area, spec: Polygons, places: Shapes, ledger: Ledger) -> Shapes:
    """The part of each place that lies in the urban-extent layer."""
    file = area.file.parent / spec.file
    features, crs = read_features(file, spec, Ledger())  # its names are not used, so they need no warning
    tree = shapely.STRtree(Shapes.tidied(features.geometries, crs).geometries)
    _, near = tree.query(places.to(crs).geometries)
    near = np.unique(near)
    urban = _tidy(file, features.geometries[near], crs, [f"feature {index + 1}" for index in near], ledger)
    extent = shapely.union_all(urban.to(places.crs).geometries)
    parts = np.array([polygons_of(part) for part in shapely.intersection(places.geometries, extent)])
    if shapely.is_empty(parts).all():
        ledger.warn(area_name(area), f"No polygon of {file.label} meets the boundaries, so all is suburban.")
    return Shapes(parts, places.crs)


def _identities(area: Area, features: Features) -> list[Place | None]:
    """The place of each feature, or None if it lacks the name or code that would tell."""
    spec = area.value.boundaries
    names = _column(area, features, "name_column", spec.name_column) if spec.name_column else None
    if not spec.code_column:
        names = names or [area_name(area)] * len(features.geometries)
        return [Place(name, None) if name else None for name in names]
    codes = _column(area, features, "code_column", spec.code_column)
    by_code: dict[str, Place] = {}
    for code, name in zip(codes, names or codes, strict=True):
        if code:
            by_code.setdefault(code, Place(name or code, code))
    _refuse_shared_codes(area, codes, names or codes)
    return [by_code.get(code) for code in codes]


def _refuse_shared_codes(area: Area, codes: list[str], names: list[str]) -> None:
    names_by_code: dict[str, dict[str, str]] = {}
    for code, name in zip(codes, names, strict=True):
        if code and name:
            names_by_code.setdefault(code, {})[fold(name)] = name
    for code, spellings in names_by_code.items():
        if len(spellings) > 1:
            cause = f"the code '{code}' belongs to several names: {some(spellings.values())}"
            fix = "Choose a column with one code for each place. To merge places by it, remove `name_column`."
            raise area.error(("boundaries", "code_column"), cause, fix)


def _column(area: Area, features: Features, key: str, heading: str) -> list[str]:
    by_spelling = {fold(name): name for name in features.columns}
    found = heading if heading in features.columns else by_spelling.get(fold(heading))
    if found is None:
        hint = suggest(heading, features.columns) if features.columns else "Remove the key."
        raise area.error(
            ("boundaries", key), f"the boundaries have no column '{heading}'", hint[:_LONGEST_HINT]
        )
    return [_text(value) for value in features.columns[found]]


def _text(value: object) -> str:
    if isinstance(value, float):
        return "" if np.isnan(value) else f"{value:.15g}"
    # JSON can hold half of a surrogate pair, which is no letter and cannot be stored.
    return "" if value is None else str(value).strip().encode(errors="replace").decode()


def _union(geometries: Geometries) -> shapely.Geometry:
    return geometries[0] if len(geometries) == 1 else shapely.union_all(geometries)


def _tidy(
    file: InputFile, polygons: Geometries, crs: pyproj.CRS, labels: list[str], ledger: Ledger
) -> Shapes:
    if is_in_degrees(crs):
        joined = without_jumps(polygons)
        if crossing := [labels[index] for index in np.flatnonzero(~shapely.equals_exact(joined, polygons))]:
            message = "Where longitude jumps by a whole turn, a boundary is taken to go the short way round"
            ledger.assume(file.label, f"{message}: {some(crossing)}.")
        polygons = joined
    invalid = [
        f"{labels[index]} ({shapely.is_valid_reason(polygons[index]).split('[')[0]})"
        for index in np.flatnonzero(~shapely.is_valid(polygons))
    ]
    if invalid:
        ledger.warn(file.label, f"Invalid polygons were repaired: {some(invalid)}.")
    return Shapes.tidied(polygons, crs)


def _report_merged(
    area: Area, features: Features, members: dict[Place, list[int]], geometries: Geometries, ledger: Ledger
) -> None:
    """Features of one name that lie apart may be islands of one town, or two towns."""
    merged = {place: indices for place, indices in members.items() if len(indices) > 1}
    apart = {
        place: indices
        for place, indices in merged.items()
        if place.code is None and not _each_meets_another(geometries[indices])
    }
    if together := [place.label for place in merged if place not in apart]:
        shared = "code" if area.value.boundaries.code_column else "name"
        ledger.assume(area_name(area), f"Features that share a {shared} are one place: {some(together)}.")
    if apart:
        candidates = [name for name, values in features.columns.items() if _could_be_codes(values)]
        which = f"such as {some(candidates)}" if candidates else "which you must first add to the file"
        ledger.warn(
            area_name(area),
            "Features that share a name but lie apart are counted as one place: "
            f"{some(place.name for place in apart)}. If they are different towns, "
            f"set `code_column` under `boundaries` to a column of codes, {which}.",
        )


def _each_meets_another(geometries: Geometries) -> bool:
    meetings, _ = shapely.STRtree(geometries).query(geometries, "intersects")
    return min(Counter(meetings).values()) > 1  # every shape meets itself


def _could_be_codes(values: list[object]) -> bool:
    is_measure = any(isinstance(value, float) and not value.is_integer() for value in values)
    return not is_measure and len({_text(value) for value in values}) == len(values)
