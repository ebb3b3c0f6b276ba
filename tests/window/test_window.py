from pathlib import Path

import pytest

# In order of name, so that first_run meets an empty kernel cache.
SCENARIOS = sorted(path.stem for path in Path(__file__).with_name("scenarios").glob("*.py"))


@pytest.mark.parametrize("name", SCENARIOS)
def test_scenario(play, name):
    """The scenario's own assertions run in Blender. Errors in drawing only show in its output."""
    assert "Traceback" not in play(name)
