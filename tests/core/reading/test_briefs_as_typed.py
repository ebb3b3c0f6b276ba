import copy
import math
import random
import re
import tomllib

import pytest
import tomli_w
from saving import mangled, recased, resaved

from shape_evolution.core.brief.files import load_file, save_brief
from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.brief.search_settings import SEARCH_SETTINGS
from shape_evolution.core.errors import UserError
from shape_evolution.core.languages import SPECS
from shape_evolution.core.study.reader import load_study
from shape_evolution.core.text.toml_text import parse_toml

BRIEF = """format = 1
name = "Café"
language = "plans"
[design]
method = "grid"
liveable = true
outline = [[0, 0], [12.5, 0], [12.5, 9], [0, 9]]
level = 0.5
rooms = [
{ name = "Séjour", kind = "living", area = 30.5, faces = "south" },
{ name = "Bed", kind = "bedroom", area = 14, next_to = "Séjour", floor = 0 },
]
[search]
population = 2000
ranking = "rank_sum"
[goals]
room_fit = { aim = "max", weight = 0.5 }
corners = { min = 1, max = 4, required = true }
wall_length = { target = 20 }
[gallery]
measures = ["corners"]
[site]
suns = [{ towards = [0, -0.8, 0.6], hours = 1.5, group = "winter" }]
attractors = [{ at = [20, 0, 30], strength = 2, exponent = 2 }]
boundaries = [{ outline = [[-18, -14], [18, -14], [18, 14]], height = 40 }]
obstacles = [{ box = [[10, 6, 0], [16, 12, 12]] }]
gardens = [{ outline = [[0, 0], [5, 0], [5, 5]], min_hours = 3 }]
landmarks = [{ at = [1, 2, 3] }]
seeds = [{ outline = [[0, 0], [5, 0], [5, 5]], masses = [1, 2, 3] }]
seed_solids = [{ box = [[0, 0, 0], [1, 1, 1]], face = 2 }]
[site.sun_path]
latitude = 51.38
longitude = -2.36
step_minutes = 360
date = 2027-04-25
"""
STUDY = """name = "Étude"
brief = "base.toml"
seeds = [3, 8]
compare = "flats"
[search]
generations = 20
[grid]
search.ranking = ["weighted", "pareto"]
goals.height.target = [24, 32.5]
"""
KEYWORDS = r'(?<!name = ")\b[a-z_]+\b(?!\.toml|[é])'
NUMBER = r"(?<![\d.-])-?\d+(?:\.\d+)?(?![\d.-])"


@pytest.fixture
def saved(tmp_path):
    (tmp_path / "base.toml").write_text('language = "blocks"')

    def saved(content):
        (tmp_path / "a.toml").write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / "a.toml"

    return saved


def respelt(text, chance):
    text = recased(text, chance, KEYWORDS)
    text = re.sub(NUMBER, lambda n: chance.choice(["{}", '"{}"', "' {} '"]).format(n[0]), text)
    text = re.sub(" ", lambda _: chance.choice([" ", "  ", "\t"]), text)
    return resaved(re.sub(r'"(\w+)"', r"“\1”", text) if chance.random() < 0.3 else text, chance)


def test_respelling_a_brief_or_a_study_changes_nothing(saved):
    chance, brief = random.Random(1), load_file(saved(BRIEF)).as_data(with_path_suns=True)
    assert (brief["name"], brief["design"]["rooms"][0]["area"]) == ("Café", 30.5)
    for _ in range(40):
        assert load_file(saved(respelt(BRIEF, chance))).as_data(with_path_suns=True) == brief
        study = load_study(str(saved(respelt(STUDY, chance))))
        assert (study.name, study.seeds, study.compared) == ("Étude", [3, 8], "flats")
        assert list(study.axes.values()) == [["weighted", "pareto"], [24, 32.5]]
        assert study.cells[2].label == "ranking pareto, height target 24"


