"""The example of docs/architecture.md, as if it had been copied in and registered."""

import importlib
import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from shape_evolution.core import languages
from shape_evolution.core.cli.main import main

EXAMPLES = Path(__file__).parents[3] / "docs" / "examples"
BRIEF = 'language = "terraces"\ndesign = { storeys = 2, side = 20 }\n'


@pytest.fixture
def brief(tmp_path, monkeypatch):
    monkeypatch.setattr(languages, "__path__", [*languages.__path__, str(EXAMPLES)])
    spec = importlib.import_module(".terraces.spec", languages.__name__).SPEC
    monkeypatch.setitem(languages.SPECS, spec.key, spec)
    (path := tmp_path / "brief.toml").write_text(BRIEF)
    return path


def test_it_measures_a_genome_as_worked_out_by_hand(brief, capsys):
    assert main(["measure", str(brief), "--genome", "0 0.5 0.5 0"]) == 0
    # Storeys of 20 × 16 m and 16 × 16 m.
    metrics = json.loads(capsys.readouterr().out)["metrics"]
    assert metrics == pytest.approx({"floor_area": 576, "terraces": 64})


def test_it_still_runs_with_the_imports_of_the_first_release(brief, tmp_path, monkeypatch, capsys):
    folder = shutil.copytree(EXAMPLES / "terraces", tmp_path / "steps")
    text = (folder / "language.py").read_text("utf-8")
    (folder / "language.py").write_text(text.replace("...kernels.", "..."), "utf-8")
    languages.__path__.append(str(tmp_path))
    monkeypatch.setitem(languages.SPECS, "steps", replace(languages.SPECS["terraces"], key="steps"))
    brief.write_text(BRIEF.replace("terraces", "steps"))
    assert main(["measure", str(brief), "--genome", "0 0.5 0.5 0"]) == 0
    assert json.loads(capsys.readouterr().out)["metrics"]["floor_area"] == pytest.approx(576)


def test_it_evolves_and_is_reported(brief):
    out, effort = brief.with_name("out"), ["--population", "40", "--generations", "40"]
    assert main(["run", str(brief), "--out", str(out), *effort]) == 0
    best = json.loads((out / "result.json").read_text())["champions"][0]
    # At best the whole square is built on, and half of that again above it.
    assert best["metrics"] == pytest.approx({"floor_area": 600, "terraces": 200}, rel=0.03)
    assert (out / best["mesh"]).exists() and (out / "report.html").exists()


def test_it_refuses_a_site_with_no_room(brief, capsys):
    brief.write_text(BRIEF + 'site.obstacles = [{ name = "Oak", box = [[8, 8, 0], [12, 12, 9]] }]')
    assert main(["check", str(brief)]) == 2 and "obstacle 'Oak'" in capsys.readouterr().err
