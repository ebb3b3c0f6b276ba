import json
import pickle

import pytest

from shape_evolution.core.brief.files import save_brief
from shape_evolution.core.brief.presets import load_brief, load_preset, presets
from shape_evolution.core.errors import UserError

HEAD = 'language = "blocks"\n'
SAMPLE = HEAD + 'name = "Café"\n[design]\nlength = 20\n[goals]\nheight = { aim = "max" }\n'


@pytest.fixture
def load(tmp_path):
    def load(content):
        path = tmp_path / "brief.toml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load_brief(str(path))

    return load


def test_everything_but_the_language_has_a_default(load):
    brief = load(HEAD)
    assert (brief.design["length"], brief.search["population"]) == (48, 200)
    assert "dead_ends" in brief.goals


def test_site_objects_bring_their_goals_and_nothing_else_is_added(load):
    site = "[site]\nsuns = [{ towards = [0, 0, 1] }]\nattractors = [{ at = [1, 2, 3] }]\n"
    brief = load(HEAD + "[goals]\nsun_exposure = { aim = 'min', weight = 2 }\n" + site)
    assert brief.as_data()["goals"] == {
        "sun_exposure": {"aim": "min", "weight": 2},
        "attractor_distance": {"aim": "min", "weight": 6},
    }


@pytest.mark.parametrize(
    "saved",
    [
        *(SAMPLE.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        SAMPLE.replace("\n", "\r\n"),
        SAMPLE.replace("\n", "\r"),
        SAMPLE.replace("20", '" 20 "').replace("max", "MAX").replace("height", "Height"),
    ],
)
def test_a_brief_reads_the_same_however_it_was_saved(load, saved):
    data = load(saved).as_data()
    assert (data["name"], data["design"]["length"]) == ("Café", 20)
    assert data["goals"] == {"height": {"aim": "max", "weight": 1}}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "language is missing"),
        ('language = "blokcs"', "did you mean 'blocks'"),
        (HEAD + "[search]\npopulaton = 5", "'search.populaton': did you mean 'population'"),
        (HEAD + "[goals]\nhieght = { target = 1 }", "did you mean 'height'"),
        (HEAD + "[search]\npopulation = 1", "search.population must be a number from 2 to 100,000"),
        (HEAD + "[design]\nlength = 2.5", "design.length must be a whole number"),
        (HEAD + "[design]\nlength = true", "design.length must be a number"),
        (HEAD + "[goals]\nheight = 24", "goals.height must be a table"),
        (HEAD + "[goals]\nheight = { target = nan }", "goals.height.target must be a number"),
        (HEAD + "[goals]\nheight = { target = 1, aim = 'max' }", "one of a target, a range"),
        (HEAD + "[goals]\nheight = { min = 9, max = 1 }", r"min \(9\) above its max"),
        (HEAD + "[goals]\nbalconies = { target = 150 }", "from 0 to 100 %"),
        (HEAD + "[site]\nsuns = [{ towards = [0, 0, 0] }]", r"suns\[1\].towards is a zero vector"),
        (HEAD + "[site]\nattractors = [{ at = [1, 2] }]", "three finite numbers"),
        (HEAD + "[site]\ncontext = [{ mesh = 'gone.obj' }]", r"context\[1\].mesh: Cannot read"),
        (HEAD + "[site]\ncontext = [{ box = [[0, 0, 0], [1, 1, 0]] }]", "two opposite corners"),
        (
            HEAD + "[site]\nboundaries = [{ outline = [[0, 0], [4, 4], [4, 0], [0, 4]] }]",
            r"crosses itself at \(2, 2\)",
        ),
        ("format = 2\nnew_key = 1\n" + HEAD, "format 2.*update Shape Evolution"),
        ("language = blocks", "not valid TOML.*line 1"),
    ],
)
def test_bad_input_names_the_file_and_the_key(load, text, words):
    with pytest.raises(UserError, match=words) as refusal:
        load(text)
    assert "brief.toml" in str(refusal.value)


@pytest.mark.parametrize("name", presets())
def test_a_saved_brief_reads_back_the_same(name, tmp_path):
    brief = load_preset(name)
    save_brief(brief, tmp_path / "copy.toml")
    copy = load_brief(str(tmp_path / "copy.toml"))
    for part in ("shaping_design", "script", "search", "goals"):
        assert getattr(copy, part) == getattr(brief, part)
    assert (copy.site.seeds, copy.site.supports) == (brief.site.seeds, brief.site.supports)
    assert copy.site.suns == brief.site.suns
    for ours, theirs in zip(copy.site.solids, brief.site.solids, strict=True):
        assert (ours.triangles == theirs.triangles).all()


def test_a_refusal_carries_the_entries_that_it_is_about(load):
    gardens = "[{ box = [[0, 0, 0], [1, 1, 1]] }, { name = 'Lawn', outline = [[0, 0]] }]"
    with pytest.raises(UserError, match=r"brief.toml: site.gardens\[2\].outline") as caught:
        load(f"{HEAD}site.gardens = {gardens}")
    error = caught.value
    assert error.about == (("gardens", 1, "Lawn"),)
    assert UserError("", json.loads(json.dumps(error.about))).about[0].name == "Lawn"
    assert pickle.loads(pickle.dumps(error)).about == error.about
