"""Summaries and tests. The tests are on ranks, as scores are skewed and often tie at the top."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from ..schema import Floats

LEVEL = 0.05
_MOST_SPLITS = 1000  # that are worth counting one by one
_DECIMALS = 9  # past these, two values differ only by rounding


class Summary(NamedTuple):
    """A Summary of one value has no spread, and no interval."""

    mean: float
    sd: float | None
    ci_low: float | None
    ci_high: float | None
    min: float
    q1: float
    median: float
    q3: float
    max: float


def summarise(values: Sequence[float]) -> Summary:
    """Return the mean, with Student's 95% interval for it, the spread and the quartiles."""
    mean, count = float(np.mean(values)), len(values)
    quartiles = np.percentile(values, [0, 25, 50, 75, 100]).tolist()
    if count == 1:
        return Summary(mean, None, None, None, *quartiles)
    sd = float(np.std(values, ddof=1)) if np.ptp(_rounded(values)) else 0.0
    reach = float(stats.t.ppf(1 - LEVEL / 2, count - 1)) * sd / math.sqrt(count)
    return Summary(mean, sd, mean - reach, mean + reach, *quartiles)


def mann_whitney(first: Sequence[float], second: Sequence[float]) -> tuple[float, float]:
    """Return the two-sided p, and how often the first is higher (Vargha and Delaney's A)."""
    a, b = _rounded(first), _rounded(second)
    distinct = len(np.unique(np.append(a, b)))
    if distinct == 1:
        return 1.0, 0.5
    method = "auto"
    # With ties scipy would use the normal curve, which finds 1 1 1 against 2 2 2 significant.
    if distinct < len(a) + len(b) and math.comb(len(a) + len(b), len(a)) <= _MOST_SPLITS:
        method = stats.PermutationMethod(n_resamples=_MOST_SPLITS)
    test = stats.mannwhitneyu(a, b, method=method)
    return float(test.pvalue), float(test.statistic) / (len(a) * len(b))  # ties count as half


def kruskal_wallis(samples: Sequence[Sequence[float]]) -> tuple[float, float]:
    """Return H, and the p of there being no difference among the samples."""
    tied = list(map(_rounded, samples))
    if not np.ptp(np.concatenate(tied)):
        return 0.0, 1.0
    test = stats.kruskal(*tied)
    return float(test.statistic), float(test.pvalue)


def holm(p_values: Sequence[float]) -> list[float]:
    """Raise each p, so that the chance of any false finding among them is at most the level."""
    order = np.argsort(p_values)
    stepped = np.maximum.accumulate(np.take(p_values, order) * np.arange(len(order), 0, -1))
    return np.minimum(stepped, 1.0)[np.argsort(order)].tolist()


def _rounded(values: Sequence[float]) -> Floats:
    return np.round(np.asarray(values, float), _DECIMALS)
