import gc
import os

import pytest
from hypothesis import HealthCheck, settings

from shape_evolution.core.kernels.cache import load_numba, user_cache

os.environ["SHAPE_EVOLUTION_HOOKS"] = os.devnull  # not those of whoever runs the tests
load_numba(user_cache())
# Seeded and quick, unless `--hypothesis-profile=thorough` asks for a new and longer search.
_PATIENT = {"database": None, "deadline": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", derandomize=True, max_examples=30, **_PATIENT)
settings.register_profile("thorough", derandomize=False, max_examples=1000, **_PATIENT)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def own_presets(tmp_path, monkeypatch):
    """Keeps the tests away from the presets of whoever runs them."""
    monkeypatch.setenv("SHAPE_EVOLUTION_PRESETS", str(tmp_path / "own_presets"))
    return tmp_path / "own_presets"


def pytest_unconfigure():
    # Compiling freezes every object then alive, and bpy hangs at exit unless it can be collected.
    gc.unfreeze()
