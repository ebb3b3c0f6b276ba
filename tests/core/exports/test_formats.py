"""The registry of formats, through the command and the Python API."""

import json
import re
import shutil
import subprocess
import sys

import manual
import numpy as np
import pytest

import shape_evolution as se
from shape_evolution.core.cli.main import main
from shape_evolution.core.exports import formats
from shape_evolution.core.geometry.obj import read_obj

SAMPLES = manual.ROOT / "tests" / "samples" / "format_1"
OWN_ENDINGS = {
    "blocks": [".csv"],
    "surfaces": [".grammar"],
    "forms": [".program"],
    "houses": [],
    "plans": [".svg", ".dxf"],
}
POINT_CLOUD = """import numpy as np

def write(path, design):
    np.savetxt(path, design.mesh().vertices)
"""


def export(folder, file, *others):
    return main(["export", str(folder), "--to", str(file), *others])


@pytest.mark.parametrize("language", OWN_ENDINGS)
def test_a_new_format_is_one_module_and_one_line(language, tmp_path, monkeypatch):
    (tmp_path / "point_cloud.py").write_text(POINT_CLOUD)
    monkeypatch.setattr(formats, "__path__", [*formats.__path__, str(tmp_path)])
    line = formats.Format(".xyz", "Points", "Its corners", "point_cloud", in_run_folder=True)
    monkeypatch.setattr(formats, "FORMATS", [*formats.FORMATS, line])

    run = se.open_run(SAMPLES / language)
    se.save_run(run, tmp_path)
    se.export(run.champions[0], tmp_path / "script.xyz")
    assert export(SAMPLES / language, tmp_path / "command.XYZ") == 0
    corners = read_obj(tmp_path / "champion_01.obj").vertices
    for name in ("script.xyz", "command.XYZ", "champion_01.xyz"):
        assert np.loadtxt(tmp_path / name) == pytest.approx(corners)
    assert '<a href="champion_01.xyz">Points</a>' in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize(("language", "own"), OWN_ENDINGS.items())
def test_a_language_exports_what_its_run_folder_holds_and_refuses_the_rest(language, own, tmp_path):
    se.save_run(run := se.open_run(SAMPLES / language), folder := tmp_path / "run")
    for ending in (".obj", ".svg", ".dxf", ".csv", ".grammar", ".program"):
        file, kept = tmp_path / f"one{ending}", folder / f"champion_01{ending}"
        assert kept.exists() == (ending in (".obj", *own))
        if kept.exists():
            se.export(run, file)
            # A DXF holds the time of writing.
            assert file.read_bytes()[:400] == kept.read_bytes()[:400]
            assert ending == ".dxf" or file.read_bytes() == kept.read_bytes()
        else:
            with pytest.raises(se.UserError, match=r"have no \w+, .* can be saved as \.obj, "):
                se.export(run, file)
            assert not file.exists()


def test_the_command_exports_any_rank_and_a_report_that_stands_alone(tmp_path):
    se.evolve("tower", generations=1, population=6, out=(folder := tmp_path / "run"))
    second = json.loads((folder / "result.json").read_text())["champions"][1]
    for name in ("a.obj", "a.json", "a.html"):
        assert export(folder, tmp_path / name, "--rank", "2") == 0
    assert (tmp_path / "a.obj").read_bytes() == (folder / "champion_02.obj").read_bytes()
    figures = json.loads((tmp_path / "a.json").read_text())
    assert {**figures, "rank": 2, "mesh": "champion_02.obj"} == {**second, "format": 1}
    report = (tmp_path / "a.html").read_text("utf-8")
    assert second["genome"] in report and not re.search('<a href="[^#]', report)


@pytest.mark.parametrize(
    ("name", "rank", "words"),
    [
        ("a.skp", "1", "a.skp: end the name with .obj, "),
        ("a", "1", "end the name with"),
        ("a.dxf", "1", "have no drawing"),
        ("a.obj", "99", "There is no champion 99"),
        ("run.json", "1", "the name of a stored run"),
    ],
)
def test_the_command_refuses_in_a_sentence_and_writes_nothing(name, rank, words, tmp_path, capsys):
    stored = (SAMPLES / "blocks" / "run.json").read_bytes()
    shutil.copy(SAMPLES / "blocks" / "run.json", tmp_path)
    assert export(tmp_path, tmp_path / name, "--rank", rank) == 2
    assert words in capsys.readouterr().err
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [stored]


def test_listing_the_formats_loads_no_numba_and_the_docs_name_them_all():
    script = """if True:
        import sys
        from shape_evolution.core.exports.formats import FORMATS
        print(*(each.suffix for each in FORMATS), "numba" in sys.modules)"""
    printed = subprocess.check_output([sys.executable, "-c", script], text=True, timeout=120)
    page = manual.text_of(manual.ROOT / "docs" / "reference.md")
    assert printed.split() == [*re.findall(r"^\| `(\.\w+)` \|", page, re.M), "False"]
