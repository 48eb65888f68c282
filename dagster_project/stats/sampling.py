"""Seeded designs for Monte Carlo runs, and the statistics read from them."""

import zlib
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from dagster_project.stats.sobol_points import sobol_points

Array = NDArray[np.float64]
_EDGE = 1e-9  # keeps probabilities off 0 and 1, where unbounded quantiles are infinite


def generator(seed: int, name: str) -> np.random.Generator:
    """A stream of its own for each name, so that adding an input does not move the others' draws."""
    return np.random.default_rng([seed, zlib.crc32(name.encode())])


def latin_hypercube(names: Sequence[str], draws: int, seed: int) -> Array:
    """Probabilities with a row for each draw and a column for each name."""
    design = np.empty((draws, len(names)))
    for column, name in enumerate(names):
        random = generator(seed, name)
        design[:, column] = (random.permutation(draws) + random.random(draws)) / draws
    return design.clip(_EDGE, 1 - _EDGE)


def saltelli_design(inputs: int, power: int, seed: int, cache: Path) -> Array:
    """Blocks of 2^power rows: A, B, then A with each column in turn taken from B."""
    a, b = np.hsplit(sobol_points(2 * inputs, power, seed, cache).clip(_EDGE, 1 - _EDGE), 2)
    return np.vstack([a, b, *(np.where(np.arange(inputs) == column, b, a) for column in range(inputs))])


def sobol_indices(outcomes: Array, inputs: int) -> tuple[Array, Array]:
    """First-order (Saltelli 2010) and total (Jansen 1999) indices. NaN when the outcome does not vary."""
    blocks = outcomes.reshape(inputs + 2, -1)
    blocks = blocks - blocks[:2].mean()
    a, b, mixed = blocks[0], blocks[1], blocks[2:]
    variance = blocks[:2].var()
    if variance <= (1e-12 * np.abs(outcomes).max()) ** 2:
        variance = np.nan
    return (b * (mixed - a)).mean(axis=1) / variance, ((a - mixed) ** 2).mean(axis=1) / (2 * variance)


def bootstrap_ratios(
    totals: Array,
    sizes: Array,
    resamples: int,
    seed: int,
    chances: Array | None = None,
    respondents: int | None = None,
) -> Array:
    """For resamples of the rows: each column's sum over that of `sizes`, as a multiple of the sample's.

    Each row is one respondent, unless it is an answer that so many `respondents` give with these `chances`.
    """
    random, rows = generator(seed, "bootstrap"), len(sizes)
    table = np.column_stack([totals, sizes])
    if chances is None or respondents is None:
        sample = table.sum(axis=0)
        picks = (np.bincount(random.integers(rows, size=rows), minlength=rows) for _ in range(resamples))
        sums = np.array([times_picked @ table for times_picked in picks])
    else:
        sample = chances @ table
        sums = random.multinomial(respondents, chances, resamples) @ table
    expected = sums[:, -1:] * sample[:-1] / (sample[-1] or 1)
    return np.divide(sums[:, :-1], expected, out=np.ones_like(expected), where=expected != 0)
