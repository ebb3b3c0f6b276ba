"""Finding the few measures that the picks lean on.

A pick beats its round's passes with odds that grow as the exponential of a weighted sum of its
ranks among them: Luce's choice model. Measures join the sum one at a time, each only if the picks
are far likelier with it than without. So a picker who follows no rule is told of none.
"""

import math
from typing import NamedTuple

import numpy as np

from ...schema import Floats
from .choices import Choices
from .measures import METRIC

MOST_LEANINGS = 4
_STRENGTHS = np.outer((1, -1), (1.0, 2.0, 4.0)).ravel()  # all as likely beforehand
_MOODS = (0.6, 2.5)  # times those: some picks are made more carefully than others
_NOTICEABLE = 0.02  # both as a share of a measure, and in its unit
_OVERLOOKED = 0.4  # of a round's deviation, too
_UNSEEN = 0.15  # how likely a metric is to be the reason, beside something that is plain to see
_WHIMS = 0.05  # the share of picks that are made for some other reason
_OBVIOUS = ("height", "extent")  # the first things that anyone sees, and so likelier still
_SURE = 1.5  # the odds from which a measure is a leaning


class Leaning(NamedTuple):
    name: str  # of a measure
    weight: float  # below 0 if less of it is liked. Their sizes sum to 1
    centre: float  # the latest picks' value
    scale: float  # the deviation among all that was shown


class Fit(NamedTuple):
    leanings: list[Leaning]  # those that are sure, the clearest first
    hunches: Floats  # (names + 1, names) their weights on ranks, and one more or none
    chances: Floats  # (names + 1,) of each hunch
    explained: float  # McFadden's R²: 0 if the picks could as well be random, and at most 1


def fit_leanings(choices: Choices) -> Fit:
    starts, rounds, is_pick = choices.starts, choices.rounds, choices.picks > 0
    ranks = np.concatenate(list(map(_visible_ranks, np.split(choices.values, starts[1:]))))
    sizes, passes = np.bincount(rounds), np.bincount(rounds, ~is_pick)
    # Picks that beat the same passes are not so many separate pieces of evidence.
    counts = (choices.picks * choices.freshness * ((passes + 1) / sizes)[rounds])[is_pick]
    at_random = 1 / (passes + 1)[rounds[is_pick]]

    def log_likelihood(utilities: Floats) -> Floats:
        odds = np.exp(np.multiply.outer(_MOODS, utilities))
        rivals = np.add.reduceat(odds * ~is_pick, starts, axis=-1)[..., rounds[is_pick]]
        shares = odds[..., is_pick] / (odds[..., is_pick] + rivals)
        chances = (1 - _WHIMS) * shares.mean(axis=0) + _WHIMS * at_random
        return (np.log(chances) * counts).sum(axis=-1)

    priors = np.array([_UNSEEN if name.startswith(METRIC) else 1.0 for name in choices.names])
    priors[np.isin(choices.names, _OBVIOUS)] = 3.0
    priors /= priors.sum()
    weights, gains = np.zeros(len(priors)), dict[int, float]()
    by_chance = log_likelihood(np.zeros(len(rounds)))
    while True:
        utilities = (ranks * weights).sum(axis=1)
        so_far = log_likelihood(utilities)
        trials = log_likelihood(utilities + _STRENGTHS[:, None, None] * ranks.T) - so_far
        factors = np.exp(trials.clip(-500, 500))  # (strengths, names)
        strengths = (_STRENGTHS[:, None] * factors).sum(axis=0) / factors.sum(axis=0)
        odds = priors * factors.mean(axis=0) * (weights == 0)
        if odds.max(initial=0) < _SURE or len(gains) == MOST_LEANINGS:
            break
        best = int(odds.argmax())
        weights[best], gains[best] = strengths[best], float(np.log(odds[best]))

    latest = choices.values[is_pick & (rounds == rounds[-1])].mean(axis=0, dtype=float)
    scales, total = choices.values.std(axis=0, dtype=float), sum(gains.values())
    leanings = [
        Leaning(choices.names[n], math.copysign(gain / total, weights[n]), latest[n], scales[n])
        for n, gain in gains.items()
    ]
    hunches = weights + np.vstack([np.diag(strengths), 0 * weights])
    chances = np.append(odds, 1) / (odds.sum() + 1)
    hoped = so_far + (chances[:-1] * trials.max(axis=0)).sum()
    return Fit(leanings, hunches, chances, float(np.clip(1 - hoped / by_chance, 0, 1)))


def _visible_ranks(values: Floats) -> Floats:
    """Return one round's ranks (designs, names), in which near ties count as ties."""
    values = values.astype(float)
    blur = _NOTICEABLE * (np.abs(values).mean(axis=0) + 1) + _OVERLOOKED * values.std(axis=0)
    return 2 * np.tanh((values[:, None] - values) / blur).mean(axis=1)


def displeasure(values: Floats, leanings: list[Leaning]) -> Floats:
    """Return (designs,) from 0 to 1 for (designs, leanings). It is a half at the latest picks."""
    weights, centres, scales = np.array([leaning[1:] for leaning in leanings]).T
    beyond = (values - centres) / scales
    # It levels off, so that no measure is worth any price.
    return 0.5 - 0.5 * (weights * beyond / (2 + np.abs(beyond))).sum(axis=1)
