"""Numbers and lists as a reader sees them in a sentence."""

import math
from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

UNKNOWN = "unknown"


def number(value: float | None, digits: int = 3) -> str:
    """A figure to so many significant digits, such as 11,600 or 0.13."""
    if value is None or not math.isfinite(value):
        return UNKNOWN
    if value == 0:
        return "0"
    if not 1e-5 <= abs(value) < 1e12:
        return f"{value:.{digits}g}"
    decimals = digits - 1 - math.floor(math.log10(abs(value)))
    text = f"{round(value, decimals):,.{max(decimals, 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def rounded_limit(value: float, *, is_minimum: bool, digits: int = 3) -> float:
    """A minimum rounded up or a maximum rounded down, so that the figure shown meets the limit too."""
    without_noise = f"{value:.9g}"
    rounding = ROUND_CEILING if is_minimum else ROUND_FLOOR
    return float(Context(prec=digits, rounding=rounding).create_decimal(without_noise))


def signed(value: float | None, digits: int = 3) -> str:
    return ("+" if value is not None and value > 0 else "") + number(value, digits)


def chance(probability: float | None) -> str:
    """A share of the draws. Draws cannot show that something is certain."""
    if probability is None:
        return UNKNOWN
    if 0.01 <= probability <= 0.99:
        return f"{100 * probability:.0f} %"
    return "under 1 %" if probability < 0.01 else "over 99 %"


def count(amount: int, noun: str, plural: str | None = None) -> str:
    """Such as "1 city" or "1,200 trips"."""
    if amount == 1:
        return f"1 {noun}"
    return f"{amount:,} {plural or noun + 's'}"


def listed(items: Sequence[str]) -> str:
    """Such as "bus, tram and metro"."""
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} and {items[-1]}"


def some(items: Iterable[str], most: int = 5, separator: str = ", ") -> str:
    """The first items, and how many are left out."""
    every = list(items)
    first = separator.join(every[:most])
    return f"{first} and {len(every) - most:,} more" if len(every) > most else first
