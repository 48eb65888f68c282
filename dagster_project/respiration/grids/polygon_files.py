"""Features from GeoJSON, a GeoPackage or a shapefile, each of which may be zipped.

GDAL is given only the two binary formats. Its text formats, such as VRT, can name a network address.
"""

import codecs
import json
import shutil
import tempfile
import zipfile
import zlib
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
import pyproj
import shapely

from dagster_project.errors import InputError
from dagster_project.inputs.encodings import detect_encoding
from dagster_project.inputs.files import InputFile, Ledger
from dagster_project.inputs.text import MEGABYTE, decode, read_bytes, read_start, too_large
from dagster_project.phrases import some
from dagster_project.respiration.grids.area import Polygons
from dagster_project.respiration.grids.longitudes import Geometries
from dagster_project.respiration.grids.shapes import parse_crs, polygons_of

GEOJSON_LIMIT_MB = 300
UNZIPPED_LIMIT_MB = 2000
_SHAPEFILE, _SQLITE, _ZIP = b"\x00\x00\x27\x0a", b"SQLite format 3\x00", b"PK\3\4"
_MAIN_SUFFIXES = {".shp", ".gpkg", ".geojson"}
_SHAPEFILE_SUFFIXES = {".shx", ".dbf", ".prj", ".cpg"}
_FORMATS = "Give a GeoJSON file, a GeoPackage, or a shapefile as its .shp or its zip."
_BYTE_FOR_BYTE = "ISO-8859-1"  # text read in this encoding gives its bytes back unchanged
_DBF_LANGUAGE_BYTE = 29
_NO_LANGUAGE = {b"", b"\x00", b"\x57"}  # 0x57 means "that of the computer which wrote this"


@dataclass(frozen=True)
class Features:
    """What a file holds, before any repair."""

    geometries: Geometries
    columns: dict[str, list[Any]]
    crs: str | None


def read_features(
    file: InputFile, spec: Polygons, ledger: Ledger, encoding: str | None = None
) -> tuple[Features, pyproj.CRS]:
    if read_start(file, 4) == _ZIP:
        with tempfile.TemporaryDirectory() as folder:
            unzipped, layer = _unzip(file, spec.layer, Path(folder))
            features = _read_file(unzipped, layer, encoding, ledger)
    else:
        features = _read_file(file, spec.layer, encoding, ledger)
    crs = parse_crs(file, spec.crs or features.crs)
    polygons = np.array([polygons_of(shape) for shape in shapely.force_2d(features.geometries)], dtype=object)
    reach = np.abs(shapely.get_coordinates(polygons)).max(axis=0, initial=0)
    if not (reach <= ((360.1, 90.1) if crs.is_geographic else 1e9)).all():
        cause = f"its coordinates reach {reach.max():,.0f}, which does not fit the CRS {crs.name}"
        raise InputError(
            file.label, None, cause, "Give the true CRS beside `file`, such as `crs: EPSG:2154`."
        )
    return replace(features, geometries=polygons), crs


def _read_file(file: InputFile, layer: str | None, encoding: str | None, ledger: Ledger) -> Features:
    start = read_start(file, len(_SQLITE))
    if start.startswith(_SHAPEFILE):
        return _read_shapefile(file, layer, encoding, ledger)
    if start == _SQLITE:
        return _read_with_gdal(file, layer)
    return _read_geojson(file, encoding)


def _unzip(file: InputFile, layer: str | None, folder: Path) -> tuple[InputFile, str | None]:
    """The one file of polygons in a zip, and the layer that is still to be chosen within it."""
    try:
        with zipfile.ZipFile(file.path) as archive:
            members = {PurePosixPath(member.filename): member for member in archive.infolist()}
            candidates = [
                name
                for name in members
                if name.suffix.lower() in _MAIN_SUFFIXES and not name.name.startswith(".")
            ]
            if not candidates:
                raise InputError(file.label, None, "the zip holds no .shp, .gpkg or .geojson file", _FORMATS)
            named = [name for name in candidates if layer in {name.stem, name.name, str(name)}]
            if len(named or candidates) > 1:
                raise _choose_a_layer(file, [str(name) for name in candidates])
            (main,) = named or candidates
            parts = [name for name in members if name == main or _is_part_of_shapefile(name, main)]
            if sum(members[name].file_size for name in parts) > UNZIPPED_LIMIT_MB * MEGABYTE:
                raise too_large(file, f"{UNZIPPED_LIMIT_MB:,} MB once unpacked")
            for name in parts:
                with (
                    archive.open(members[name]) as source,
                    (folder / _unzipped_name(name)).open("wb") as target,
                ):
                    shutil.copyfileobj(source, target)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError) as error:
        cause = "the zip is damaged, has a password, or cannot be unpacked here"
        raise InputError(file.label, None, cause, "Unzip it yourself, and name the file inside.") from error
    return InputFile(folder / _unzipped_name(main), file.label), None if named else layer


def _is_part_of_shapefile(name: PurePosixPath, main: PurePosixPath) -> bool:
    return name.suffix.lower() in _SHAPEFILE_SUFFIXES and name.with_suffix("") == main.with_suffix("")


def _unzipped_name(name: PurePosixPath) -> str:
    """The name in the zip is not used, so that it cannot point outside the folder."""
    return f"polygons{name.suffix.lower()}"


def _choose_a_layer(file: InputFile, layers: list[str]) -> InputError:
    cause = f"the file has the layers: {', '.join(layers) or 'none'}"
    return InputError(file.label, None, cause, "Name one with `layer`, beside `file` in area.yml.")


