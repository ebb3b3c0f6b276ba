"""Users' text stays text in each kind of file."""

import csv
import json
from dataclasses import replace
from xml.etree import ElementTree

import ezdxf
import making
import pytest
from browsing import seen_in_browser

from shape_evolution.core.brief.files import load_file, save_brief
from shape_evolution.core.brief.transfer import brief_from_value, brief_to_value
from shape_evolution.core.exports.formats.dxf import as_dxf
from shape_evolution.core.exports.formats.svg import as_svg
from shape_evolution.core.exports.results import RunFolder
from shape_evolution.core.exports.tables import write_table
from shape_evolution.core.geometry.drawing import Sheet, Text
from shape_evolution.core.languages import SPECS
from shape_evolution.core.schema import Metric
from shape_evolution.core.storage.files import write_file

MARKUP = "=</text><script>1</script>&Å日"


def rows_in(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_no_cell_starts_a_formula_and_numbers_stay_numbers(tmp_path):
    # The signs are OWASP's list, under "CSV Injection". Much of Europe splits cells at semicolons.
    formulas = ["=1", "+1", "-1+1", "@A1", "\t1", "\r1", " =1", "\uff1d1"]
    plain = ["-2.5", "-1e-05", "a = b", 'say "a,b"', "two\nlines", "Åsa"]
    write_table(tmp_path / "t.csv", ["=head"], [formulas, plain, ["a;=1", -3, "\ud800"]])
    assert rows_in(tmp_path / "t.csv") == [
        ["'=head"],
        [f"'{formula}" for formula in formulas],
        plain,
        ["a;'=1", "-3", "?"],
    ]
    assert (tmp_path / "t.csv").read_bytes().startswith(b"\xef\xbb\xbf")


# The codes are those of AutoCAD's help, under "Control Codes and Special Characters".
@pytest.mark.parametrize(
    ("words", "stored"),
    [
        ("Åsa 日 50%", "Åsa 日 50%"),
        ("a\n  0\nEOF", "a   0 EOF"),
        ("%%d", "%%%%%%d"),
        ("%<\\AcVar Login>%", "%%%<\\AcVar Login>%%%"),
        ("\\U+0041^J", "\\U+005CU+0041^ J"),
        ("x" * 3000, "x" * 250),
    ],
    ids=range(6),
)
def test_a_dxf_holds_no_code(tmp_path, words, stored):
    write_file(tmp_path / "a.dxf", as_dxf(Sheet([], [Text(words, (300, 400), 1)])))
    document = ezdxf.readfile(tmp_path / "a.dxf")
    assert [text.dxf.text for text in document.modelspace()] == [stored]
    assert tuple(document.viewports.get("*Active")[0].dxf.center)[:2] == (300, 400)


def test_an_svg_is_well_formed_whatever_it_says(tmp_path):
    write_file(tmp_path / "a.svg", as_svg(Sheet([], [Text(f"{MARKUP}\0\ud800\uffff", (0, 0), 1)])))
    assert "".join(ElementTree.parse(tmp_path / "a.svg").getroot().itertext()).strip() == MARKUP


def test_the_names_of_rooms_objects_and_a_hooks_unit_stay_text_in_a_report(tmp_path):
    value = brief_to_value(making.preset("five_rooms", population=2, generations=0, champions=1))
    value["data"]["design"]["rooms"][0]["name"] = MARKUP
    value["data"]["site"]["suns"] = [{"name": MARKUP, "towards": [0, 0, -1]}]
    brief = brief_from_value(value)
    own = Metric("own", MARKUP, MARKUP, MARKUP, 1.0, {})
    spec = replace(
        brief.language, metrics=(*brief.language.metrics, own), own_goals={"own": lambda _: 2.0}
    )
    brief = replace(brief, language=spec, goals={**brief.goals, "own": brief.goals["room_fit"]})
    RunFolder(tmp_path).write_results(making.finished(brief))
    probe = """{scripts: document.scripts.length, drawn: all("img", image => image.naturalWidth),
        texts: all(".warning, .lead td, svg text", element => element.textContent)}"""
    seen = seen_in_browser(tmp_path / "report.html", probe)
    assert seen["scripts"] == 1 and min(seen["drawn"]) > 0
    for expected in (f"Sun '{MARKUP}'", f"2 {MARKUP}", f"{MARKUP} ({MARKUP})"):
        assert any(expected in text for text in seen["texts"])
    assert MARKUP in ElementTree.parse(tmp_path / "champion_01.svg").getroot().itertext()
    assert {line[0] for line in (tmp_path / "champion_01.obj").read_text().splitlines()} == set(
        "vf"
    )


def test_a_flats_name_is_no_formula_in_its_schedule(tmp_path):
    value = brief_to_value(
        making.preset("low_cost_homes", population=2, generations=0, champions=1)
    )
    key, design = SPECS["blocks"].rulebook.text_key, value["data"]["design"]
    design.update(mix="", **{key: design[key].replace('"Straight home"', json.dumps(MARKUP))})
    RunFolder(tmp_path).write_results(making.finished(brief_from_value(value)))
    cells = {cell for row in rows_in(tmp_path / "champion_01.csv") for cell in row}
    assert f"'{MARKUP}" in cells and MARKUP not in cells


@pytest.mark.parametrize(
    "name", ["../../up", "/tmp/x", "C:\\x", "日" * 300, "a\nv 0 0 0"], ids=range(5)
)
def test_an_objects_name_leads_nowhere_when_a_brief_is_saved(tmp_path, name):
    value = brief_to_value(making.preset("city_site"))
    value["data"]["site"]["context"][0]["name"] = name
    save_brief(brief := brief_from_value(value), path := tmp_path / "a" / "b" / "brief.toml")
    assert {file.parent for file in tmp_path.rglob("*") if file.is_file()} == {path.parent}
    assert load_file(path).site.context[0].name == brief.site.context[0].name
