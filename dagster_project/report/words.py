"""Quantities and names as the report's reader sees them. Bare numbers are in phrases.py."""

import re

from dagster_project.phrases import UNKNOWN, number
from dagster_project.vocabulary.parameters import catalogue

SYNTHETIC = "synthetic"
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\ufffe\uffff]+")
_NOT_UNITS = ("0 to 1", "0 or 1")


def quantity(value: float | None, unit: str | None, digits: int = 3) -> str:
    """A figure with its unit. A share or a switch has none."""
    if value is None or not unit or unit in _NOT_UNITS:
        return number(value, digits)
    return f"{number(value, digits)} {unit}"


def tonnes_a_year(net: float) -> str:
    """What a net does, to follow "it"."""
    if net == 0:
        return "leaves emissions as they are"
    return f"{'adds' if net > 0 else 'cuts'} {number(abs(net))} t CO2e a year"


def percent(value_pct: float | None) -> str:
    return UNKNOWN if value_pct is None else f"{number(value_pct)} %"


def plain(text: object) -> str:
    """Text without the control characters that would break a terminal or an XML file."""
    return _CONTROLS.sub(" ", str(text))


def unbroken(text: str) -> str:
    """Text whose lines do not break between a figure and its percent sign."""
    return text.replace(" %", "\N{NO-BREAK SPACE}%")


def spoken(identifier: str) -> str:
    return identifier.replace("_", " ")


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]


def parameter_name(parameter: str) -> str:
    known = catalogue().get(parameter)
    return known.label if known else spoken(parameter)


def is_synthetic(*names: str | None) -> bool:
    """Only a study has a flag for made-up data. Any other input says so in its name or its file's."""
    return any(SYNTHETIC in name.lower() for name in names if name)


def labelled(name: str, synthetic: bool) -> str:
    return f"{name} ({SYNTHETIC})" if synthetic and not is_synthetic(name) else name
