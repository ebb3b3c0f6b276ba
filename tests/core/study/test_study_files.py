import json

import pytest
from studying import copy_of_city_site, study_file, study_of

from shape_evolution.core.cli.main import main
from shape_evolution.core.goals.goal import Goal
from shape_evolution.core.study.reader import load_study

GRID = "[grid]\nsearch.population = [10, 20]\ngoals.height.target = [16, 32, 48]\n"


def test_the_last_axis_varies_fastest_and_the_rest_of_the_brief_stays(tmp_path):
    study = study_of(tmp_path, f"seeds = 3\n[search]\ngenerations = 7\n{GRID}")
    briefs = [cell.brief for cell in study.cells]
    assert [(b.search["population"], b.goals["height"].target) for b in briefs] == [
        *((10, 16), (10, 32), (10, 48)),
        *((20, 16), (20, 32), (20, 48)),
    ]
    kept = {(b.search["generations"], b.design["length"], len(b.goals)) for b in briefs}
    assert kept == {(7, 48, 4)} and study.seeds == [1, 2, 3]


@pytest.mark.parametrize(
    "grid",
    [
        '[grid]\n"search.population" = [10, 20]\n"goals.height.target" = [16, 32, 48]',
        "[grid.Search]\nPopulation = [10, 20]\n[grid.goals]\nheight = { target = [16, 32, 48] }",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_any_spelling_of_the_keys_and_any_encoding_reads_alike(tmp_path, grid, encoding):
    wanted = [cell.brief.digest for cell in study_of(tmp_path, GRID).cells]
    path = tmp_path / "other.toml"
    path.write_text(f'brief = "Tower"\n{grid}', encoding=encoding, newline="\r\n")
    assert [cell.brief.digest for cell in load_study(str(path)).cells] == wanted


def test_a_goal_is_amended_by_its_keys_or_replaced_whole(tmp_path):
    text = "[grid]\ngoals.footprint_x.max = [30]\ngoals.footprint_y = [{ min = 8 }]"
    goals = study_of(tmp_path, text, "multi_criteria").brief.goals
    assert goals["footprint_x"] == Goal(max=30, weight=0.6)
    assert goals["footprint_y"] == Goal(min=8, weight=1)


def test_files_are_found_beside_the_file_that_names_them(tmp_path):
    (briefs := tmp_path / "briefs").mkdir()
    assert study_of(tmp_path, "", f"briefs/{copy_of_city_site(briefs)}").brief.meshes()
    (briefs / "form.toml").write_text('language = "forms"\n[design]\nprogram = "own.program"')
    (briefs / "own.program").write_text("A depth 1\nA -> extrude\n")
    (tmp_path / "own.program").write_text("A depth 1\nA -> grow\n")
    goal = '[goals]\nheight.aim = "max"\n'
    assert "extrude" in study_of(tmp_path, goal, "briefs/form.toml").brief.script
    grid = '[grid]\ndesign.program = ["own.program"]'
    assert "grow" in study_of(tmp_path, goal + grid, "briefs/form.toml").brief.script


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("seed = 3", "Unknown key 'seed': did you mean 'seeds'?"),
        ("format = 2\nnovelty = 1", "format 2, and this version reads format 1"),
        ("seeds = 0", "seeds must be a count from 1 to 1,000"),
        ("seeds = 2.5", "seeds must be a count"),
        ("seeds = []", "seeds must be a count"),
        ("seeds = [1, -2]", "not [1, -2]"),
        ("seeds = [4, 5, 4]", "seeds lists 4 twice"),
        ('compare = "hieght"', "compare cannot be 'hieght': did you mean 'height'?"),
        ("grid = 3", "grid must be a table"),
        ("[grid]\npopulation = [10]", "'grid.population': start it with search, design or goals"),
        ("[grid]\nserch.population = [10]", "did you mean 'search'?"),
        ("[grid]\nsearch = [10]", "grid.search is no setting"),
        ("[grid]\nsearch.populaton = [10]", "'search.populaton': did you mean 'population'?"),
        ("[grid]\nsearch.population = 10", "grid.search.population must be a list"),
        ("[grid]\nsearch.population = []", "grid.search.population must be a list"),
        ("[grid]\nsearch.population = [10, 1]", "= 1: search.population must be a number from 2"),
        ("[grid]\nsearch.population = [10, 10.0]", "it repeats cell 1"),
        ('[grid]\nsearch.population = [10]\n"search.population" = [9]', "given twice"),
        ("[grid]\nsearch.seed = [1, 2]", "list the seeds under seeds"),
        ("[grid]\ngoals.flats.weight = [1, 2]", "goals.flats must have one of a target"),
        (f"[grid]\nsearch.population = {list(range(2, 203))}", "201 cells, and 200 is the limit"),
    ],
)
def test_bad_input_names_the_file_the_key_and_the_cure(tmp_path, capsys, text, said):
    path = study_file(tmp_path, text)
    assert main(["study", str(path), "--out", str(tmp_path / "out")]) == 2
    printed = capsys.readouterr()
    assert f"{path}: " in printed.err and said in printed.err
    assert not printed.out and not (tmp_path / "out").exists()


def test_every_cell_is_tried_on_its_site_before_any_trial(tmp_path, capsys):
    (tmp_path / "brief.toml").write_text(
        'language = "blocks"\n[site]\nobstacles = [{ box = [[-9, -9, 0], [9, 9, 9]] }]'
    )
    path = study_file(tmp_path, "[grid]\ndesign.length = [12]", "brief.toml")
    assert main(["study", str(path), "--out", str(tmp_path / "out")]) == 2
    assert "in the cell with design.length = 12: " in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_a_run_folder_is_not_written_over(tmp_path, capsys):
    (tmp_path / "run.json").write_text("{}")
    assert main(["study", "chouchoulas_tower", "--out", str(tmp_path)]) == 2
    assert "holds a run" in capsys.readouterr().err


def test_the_examples_are_the_papers_grids(capsys):
    assert main(["studies"]) == 0
    listed = {entry["name"]: entry["trials"] for entry in json.loads(capsys.readouterr().out)}
    assert listed["harrington_arch"] == listed["harrington_targets"] == 5 * 30
    assert load_study("Chouchoulas Tower").axes == {
        "search.population": [50, 200, 500],
        "search.mutation_rate": [0.005, 0.01, 0.05, 0.1, 0.5],
    }
    assert main(["study", "harington_arch", "--out", "unused"]) == 2
    assert "did you mean 'harrington_arch'?" in capsys.readouterr().err
