"""Scrambled Sobol points. They are kept in files, because importing `scipy.stats` takes over a second."""

import math
from contextlib import suppress
from pathlib import Path
from threading import Lock

import numpy as np
from numpy.typing import NDArray

_COLUMNS_AT_ONCE = 256  # so that one file serves studies with different numbers of inputs
_MOST_FILES = 8
_ONE_THREAD = Lock()


def sobol_points(columns: int, power: int, seed: int, folder: Path) -> NDArray[np.float64]:
    """2^power rows of probabilities. They are the same whether or not `folder` already holds them."""
    width = math.ceil(columns / _COLUMNS_AT_ONCE) * _COLUMNS_AT_ONCE
    file = folder / f"sobol-{width}-{power}-{seed}.npy"
    with _ONE_THREAD:
        with suppress(OSError, ValueError, EOFError):  # it is missing, or a kill cut it short
            return np.load(file)[:, :columns]
        from scipy.stats import qmc

        points = qmc.Sobol(width, seed=seed).random_base2(power)
        newest_first = sorted(folder.glob("sobol-*.npy"), key=lambda kept: kept.stat().st_mtime, reverse=True)
        for old in newest_first[_MOST_FILES - 1 :]:
            old.unlink()
        np.save(file, points)
    return points[:, :columns]
