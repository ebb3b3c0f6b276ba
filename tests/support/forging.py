"""Hypothesis strategies that put a wrong value somewhere in nested lists and tables."""

import copy

import numpy as np
from hypothesis import strategies as st

NUMBERS = st.sampled_from([0, 1, -1, 2, 0.5, 1e-9, 1e300, 2**63, np.nan, np.inf]) | st.integers(
    -9, 40
)
SCALARS = st.one_of(NUMBERS, st.booleans(), st.text(max_size=6))
VALUES = st.recursive(
    SCALARS,
    lambda inner: (
        st.lists(inner, max_size=4) | st.dictionaries(st.text(max_size=4), inner, max_size=2)
    ),
    max_leaves=6,
)


def paths_in(value, path=()):
    if isinstance(value, dict | list):
        for key in list(value) if isinstance(value, dict) else range(len(value)):
            yield (*path, key)
            yield from paths_in(value[key], (*path, key))


@st.composite
def _harmed_array(draw, array):
    harm = draw(st.sampled_from(["items", "items", "items", "cut", "flat", "type"]))
    if harm == "items" and array.size:
        array, is_real = array.copy(), array.dtype.kind == "f"
        for place in draw(st.lists(st.integers(0, array.size - 1), min_size=1, max_size=4)):
            item = NUMBERS if is_real else st.integers(-3, 40) | st.integers(-(2**31), 2**31)
            array.flat[place] = np.array(draw(item)).astype(array.dtype)
        return array
    if harm == "type":
        return array.astype(draw(st.sampled_from(["i1", "u8", "f4", "?"])))
    return array.ravel() if harm == "flat" else array[..., 1:]


@st.composite
def forged(draw, value):
    """A copy, with one entry changed or taken out. An array is as likely to be hit as all else."""
    value = copy.deepcopy(value)

    def at(path):
        owner = value
        for step in path:
            owner = owner[step]
        return owner

    paths = list(paths_in(value))
    arrays = [path for path in paths if isinstance(at(path), np.ndarray)]
    *steps, last = draw(st.sampled_from(arrays or paths) | st.sampled_from(paths))
    owner = at(steps)
    if draw(st.integers(0, 9)) == 9:
        del owner[last]
    elif isinstance(owner[last], np.ndarray) and draw(st.integers(0, 9)) < 9:
        owner[last] = draw(_harmed_array(owner[last]))
    else:
        owner[last] = draw(NUMBERS | VALUES)
    return value
