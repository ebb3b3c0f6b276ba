import json

import making
import pytest
from command import answer, shell

pytestmark = pytest.mark.slow
HEAD = 'language = "blocks"\n'


def test_presets_lists_the_practice_preset_first():
    listed = answer("presets")
    assert (listed[0]["name"], listed[0]["kind"]) == ("city_site", "practice")
    assert {"tower", "low_rise", "views_balconies", "multi_criteria"} <= {p["name"] for p in listed}


def test_check_fills_in_the_defaults():
    brief = answer("check", "tower")
    assert brief["goals"]["height"] == {"target": 64, "weight": 1}
    assert (brief["format"], brief["search"]["seed"], brief["site"]["suns"]) == (1, 1, [])


def test_champions_measure_the_same_again_from_their_genome_and_their_obj(tmp_path):
    done = shell("run", "city_site", "--out", tmp_path, "--generations", 9, "--population", 30)
    assert "9/9" in done.stderr
    result = json.loads((tmp_path / "result.json").read_text())
    assert json.loads(done.stdout) == result
    evaluations = 30 + 9 * (30 + 30)  # the ideas have as many children as the population
    assert (result["generations"], result["evaluations"], result["seed"]) == (9, evaluations, 1)
    assert [champion["rank"] for champion in result["champions"]] == list(range(1, 11))

    best = result["champions"][0]
    again = answer("measure", "city_site", "--genome", best["genome"], "--obj", tmp_path / "a.obj")
    assert again == {"valid": True, **{key: best[key] for key in ("score", "metrics", "details")}}
    assert (tmp_path / "a.obj").read_text() == (tmp_path / best["mesh"]).read_text()
    from_mesh = answer("measure", "city_site", "--mesh", tmp_path / best["mesh"])["metrics"]
    assert from_mesh == pytest.approx({key: best["metrics"][key] for key in from_mesh})


def test_an_invalid_genome_is_an_answer(tmp_path):
    (tmp_path / "brief.toml").write_text(HEAD + "[design]\nlength = 11\n[goals]")
    (tmp_path / "list.txt").write_text(f"{making.SMALL}\n\n1 1\n")
    done = shell("measure", tmp_path / "brief.toml", "--genomes", tmp_path / "list.txt")
    first, second = map(json.loads, done.stdout.splitlines())
    assert (done.returncode, first["metrics"]["flats"], second["valid"]) == (0, 8, False)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HEAD + "[goals]", "no goals"),
        (HEAD + "[site]\nsuns = [{ towards = [0, 0, 0] }]", "zero vector"),
        (HEAD + "[serch]", "did you mean 'search'"),
        (HEAD + "[site]\ncontext = [{ name = 'Mill', box = [[0, 0, 0], [9, 9, 9]] }]", "'Mill'"),
    ],
)
def test_bad_input_is_one_sentence_and_writes_nothing(tmp_path, text, words):
    (tmp_path / "brief.toml").write_text(text)
    done = shell("run", tmp_path / "brief.toml", "--out", tmp_path / "out")
    said = [line for line in done.stderr.splitlines() if not line.startswith("Compiling")]
    assert (done.returncode, done.stdout, len(said)) == (2, "", 1)
    assert words in done.stderr and "brief.toml" in done.stderr
    assert not (tmp_path / "out").exists()


def test_a_numba_that_will_not_load(tmp_path):
    (tmp_path / "numba.py").write_text("raise OSError('libllvmlite.so is for another system')")
    done = shell("run", "tower", "--out", tmp_path / "out", PYTHONPATH=str(tmp_path))
    assert done.returncode == 2 and done.stderr.count("\n") == 1
    assert "numba will not load (libllvmlite.so is for another system)" in done.stderr


def test_with_no_genome_measure_grows_the_briefs_grammar(tmp_path):
    rules = "Edge0 -> Edge0 - Edge0 + + Edge0 - Edge0"
    (tmp_path / "flake.txt").write_text(f"Edge0 + Edge0 + Edge0\n{rules}\nAngle 60\n")
    brief = tmp_path / "flake.toml"
    brief.write_text('language = "surfaces"\n[design]\ngrammar = "flake.txt"\nsteps = 2\n')
    grown = answer("measure", brief, "--obj", tmp_path / "flake.obj")
    assert (tmp_path / "flake.obj").read_text().count("v ") == 48
    assert (
        answer("measure", brief, "--genome", grown["details"]["genome"])["metrics"]
        == grown["metrics"]
    )
    (tmp_path / "flake.txt").write_text(f"Edge0 + Edge0 + Edge0\n{rules} ]\nAngle 60\n")
    refused = shell("measure", brief)
    assert refused.returncode == 2 and "flake.txt: line 2, column 42" in refused.stderr


def test_a_language_with_no_drawings_says_so_whatever_the_files_name(tmp_path):
    result = answer("run", "tower", "--out", tmp_path, "--generations", "0", "--population", "4")
    genome = result["champions"][0]["genome"]
    refused = shell("measure", "tower", "--genome", genome, "--drawing", tmp_path / "a.png")
    assert refused.returncode == 2 and "have no drawings" in refused.stderr