@pytest.mark.parametrize(
    ("text", "load"),
    [(BRIEF, load_file), (STUDY, lambda path: load_study(str(path)))],
    ids=["brief", "study"],
)
def test_mangling_gives_a_result_or_a_refusal_that_names_the_file(saved, text, load):
    chance, outcomes = random.Random(2), set()
    for _ in range(300):
        try:
            outcomes.add(bool(load(saved(mangled(text, chance)))))
        except UserError as error:
            assert "a.toml" in str(error)
            outcomes.add(False)
    assert outcomes == {True, False}


def any_value(setting, chance):
    def number():
        low, high = setting.low, setting.high
        return (
            chance.randint(int(low), int(high)) if setting.is_whole else chance.uniform(low, high)
        )

    if setting.choices:
        return chance.choice(setting.choices).key
    if isinstance(setting.default, bool | str):
        return chance.random() < 0.5 if isinstance(setting.default, bool) else setting.default
    count = len(setting.default) if isinstance(setting.default, tuple) else 3
    return tuple(number() for _ in range(count)) if setting.per_axis else number()


@pytest.mark.parametrize("language", SPECS)
def test_any_settings_and_names_are_read_as_they_were_written(tmp_path, language):
    chance = random.Random(3)
    for _ in range(10):
        design = {s.key: any_value(s, chance) for s in SPECS[language].settings}
        design |= {"storeys": 1, "liveable": False} if language == "plans" else {}
        search = {s.key: any_value(s, chance) for s in SEARCH_SETTINGS}
        name = "".join(chance.choices("aé居\"'\\#[{“”=,.\n\t", k=20)).strip()
        data = {"language": language, "name": name, "design": design, "search": search}
        save_brief(read_brief(data, None), tmp_path / "a.toml")
        copied = load_file(tmp_path / "a.toml")
        assert (copied.name, copied.search) == (name, search)
        assert {key: copied.design[key] for key in design} == design


def test_valid_toml_means_what_it_does_to_any_reader():
    chance, compared = random.Random(4), 0
    text = (
        BRIEF
        + "a = '''x\n'\"[[''''\nb = \"\"\"\\\n \\\"“#\"\"\"\" # it's [\n"
        + "'c d'.e = 1_0e-1\nf = 09:30:00\n"
    )
    for variant in (text, *(mangled(text, chance) for _ in range(300))):
        try:
            expected = tomllib.loads(variant)
        except ValueError:
            continue
        if not re.search("\ufeff|9999|ffff", variant):
            assert repr(parse_toml(variant)) == repr(expected)
            compared += 1
    assert compared > 10


def numbers_in(data, trail=()):
    if isinstance(data, dict | list):
        for key, part in data.items() if isinstance(data, dict) else enumerate(data):
            yield from numbers_in(part, (*trail, key))
    elif type(data) in (int, float):
        yield trail


@pytest.mark.parametrize("language", SPECS)
def test_every_number_refuses_nan_and_infinity_by_its_key(saved, language):
    data = tomllib.loads(BRIEF)
    if language != "plans":
        data = {"language": language}
    design = {s.key: s.default for s in SPECS[language].settings} | data.get("design", {})
    data = tomllib.loads(tomli_w.dumps({**data, "design": design}))
    if language == "blocks":
        data["search"] = {s.key: s.default for s in SEARCH_SETTINGS}
    trails = list(numbers_in(data))
    assert len(trails) > 5
    for trail in trails:
        for bad in (math.nan, -math.inf, "Infinity", 10**400):
            owner = spoilt = copy.deepcopy(data)
            for key in trail[:-1]:
                owner = owner[key]
            owner[trail[-1]] = bad
            key = next(key for key in reversed(trail) if isinstance(key, str))
            with pytest.raises(UserError, match=f"{key} must be"):
                read_brief(spoilt, None)


