"""Evolving, stopping and going on from a script."""

import json
import signal
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from disks import contents
from studying import rows_of

import shape_evolution as se
from shape_evolution.core.cli.main import main
from shape_evolution.core.geometry.obj import read_obj

PRESETS = ("city_site", "canopy", "pavilion", "bungalow", "five_rooms", "sunny_square")
SMALL = {"seed": 9, "population": 8}


def tower(**options):
    return se.evolve("tower", **SMALL, **options)


def found(run):
    return [(design.genome, design.score) for design in run.champions]


def test_there_is_a_preset_for_each_language():
    languages = {se.read_brief(name).language for name in PRESETS}
    assert languages == {"blocks", "surfaces", "forms", "houses", "plans", "carving"}


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.slow
def test_a_script_gets_the_champions_of_the_command(preset, tmp_path):
    words = ["--generations", "3", "--seed", "9", "--population", "8", "--threads", "1"]
    assert main(["run", preset, "--out", str(tmp_path), *words]) == 0
    result = json.loads((tmp_path / "result.json").read_text())
    run = se.evolve(brief := se.read_brief(preset), generations=3, **SMALL)
    assert (run.generation, run.stopped_by, run.warnings) == (3, "generations", result["warnings"])
    for design, entry in zip(run.champions, result["champions"], strict=True):
        for key in ("genome", "score", "metrics", "unmet", "details"):
            assert json.loads(json.dumps(getattr(design, key))) == entry[key]
        written = read_obj(tmp_path / entry["mesh"])
        assert design.mesh.vertices == pytest.approx(written.vertices)
        assert design.mesh.faces == written.faces()
    means = [float(row["mean"]) for row in rows_of(tmp_path / "generations.csv")]
    assert run.history["mean"] == pytest.approx(means)
    assert se.measure(brief, genome=design.genome).metrics == entry["metrics"]


def test_the_callback_sees_each_generation_and_only_true_stops_it():
    seen = {}

    def watch(run):
        seen[run.generation] = run.champions[0]
        return np.True_ if run.generation == 20 else ["what a plot returns"]

    run = se.evolve("city_site", **SMALL, on_generation=watch)
    assert (list(seen), run.generation, run.stopped_by) == ([*range(1, 21)], 20, None)
    assert [design.score for design in seen.values()] == run.history["champion"][1:].tolist()
    early = se.evolve("city_site", **SMALL, generations=2).champions[0]
    assert seen[2].genome == early.genome != seen[20].genome


def test_ctrl_c_returns_the_run_which_goes_on_as_if_unbroken(tmp_path, caplog):
    def interrupt(run):
        if run.generation == 3:
            signal.raise_signal(signal.SIGINT)

    handler = signal.getsignal(signal.SIGINT)
    cut = tower(generations=9, out=tmp_path, on_generation=interrupt)
    assert signal.getsignal(signal.SIGINT) is handler and "Interrupted at gen" in caplog.text
    whole = found(tower(generations=9))
    assert found(se.resume(cut)) == found(se.resume(tmp_path)) == whole
    assert (cut.generation, cut.stopped_by, se.open_run(tmp_path).generation) == (3, None, 9)
    assert not (tmp_path / "earlier_1").exists()


def test_an_error_in_the_callback_comes_through_with_the_run_saved(tmp_path):
    with pytest.raises(ZeroDivisionError):
        tower(out=tmp_path, on_generation=lambda run: 1 / (4 - run.generation))
    assert found(se.open_run(tmp_path)) == found(tower(generations=4))


def test_opening_or_going_on_elsewhere_leaves_a_folder_as_it_is(tmp_path):
    tower(generations=2, out=(first := tmp_path / "first"))
    before = contents(first)
    se.resume(se.open_run(first), generations=4)
    se.resume(first, generations=5, out=tmp_path / "second")
    assert contents(first) == before and se.open_run(tmp_path / "second").generation == 5
    with pytest.raises(se.UserError, match="at generation 2 already: generations names"):
        se.resume(first, generations=1)


def test_it_runs_on_another_thread():
    with ThreadPoolExecutor(1) as pool:
        assert found(pool.submit(tower, generations=2).result()) == found(tower(generations=2))
