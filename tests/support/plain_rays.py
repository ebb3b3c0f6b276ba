"""Shadows by testing each ray against each box."""

import numpy as np


def hits_a_box(point, towards, lows, highs):
    with np.errstate(divide="ignore"):
        near, far = (lows - point) / towards, (highs - point) / towards
    enter, leave = np.minimum(near, far).max(axis=1), np.maximum(near, far).min(axis=1)
    return bool((leave > np.maximum(enter, 1e-6)).any())