def _read_shapefile(file: InputFile, layer: str | None, encoding: str | None, ledger: Ledger) -> Features:
    """The encoding is the first that applies of: the setting, UTF-8, the file's own, and a guess."""
    features = _read_with_gdal(file, layer, _BYTE_FOR_BYTE)
    cells = [cell for name, values in features.columns.items() for cell in (name, *values)]
    accented = [cell.encode(_BYTE_FOR_BYTE) for cell in cells if isinstance(cell, str) and not cell.isascii()]
    if encoding:
        return _decoded(file, features, encoding)
    with suppress(InputError):
        return _decoded(file, features, "utf-8")
    if _states_a_code_page(file):
        return _read_with_gdal(file, layer)
    sample = b"\n".join(dict.fromkeys(accented))
    guess = detect_encoding(sample)
    examples = some(sample.decode(guess, "replace").splitlines())
    ledger.warn(
        file.label,
        f"The shapefile does not state its encoding, so it is read as {guess}: {examples}. "
        "If these names are garbled, set `encoding` under `boundaries`, such as cp1250 or cp850.",
    )
    return _decoded(file, features, guess, errors="replace")


def _decoded(file: InputFile, features: Features, encoding: str, errors: str = "strict") -> Features:
    def decode_cell(cell: Any) -> Any:
        if not isinstance(cell, str) or cell.isascii():
            return cell
        stored = cell.encode(_BYTE_FOR_BYTE)
        # A column's width may cut a long text in the middle of a letter, which is then left out.
        text = codecs.getincrementaldecoder(encoding)(errors).decode(stored, final=False)
        return stored.decode(encoding, errors) if text.isascii() else text

    try:
        columns = {
            decode_cell(name): [*map(decode_cell, values)] for name, values in features.columns.items()
        }
    except UnicodeError as error:
        fix = "Correct `encoding` in area.yml, or remove it."
        raise InputError(file.label, None, f"the names are not valid {encoding}", fix) from error
    return replace(features, columns=columns)


def _states_a_code_page(file: InputFile) -> bool:
    """Whether the .cpg file, or else the header of the .dbf, names an encoding other than UTF-8."""

    def start_of(suffix: str) -> bytes:
        paths = [file.path.with_suffix(spelling) for spelling in (suffix, suffix.upper())]
        return next((read_start(InputFile(path, file.label), 32) for path in paths if path.is_file()), b"")

    if code_page := start_of(".cpg").strip().upper():
        return b"UTF" not in code_page and b"65001" not in code_page
    return start_of(".dbf")[_DBF_LANGUAGE_BYTE : _DBF_LANGUAGE_BYTE + 1] not in _NO_LANGUAGE


def _read_with_gdal(file: InputFile, layer: str | None, encoding: str | None = None) -> Features:
    import pyogrio

    path = file.path.absolute()
    try:
        layers = [name for name, geometry_type in pyogrio.list_layers(path) if geometry_type]
        if layer is None and len(layers) == 1:
            layer = layers[0]
        if layer not in layers:
            raise _choose_a_layer(file, layers)
        meta, _, wkb, values = pyogrio.raw.read(path, layer=layer, encoding=encoding)
        geometries = shapely.from_wkb(wkb, on_invalid="fix")
    except (RuntimeError, ValueError, shapely.errors.ShapelyError) as error:
        fix = "Export it again. A shapefile needs its .shx, .dbf and .prj beside it."
        raise InputError(file.label, None, "the file is damaged or incomplete", fix) from error
    columns = {name: list(column) for name, column in zip(meta["fields"], values, strict=True)}
    return Features(geometries, columns, None if "undefined" in str(meta["crs"]).lower() else meta["crs"])


def _properties(feature: dict[str, Any]) -> dict[str, Any]:
    """A feature's `id`, which stands outside its properties, may be its code."""
    identifier = {"id": feature["id"]} if "id" in feature else {}
    return identifier | (feature.get("properties") or {})


def _read_geojson(file: InputFile, encoding: str | None) -> Features:
    marks_of_encodings = b"\x00\xef\xbb\xbf\xfe\xff"
    if not read_start(file, 1000).translate(None, marks_of_encodings).lstrip().startswith(b"{"):
        raise InputError(file.label, None, "this is not a format of boundaries that is read", _FORMATS)
    text, _ = decode(file, read_bytes(file, GEOJSON_LIMIT_MB), encoding)
    try:
        document = json.loads(text)
        lone_feature = document if "geometry" in document else {"geometry": document}
        features = document.get("features", [lone_feature])
        geometries = [
            shapely.geometry.shape(one["geometry"]) if one["geometry"] else None for one in features
        ]
        rows = [_properties(feature) for feature in features]
        names = dict.fromkeys(name for row in rows for name in row)
        columns = {name: [row.get(name) for row in rows] for name in names}
        crs = document["crs"]["properties"].get("name") if document.get("crs") else "EPSG:4326"
    except json.JSONDecodeError as error:
        cause = f"the JSON is broken: {error.msg}"
        raise InputError(file.label, error.lineno, cause, "Export it again.") from error
    except (
        ArithmeticError,
        AttributeError,
        LookupError,
        RuntimeError,
        TypeError,
        ValueError,
        shapely.errors.ShapelyError,
    ) as error:
        raise InputError(file.label, None, f"this is not valid GeoJSON ({error})", _FORMATS) from error
    return Features(np.array(geometries, dtype=object), columns, str(crs) if crs else None)
