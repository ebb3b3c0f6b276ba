"""The registry of roles, and what one more declaration in it gives."""

import json
from pathlib import Path

import pytest
from new_roles import with_new_roles, write_brief

from shape_evolution.core.brief.files import load_file, save_brief
from shape_evolution.core.brief.presets import load_preset, presets
from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.brief.transfer import brief_from_value, brief_to_value
from shape_evolution.core.errors import UserError
from shape_evolution.core.schema import Metric
from shape_evolution.core.site.role_settings import HEIGHT
from shape_evolution.core.site.roles import ROLES
from shape_evolution.core.storage.packing import pack, unpack


def test_roles_keep_the_positions_that_blend_files_hold():
    assert list(ROLES)[:19] == [
        *("NONE", "SUN", "ATTRACTOR", "REPELLER", "BOUNDARY", "OBSTACLE", "CONTEXT", "SEED"),
        *("SUPPORT", "SHADE", "SEED_SOLID", "OUTLINE", "ENTRANCE", "WINDOW", "GARDEN", "LANDMARK"),
        *("TARGET", "STREET", "GROUND"),
    ]


def test_no_two_declarations_share_a_word():
    settings = {HEIGHT, *(setting for role in ROLES.values() for setting in role.settings)}
    for words in (
        [role.site_key for role in ROLES.values() if role.site_key],
        [role.noun for role in ROLES.values()],
        [setting.key for setting in settings],
    ):
        assert len(set(words)) == len(words)


@pytest.mark.parametrize(
    ("key", "entry", "words"),
    [
        ("seeds", {"outline": [[0, 0], [4, 0], [0, 4]]}, "seeds 'A' and 'B': growth starts"),
        ("seed_solids", {"box": [[0, 0, 0], [1, 1, 1]]}, "solids 'A' and 'B': building starts"),
    ],
)
def test_a_second_seed_is_refused_with_the_first(key, entry, words):
    site = {key: [entry | {"name": name} for name in "AB"]}
    with pytest.raises(UserError, match=words) as caught:
        read_brief({"language": "blocks", "site": site}, None)
    assert caught.value.about == ((key, 0, "A"), (key, 1, "B"))


def use_in_a_brief():
    brief = load_file(write_brief(Path()))
    first, second = brief.site.entries("canals")
    assert (first.name, first.values, second.values) == ("Canal 1", {"span": 12}, {"span": 10})
    frontage = Metric("frontage", "Frontage", "", "m", 10.0, {"aim": "max"}, needs=("canals",))
    assert frontage.comes_with(brief.design, brief.site.present)
    idle = [note for note in brief.warnings() if "no effect" in note]
    assert [note.split()[2] for note in idle] == ["trees", "winds", "ponds", "views"]

    save_brief(brief, Path("saved.toml"))
    stored = brief_from_value(unpack(pack(brief_to_value(brief))))
    assert stored.digest == brief.digest
    for each in (brief, stored, load_file(Path("saved.toml"))):
        # From (100, 50), facing a quarter turn to the left: x is north, and y is west.
        (canal, _), (tree,), (wind,), (pond,), (view,) = map(
            each.local_site.entries, ("canals", "trees", "winds", "ponds", "views")
        )
        assert canal.line == ((-9, 20, 0), (-9, -80, 0), (10, -80, 0))
        assert canal.values == {"span": 12}
        assert (tree.name, tree.at, tree.values) == ("Oak", (7, 0, 0), {"crown": 6})
        assert (wind.towards, wind.values) == ((0, 1, 0), {"speed": 7})
        assert pond.mesh.bounds().tolist() == [[0, -14, 0], [3, -10, 0]]
        assert view.mesh.bounds().tolist() == [[0, -24, 0], [3, -20, 9]]

    for entry, words in (
        ({"line": [[1, 2], [1, 2]]}, r"canals\[1\].line must be two or more different points"),
        ({"line": [[0, 0], [1, 2]], "span": 900}, "span must be a number from 0 to 200 m"),
        ({"line": [[0, 0], [1, 2]], "spna": 9}, "did you mean 'span'"),
    ):
        with pytest.raises(UserError, match=words):
            read_brief({"language": "blocks", "site": {"canals": [entry]}}, None)
    print("read")


def test_one_declaration_makes_a_role_of_a_brief(tmp_path):
    assert with_new_roles(use_in_a_brief, tmp_path) == "read\n"


def print_digests():
    briefs = [load_preset(key) for key in presets()]
    print(json.dumps([(each.digest, each.ground_digest) for each in briefs]))


@pytest.mark.slow
def test_a_new_role_changes_no_digest(tmp_path, capsys):
    print_digests()
    assert with_new_roles(print_digests, tmp_path) == capsys.readouterr().out
