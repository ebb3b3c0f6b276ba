import locale
import sys
import unicodedata

import pytest

from shape_evolution.core.brief.presets import load_brief, load_preset, presets
from shape_evolution.core.errors import UserError
from shape_evolution.core.storage.files import read_text
from shape_evolution.core.study.reader import load_study

TRIANGLE = "v 0 0 0\nv 7 0 0\nv 0 7 0\nf 1 2 3\n"


def context_in(folder, written, encoding="utf-8"):
    text = f'language = "blocks"\n[site]\ncontext = [{{ mesh = {written} }}]\n'
    (folder / "brief.toml").write_bytes(text.encode(encoding))
    return load_brief(str(folder / "brief.toml")).site.context[0].drawn


@pytest.mark.parametrize(
    ("text", "page"),
    [
        ("Café Señor, Küche \u2013 12 m², £5, Ærø, São João, 1º “à côté”", "cp1252"),
        ("Soveværelse på loftet", "cp1252"),
        ("Łódź, pokój gościnny", "cp1250"),
        ("Ložnice, kuchyň a předsíň", "cp1250"),
        ("Гостиная и кухня", "cp1251"),
        ("Yatak odas\u0131, giriş kap\u0131s\u0131, çal\u0131şma, İstanbul", "cp1254"),
        ("居間とキッチン表", "cp932"),
    ],
)
def test_a_code_page_is_told_by_its_letters(tmp_path, text, page):
    (tmp_path / "a").write_bytes(f'name = "{text}"\n'.encode(page))
    assert read_text(tmp_path / "a") == f'name = "{text}"\n'


@pytest.mark.parametrize(
    ("text", "page"), [("Σαλόνι", "cp1253"), ("客厅", "cp936"), ("Kuchyň", "cp1250")]
)
def test_on_windows_its_own_code_page_comes_first(tmp_path, monkeypatch, text, page):
    (tmp_path / "a").write_bytes(text.encode(page))
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(locale, "getencoding", lambda: page)
    assert read_text(tmp_path / "a") == text


@pytest.mark.parametrize(
    ("on_disk", "written", "encoding"),
    [
        ("my site/façade 1.obj", '"my site/façade 1.obj"', "cp1252"),
        ("Kuchyň.obj", '"Kuchyň.obj"', "cp1250"),  # read as Italian, and found by the disk
        ("Οικόπεδο/Δέντρα.obj", '"Οικόπεδο/Δέντρα.obj"', "cp1253"),
        ("대지.obj", '"대지.obj"', "cp949"),
        (unicodedata.normalize("NFD", "é.obj"), '"é.obj"', "utf-8"),
        ("é.obj", '"\\u00e9.obj"', "utf-8"),
        ("site/trees/new/b.obj", r'"site\trees\new\b.obj"', "utf-8"),
        ("Users/x/oak.obj", r'".\Users\x\oak.obj"', "utf-8"),
        ("site/trees.obj", r'"site\\trees.obj"', "utf-8"),
        ("site/trees.obj", r"'site\trees.obj'", "utf-8"),
        ("site/trees.obj", '"//site/trees.obj"', "utf-8"),
        ("site/trees.obj", r'"//site\trees.obj"', "utf-8"),
        ("Site/Trees.OBJ", '" site/trees.obj "', "utf-8"),
    ],
)
def test_a_mesh_is_found_however_its_path_was_written(tmp_path, on_disk, written, encoding):
    (tmp_path / on_disk).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / on_disk).write_text(TRIANGLE)
    assert context_in(tmp_path, written, encoding).vertices.max() == 7


@pytest.mark.parametrize(
    "written", ['"a\\u0000b.obj"', f'"{"a" * 5000}.obj"', '"."', '"gone/a.obj"']
)
def test_a_path_that_leads_nowhere_is_refused_by_key(tmp_path, written):
    with pytest.raises(UserError, match=r"context\[1\].mesh: Cannot read"):
        context_in(tmp_path, written)


def test_a_study_finds_its_brief_and_its_grammars_by_windows_paths(tmp_path):
    (tmp_path / "rules").mkdir()
    (tmp_path / "rules" / "base.toml").write_text('language = "surfaces"')
    for name, angle in (("tent", 30), ("new", 45)):
        (tmp_path / "rules" / f"{name}.grammar").write_text(f"Edge + Edge + Edge\nAngle {angle}")
    (tmp_path / "study.TOML").write_text(
        'brief = "//rules\\base.toml"\n[grid]\n'
        'design.grammar = [\n"rules\\tent.grammar",\n"rules\\new.grammar"]'
    )
    cells = load_study(str(tmp_path / "study.TOML")).cells
    assert [cell.brief.script[-2:] for cell in cells] == ["30", "45"]


def test_names_of_what_is_ready_made_may_be_in_any_case(tmp_path, own_presets):
    assert load_brief(" City-Site ").digest == load_preset("CITY SITE").digest
    assert load_study("Harrington Arch").seeds == list(range(1, 31))
    own_presets.mkdir()
    (own_presets / "Plot v1.2.TOML").write_text(
        'Name = "Mine"\nLanguage = "Blocks"\n[design]\ngrammar = "Low Cost"'
    )
    (own_presets / "._Plot.toml").write_bytes(b"\0\5\26\7")
    assert [p[:2] for p in presets().values() if p.kind == "own"] == [("plot_v1_2", "Mine")]
    assert "Straight home" in load_brief("plot V1.2").design["grammar_text"]
    (tmp_path / "a.toml").write_text('language = "surfaces"\n[design]\ngrammar = "kock"')
    with pytest.raises(UserError, match=r"design\.grammar: .* did you mean 'koch'"):
        load_brief(str(tmp_path / "a.toml"))
