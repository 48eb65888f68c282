"""The files that a YAML file names. They are inputs too, wherever they are."""

import glob
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

import yaml

from dagster_project.errors import InputError
from dagster_project.inputs.files import InputFile

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def named_files(file: InputFile) -> list[InputFile]:
    """What its `file:` keys name. A faulty file names nothing here, since its reader reports the fault."""
    found: list[InputFile] = []
    if file.is_yaml:
        with suppress(OSError, ValueError, InputError):
            for name in _names(file.path.read_bytes()):
                found += _files_called(file.parent, name)
    return found


@lru_cache(maxsize=1024)  # a build lists its inputs many times
def _names(data: bytes) -> list[str]:
    """The value of each `file:` key, or each item if that is a list, up to the first fault."""
    names: list[str] = []
    with suppress(ValueError, yaml.YAMLError):
        names.extend(_parse_names(data))
    return names


def _parse_names(data: bytes) -> Iterator[str]:
    if b"file" not in data.replace(b"\0", b""):
        return
    if not data.startswith((b"\xff\xfe", b"\xfe\xff")):  # the parser reads UTF-16 and UTF-8 itself
        try:
            data.decode()
        except UnicodeDecodeError:
            data = data.decode("cp1252", "replace").encode()
        data = data.replace(b"\t", b"  ")
    follows_key = is_in_list = False
    for event in yaml.parse(data, _LOADER):
        value = getattr(event, "value", None)
        if value and (follows_key or is_in_list):
            yield value
        elif isinstance(event, yaml.SequenceStartEvent | yaml.SequenceEndEvent):
            is_in_list = follows_key
        follows_key = value == "file"


def _files_called(folder: InputFile, name: str) -> list[InputFile]:
    """A file with the others of its stem, as a shapefile needs; a folder's files; or a pattern's matches."""
    named = folder / name
    if named.path.is_file():
        siblings = [file for file in named.parent.children() if file.path.stem == named.path.stem]
        return [named, *(file for file in siblings if file.path.is_file())]
    if named.path.is_dir():
        return named.walk()
    matches = glob.glob(name, root_dir=folder.path, recursive=True)  # noqa: PTH207  (it may be absolute)
    return [file for match in sorted(matches) for file in (folder / match.replace(os.sep, "/")).walk()]
