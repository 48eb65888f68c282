"""A YAML file as a validated model that remembers the line of each key."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic_core import ErrorDetails

from dagster_project.errors import InputError, suggest
from dagster_project.inputs.files import InputFile, Ledger
from dagster_project.inputs.number_text import readings_of
from dagster_project.inputs.text import fold
from dagster_project.inputs.units import unit_of_name
from dagster_project.inputs.values import BadValue, read_value
from dagster_project.inputs.yaml_errors import choices_of, explain, keys_of
from dagster_project.inputs.yaml_tree import Keys, Tree, line_of, name_of, read_tree

M = TypeVar("M", bound=BaseModel)


class Block(BaseModel):
    """A block of a YAML file, in which an unknown key is an error."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)


@dataclass(frozen=True)
class Config(Generic[M]):
    file: InputFile
    value: M
    lines: dict[Keys, int]
    spellings: dict[Keys, str] = field(default_factory=dict)
    doubts: dict[Keys, str] = field(default_factory=dict)  # a warning for each number such as `7.500`

    def line(self, *keys: str | int) -> int | None:
        """The line of a key or, if it is not in the file, of the nearest key above it."""
        return line_of(self.lines, keys)

    def spelling(self, *keys: str | int) -> str | None:
        """A single value as it was typed."""
        return self.spellings.get(keys)

    def error(self, keys: Keys, cause: str, fix: str) -> InputError:
        return InputError(self.file.label, self.line(*keys), cause, fix)

    def no_such_file(self, keys: Keys, name: str) -> InputError:
        """For a `name` at `keys` that should be that of a file beside this one."""
        beside = [file.path.name for file in self.file.parent.children() if file != self.file]
        fix = suggest(name, beside) if beside else "Put it in the study's folder."
        return self.error(keys, f"there is no file '{name}'", fix)

    def warn_of_doubts(self, ledger: Ledger) -> None:
        for doubt in self.doubts.values():
            ledger.warn(self.file.label, doubt)


def load_yaml(file: InputFile, model: type[M], ledger: Ledger | None = None) -> Config[M]:
    """Reads a YAML file into a model, which should forbid extra keys. The ledger gets its doubts."""
    tree = read_tree(file)
    value = _validated(tree, model)
    numbers = dict(_numbers(value.model_dump(by_alias=True, exclude_unset=True, warnings=False), ()))
    doubts = {keys: doubt for keys, number in numbers.items() if (doubt := _doubt(tree, keys, number))}
    config = Config(file, value, tree.lines, tree.spellings, doubts)
    if ledger is not None:
        config.warn_of_doubts(ledger)
    return config


def folder_settings(entries: Sequence[InputFile], folder: str, model: type[M], fix: str) -> Config[M]:
    """The settings.yml of a folder of raw/ that holds nothing else, or the defaults if it is empty."""
    settings = None
    for file in sorted(entries, key=lambda file: file.path.name != "settings.yml"):
        if settings is not None or not (file.is_yaml and file.stem.lower() == "settings"):
            raise InputError(file.label, None, f"raw/{folder}/ holds only settings.yml", fix)
        settings = file
    if settings is None:
        return Config(InputFile.named(f"raw/{folder}/settings.yml"), model(), {})
    return load_yaml(settings, model)


def _validated(tree: Tree, model: type[M]) -> M:
    """Validates again and again, for as long as a refused value can be respelt."""
    respelt: set[Keys] = set()
    while True:
        try:
            return model.model_validate(tree.data)
        except ValidationError as failure:
            count_before = len(respelt)
            for error in failure.errors():
                keys = keys_of(tree, error)
                if keys not in respelt and (value := _respelling(tree, keys, error)) is not None:
                    tree.replace(keys, value)
                    respelt.add(keys)
            if len(respelt) == count_before:
                raise explain(tree, model, failure.errors()) from failure


def _respelling(tree: Tree, keys: Keys, error: ErrorDetails) -> str | float | None:
    """A value as the model wants it, now that it has said so: `2,5` as a number, `2019` as text."""
    text = tree.spellings.get(keys)
    if not keys or text is None or error["input"] is None or error["loc"][-1] == "[key]":
        return None
    if error["type"] == "string_type":
        return text
    if error["type"] == "int_parsing" and (readings := readings_of(text)):
        return max(readings.values(), key=abs)  # as a whole number, `10,000` can only be ten thousand
    if error["type"] in {"float_parsing", "int_parsing"}:
        return _number(tree, keys, text)
    return next((choice for choice in choices_of(error) if fold(choice) and fold(choice) == fold(text)), None)


def _number(tree: Tree, keys: Keys, text: str) -> float | None:
    """A number in the unit that ends its key, or None if the text does not start as a number."""
    try:
        return read_value(text, _unit_of(keys)).number
    except BadValue as error:
        if error.is_no_number:
            return None
        raise InputError(
            tree.file.label, tree.lines[keys], f"in {name_of(keys)}, {error.cause}", error.fix
        ) from None


def _unit_of(keys: Keys) -> str | None:
    """The unit that ends the name of a key."""
    return unit_of_name(str(keys[-1])) if keys else None


def _numbers(value: Any, keys: Keys) -> Iterator[tuple[Keys, float]]:
    """Every number in a dumped model, with its keys."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _numbers(item, (*keys, key))
    elif isinstance(value, list | tuple):
        for index, item in enumerate(value):
            yield from _numbers(item, (*keys, index))
    elif isinstance(value, int | float):
        yield keys, value


def _doubt(tree: Tree, keys: Keys, number: float) -> str | None:
    """A warning for `7.500`. Refuses what pydantic takes too readily: nan, inf, and `10.000` for ten."""
    if not math.isfinite(number):
        cause = f"{name_of(keys)} is not a finite number"
        raise InputError(tree.file.label, line_of(tree.lines, keys), cause, "Write a number.")
    text = tree.spellings.get(keys, "")
    if "." not in text or not text[0].isdigit() or _number(tree, keys, text) is None:
        return None
    doubt = read_value(text, _unit_of(keys)).doubt
    return f"Line {tree.lines[keys]}: in {name_of(keys)}, {doubt}" if doubt else None
