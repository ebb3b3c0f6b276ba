import json
import re
import shutil
import tomllib
from contextlib import suppress

import manual
import pytest
import tomli_w

from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.cli.main import build_parser, main
from shape_evolution.core.errors import UserError
from shape_evolution.core.site.model import SITE_KEYS
from shape_evolution.core.text.table import Table

LANGUAGE_OF_PAGE = dict.fromkeys(("surfaces", "grammars", "shapes"), "surfaces") | {
    "forms": "forms"
}
SCRIPT_KEY_OF_PAGE = {
    "grammars": "grammar",
    "shapes": "grammar",
    "forms": "program",
    "flats": "grammar",
}
A_WINDOW = "v 30 1 -5\nv 30 1 -6\nv 30 2 -6\nv 30 2 -5\nf 1 2 3 4\n"
EXAMPLES = [
    pytest.param(page.stem, kind, text, id=page.stem)
    for page in manual.PAGES
    for kind, text in manual.examples(page)
    if page.stem in SCRIPT_KEY_OF_PAGE or (kind == "toml" and page.stem != "studies")
]


@pytest.mark.parametrize("page", manual.PAGES, ids=lambda page: page.stem)
def test_links_lead_to_files_and_headings(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", manual.text_of(page)):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        assert not anchor or anchor in manual.anchors(linked), f"{target}#{anchor}"


def test_the_readme_lists_every_page_and_every_picture_is_shown():
    readme, *others = manual.PAGES
    links = (f"({page.relative_to(manual.ROOT).as_posix()})" for page in others)
    assert [link for link in links if link not in manual.text_of(readme)] == []
    all_text = "".join(map(manual.text_of, manual.PAGES))
    pictures = (manual.ROOT / "docs" / "images").iterdir()
    assert [p.name for p in pictures if f"images/{p.name})" not in all_text] == []


def test_troubleshooting_quotes_messages_that_exist():
    files = (*manual.ROOT.glob("core/**/*.py"), *manual.ROOT.glob("shape_evolution_addon/**/*.py"))
    source = re.sub(r'"\n *f?"', "", "".join(map(manual.text_of, files)))
    quoted = re.findall(
        r'^\| "(.*?)" \|', manual.text_of(manual.ROOT / "docs/troubleshooting.md"), re.M
    )
    assert len(quoted) > 10 and [words for words in quoted if words not in source] == []


@pytest.mark.parametrize(("page", "kind", "text"), EXAMPLES)
@pytest.mark.slow
def test_an_example_evolves(page, kind, text, tmp_path):
    brief = {"language": LANGUAGE_OF_PAGE.get(page, "blocks")}
    if kind == "toml" and page != "flats":
        brief |= tomllib.loads(text)
    else:
        name = "mine.flats" if page == "flats" else f"mine.{SCRIPT_KEY_OF_PAGE[page]}"
        (tmp_path / name).write_text(text, encoding="utf-8")
        brief["design"] = {SCRIPT_KEY_OF_PAGE[page]: name}
        brief["goals"] = {"surface_area": {"aim": "max"}}
    for name in re.findall(r'"(\w+\.obj)"', text):
        (tmp_path / name).write_text(A_WINDOW)
    (tmp_path / "brief.toml").write_text(tomli_w.dumps(brief), encoding="utf-8")
    short = ["--generations", "1", "--population", "8"]
    assert main(["run", str(tmp_path / "brief.toml"), "--out", str(tmp_path / "out"), *short]) == 0


@pytest.mark.parametrize(
    "page", [*filter(manual.commands, manual.PAGES)], ids=lambda page: page.stem
)
@pytest.mark.slow
def test_a_pages_commands_run_in_order(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(manual.ROOT / "presets" / "town", tmp_path / "presets" / "town")
    for kind, text in manual.examples(page):
        if kind == "toml":
            (tmp_path / ("study.toml" if page.stem == "studies" else "brief.toml")).write_text(text)
    for arguments in manual.commands(page):
        if "--scheduler" in arguments:  # tests/core/study starts one
            assert build_parser().parse_args(arguments).scheduler
        else:
            shortened = ["--generations", "2"] if arguments[0] == "run" else []
            assert main([*arguments, *shortened]) == 0, arguments


def test_the_table_of_keys_is_what_the_reader_takes(monkeypatch):
    taken, construct = {}, Table.__init__

    def noting(table, data, path, keys):
        if keys is not None:
            taken[path.removesuffix("[1]")] = set(keys)
        construct(table, data, path, keys)

    monkeypatch.setattr(Table, "__init__", noting)
    sites = [{"origin": {}}, {"map": {}}, *({key: [{}]} for key in SITE_KEYS)]
    for data in ({"goals": {"height": {"min": 1}}}, *({"site": site} for site in sites)):
        with suppress(UserError):
            read_brief({"language": "blocks", **data}, None)
    taken["goals.METRIC"] = taken.pop("goals.height")

    section = manual.text_of(manual.ROOT / "docs" / "briefs.md").partition("## Keys")[2]
    stated = {
        path: set(re.findall("`(.*?)`", keys))
        for paths, keys in re.findall(r"^\| (.*) \| (`.*) \|$", section.partition("## ")[0], re.M)
        for path in re.findall("`(.*?)`", paths) or [""]
    }
    in_the_reference = ("design", "search", "goals", "site", "site.sun_path")
    assert stated == {path: keys for path, keys in taken.items() if path not in in_the_reference}


def test_the_defaults_in_the_reference_are_what_the_reader_takes():
    def read(title, table):
        """What the reader makes of the table that a section of the reference is about."""
        path, _, language = re.sub(r"[`\[\]]", "", title).partition(" for ")
        data = [table] if path == "design.rooms" else table
        for key in reversed(path.split(".")):
            data = {key: data}
        data = read_brief({"language": language or "blocks", **data}, None).as_data()
        for key in path.split("."):
            data = data[key]
        return data[0] if isinstance(data, list) else data

    examples = {"latitude": 10, "kind": "study", "area": 30}
    derived = {"utc_offset": 0, "name": "Study", "storeys": 1}
    page = manual.text_of(manual.ROOT / "docs" / "reference.md")
    sections = re.findall(
        r"^## (.*)\n\n\| Key \| Meaning \| Default.*\n.*\n((?:.+\n)+)", page, re.M
    )
    assert len(sections) >= 9
    for title, rows in sections:
        stated = dict(re.findall(r"^\| `(\w+)` \| .*? \| (.*?) \|", rows, re.M))
        given = {key: examples[key] for key, default in stated.items() if default == "*required*"}
        taken = read(title, given)
        for key, default in stated.items():
            if key in given:
                with pytest.raises(UserError, match=key):
                    read(title, {other: given[other] for other in given if other != key})
            elif default.startswith("*"):
                assert taken[key] == derived[key]
            else:
                assert json.dumps(taken[key]).strip('"') == default, (title, key)
