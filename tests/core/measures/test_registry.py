"""A measure is declared once, and every language then has it."""

import json

import numpy as np
import pytest
from edited_copy import EditedCopy
from manual import ROOT

from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.geometry.obj import read_obj
from shape_evolution.core.kernels.randomness import Purpose, streams
from shape_evolution.core.languages import SPECS
from shape_evolution.core.search.problem import Problem

EVOLVE = f"""
import json
from pathlib import Path
from shape_evolution.core.cli.main import main
from shape_evolution.core.languages import SPECS
from shape_evolution.core.search.revisiting import reopen
from shape_evolution.core.storage.run_store import read_run

stored = {{}}
for language in SPECS:
    goal = "goals.girth = {{ max = 10, weight = 1000 }}"
    Path("brief.toml").write_text(f'language = "{{language}}"\\n{{goal}}')
    assert main(["run", "brief.toml", "--out", language, "--generations=2", "--population=6"]) == 0
    search = reopen(read_run(Path({str(ROOT)!r}, "tests/samples/format_1", language)))
    stored[language] = search.notes, search.problem.describe(search.run.champions, 0)["metrics"]
print(json.dumps(stored))
"""


@pytest.mark.slow
def test_a_new_measure_is_a_goal_in_every_language_and_disturbs_no_stored_run(tmp_path):
    (copy := EditedCopy(tmp_path)).add_girth()
    for language, (notes, metrics) in copy.answer(EVOLVE).items():
        assert notes == [] and metrics["girth"] > 0
        best = json.loads((tmp_path / language / "result.json").read_text())["champions"][0]
        girth = best["metrics"]["girth"]
        # The language's own rules add a few points.
        assert best["score"] == pytest.approx(1000 * (1 - max(girth - 10, 0) / 50), abs=20)
        assert "Girth" in (tmp_path / language / "report.html").read_text("utf-8")
        plan = read_obj(tmp_path / language / best["mesh"]).vertices[:, :2]
        # A plan's outline runs along the middle of its outer walls.
        assert girth == pytest.approx(
            2 * np.ptp(plan, axis=0).sum(), abs=1e-3 + 1.3 * (language == "plans")
        )


@pytest.mark.parametrize("language", SPECS)
def test_every_language_has_the_sun_and_the_neighbours_sun(language):
    assert {"sun_exposure", "neighbour_sun"} <= {metric.key for metric in SPECS[language].metrics}


def test_a_plan_is_measured_by_its_outside_and_gains_no_goal_unasked():
    outline = [[0, 0], [12, 0], [12, 9], [0, 9]]
    design = {"outline": outline, "storeys": 2, "storey_height": 3}
    site = {"suns": [{"towards": [0, -1, 1]}]}
    brief = read_brief({"language": "plans", "design": design, "site": site}, None)
    problem = Problem(brief)
    plans = problem.evaluate(problem.language.seed(streams(1, 0, Purpose.SEEDING, 1), False))
    metrics = problem.describe(plans, 0)["metrics"]
    # The roof and the south wall, both at 45° to the sun.
    assert metrics["sun_exposure"] == pytest.approx((12 * 9 + 12 * 6) / 2**0.5)
    assert metrics["surface_area"] == pytest.approx(2 * (12 * 9 + 12 * 6 + 9 * 6))
    assert "sun_exposure" not in brief.goals