@pytest.mark.parametrize(
    "written",
    [
        *("2027-04-25", "2027-04-25T12:00:00Z", "2027-04-25 12:00:00", "25/04/2027", "2027-4-25"),
        *(
            '"2027-04-25"',
            '"25/04/2027"',
            '"4/25/2027"',
            '"25. 4. 2027"',
            '"2027/4/25"',
            "20270425",
        ),
        *('"25 April 2027"', '"Apr 25th, 2027"', '"25-APR-2027"', '"2027-04-25T09:00+01:00"'),
    ],
)
def test_a_date_with_one_reading_is_read(saved, written):
    brief = load_file(saved(BRIEF.replace("2027-04-25", written)))
    assert brief.site.sun_path["dates"] == ["2027-04-25"]


@pytest.mark.parametrize(
    ("usual", "typed"),
    [
        ("2000", '"2 000"'),
        ("0.5 }", '"0,5" }'),
        ("0.5 }", ".5 }"),
        ("-2.36", "\u22122.36"),
        ("hours = 1.5", "hours = 1:30"),
        ("step_minutes = 360", "step_minutes = 360\nfrom_hour = 00:00:00\nutc_offset = '+00:00'"),
        ('"living"', '"Living Room"'),
        ('"rank_sum"', '"Rank-Sum"'),
        ('next_to = "Séjour"', 'next_to = "SE\u0301JOUR"'),
        ('["corners"]', '"corners"'),
        (BRIEF, f"```toml\n{BRIEF}```\n"),
    ],
    ids=range(11),
)
def test_other_spellings_with_one_reading(saved, usual, typed):
    expected = load_file(saved(BRIEF)).digest
    assert usual in BRIEF and load_file(saved(BRIEF.replace(usual, typed))).digest == expected


@pytest.mark.parametrize(
    ("usual", "typed", "words"),
    [
        ("2027-04-25", '"03/04/2027"', "date .* ambiguous.* 2027-04-03 or 2027-03-04"),
        ("2027-04-25", "03.04.2027", "date .* ambiguous"),
        ("2000", '"2,000"', "population .* ambiguous, so write 2000 or 2"),
        ("2000", "2.000", "population .* ambiguous, so write 2 or 2000"),
        ("2000", "2,000", r"line 14 \(population = 2,000\).* no comma between thousands"),
        ("2000", "NaN", "search.population must be a number"),
        ("2000", "9" * 5000, "search.population must be a number"),
        ("weight = 0.5", "weight = 0,5", "line 17 .* decimal comma"),
        ("-0.8, 0.6", "-0,8, 0,6", "towards .* 5 numbers.* decimal comma"),
        ("[12.5, 9]", "[12,5, 9]", r"outline .* number 3 is \[12, 5, 9\].* decimal comma"),
        ("[20, 0, 30]", '["1,250", 0, 30]', "at must .* ambiguous"),
        ("[20, 0, 30]", "[2e9, 0, 30]", "100,000,000 m from the origin is the limit"),
        ("level = 0.5", "level = 0.5 m", "line 8 .* no unit"),
        ("level = 0.5", "level = 0.5\nlevel = 1", "line 9 .* given twice"),
        ('"grid"', "grid", 'line 5 .* put text in "quotes"'),
        ('"Café"', r'"C:\Users"', "line 2 .* 'single quotes'"),
        ("{ target = 20 }", "{\ntarget = 20 }", "line 19 .* on one line"),
        ("area = 14", "aera = 14", r"'Bed': Unknown key 'design.rooms\[2\].aera'"),
        (BRIEF, STUDY, "This is a study"),
    ],
    ids=range(19),
)
def test_what_is_ambiguous_or_wrong_is_refused_with_its_cause(saved, usual, typed, words):
    with pytest.raises(UserError, match=words):
        load_file(saved(BRIEF.replace(usual, typed)))


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("[24,5, 32,6]", "line 9: .* ambiguous.* decimal comma"),
        ("[24, inf]", "height.target must be"),
    ],
)
def test_a_study_refuses_such_numbers_too(saved, typed, words):
    with pytest.raises(UserError, match=words):
        load_study(str(saved(STUDY.replace("[24, 32.5]", typed))))
