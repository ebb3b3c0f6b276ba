"""Legal values that are too much together, under a cap on memory and processor time."""

import json
import resource
import subprocess
import sys

import making
import pytest
import tomli_w

from shape_evolution.core.brief.presets import load_preset
from shape_evolution.core.cli.main import main
from shape_evolution.core.errors import UserError
from shape_evolution.core.languages.workload import check_workload
from shape_evolution.core.search import affordability

MIDNIGHT_SUN = {"latitude": 89, "dates": ["2027-05-21", "2027-06-21"], "step_minutes": 1}
SUNS = {"sun_path": MIDNIGHT_SUN}
POINTS = {"attractors": [{"at": [n % 50, n // 50, 30]} for n in range(2000)]}
GARDENS = {"gardens": [{"outline": [[x, 40], [x + 1, 40], [x, 50]]} for x in range(40)], **SUNS}
MOST = {"population": 100_000}
BLOCK = {"length": 4096, "lattice": [64, 64, 64]}
SURFACE, FORM = {"steps": 30, "most_faces": 100_000}, {"most_faces": 200_000, "samples": 32}
CASES = [
    ("blocks", BLOCK, {}, MOST, "100,000 designs (search.population) × 8,192 bytes"),
    ("blocks", BLOCK, SUNS, MOST, "262,144 cells (design.lattice) × 2,880 suns"),
    ("blocks", BLOCK, POINTS, {}, "cells (design.lattice) × 2,000 attractors"),
    ("blocks", {"length": 1000}, SUNS, {}, "1,000 pieces (design.length) × 2,880 suns"),
    ("blocks", {}, {}, {**MOST, "ranking": "pareto"}, "20,000 is the limit for Pareto"),
    ("surfaces", SURFACE, {}, MOST, "100,000 faces (design.most_faces) × 100,000 designs"),
    ("surfaces", SURFACE, SUNS, {}, "faces (design.most_faces) × 2,880 suns"),
    ("surfaces", {**SURFACE, "uniform_cells": 100}, {}, {}, "design.uniform_cells"),
    ("forms", {"length": 5000}, {}, MOST, "× 40,000 bytes"),
    ("forms", FORM, SUNS, MOST, "1,024 samples on each"),
    ("houses", {}, GARDENS, MOST, "4,000 spots on windows and gardens × 2,880 suns"),
    ("houses", {}, SUNS, MOST, "One generation would take about"),
    ("plans", {}, GARDENS, MOST, "4,000 spots on windows and gardens × 2,880 suns"),
]
# One process for all, as starting takes longer than refusing.
RUN_EACH = """
import json, sys
from shape_evolution.core.cli.main import main
print(json.dumps([main(["run", path, "--out", sys.argv[1]]) for path in sys.argv[2:]]))
"""


def capped():
    resource.setrlimit(resource.RLIMIT_AS, (2 * 2**30,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (30, 30))


@pytest.mark.slow
def test_each_is_refused_by_name(tmp_path):
    for preset in ("tower", "pavilion", "family_house"):  # compiling is not under the cap
        affordability.affordable_problem(making.preset(preset, population=2))
    paths = [tmp_path / f"{number}.toml" for number in range(len(CASES))]
    for path, (language, design, site, search, _) in zip(paths, CASES, strict=True):
        brief = {"language": language, "design": design, "site": site, "search": search}
        path.write_text(tomli_w.dumps(brief))
    words = [sys.executable, "-c", RUN_EACH, tmp_path / "out", *paths]
    done = subprocess.run(words, capture_output=True, text=True, timeout=300, preexec_fn=capped)
    assert json.loads(done.stdout or "null") == [2] * len(CASES), done.stderr
    said = [line for line in done.stderr.splitlines() if line.startswith("shape-evolution:")]
    for line, path, case in zip(said, paths, CASES, strict=True):
        assert case[-1] in line and str(path) in line
    assert not (tmp_path / "out").exists()


def test_a_real_scheme_has_room_for_ten_times_its_population():
    for key in ("sixty_flats", "canopy", "skyscraper_both"):
        brief = load_preset(key)
        check_workload(brief.language, brief.design, brief.site, 10 * brief.search["population"])


def test_the_largest_population_of_quick_designs_is_allowed(monkeypatch):
    brief = making.preset("tower", **MOST)
    assert affordability.affordable_problem(brief).brief is brief
    monkeypatch.setattr(affordability, "_LONGEST_GENERATION", 1e-3)
    monkeypatch.setattr(affordability, "_LONG_ENOUGH_TO_TELL", 1e-3)
    with pytest.raises(UserError, match=r"lower search\.population from 100,000"):
        affordability.affordable_problem(brief)


def test_a_mesh_with_too_many_faces_for_its_suns_is_refused(tmp_path, capsys):
    (tmp_path / "brief.toml").write_text(tomli_w.dumps({"language": "blocks", "site": SUNS}))
    (tmp_path / "big.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\n" + "f 1 2 3\n" * 175_000)
    assert main(["measure", str(tmp_path / "brief.toml"), "--mesh", str(tmp_path / "big.obj")]) == 2
    assert "175,000 faces × 2,880 suns" in capsys.readouterr().err
