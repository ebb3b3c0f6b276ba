from dataclasses import replace

import pytest

from shape_evolution.core.brief.presets import load_preset, presets, save_preset
from shape_evolution.core.brief.transfer import brief_from_value, brief_to_value
from shape_evolution.core.errors import UserError
from shape_evolution.core.storage.packing import compress, expand


def mine(name, source="city_site"):
    return replace(load_preset(source), name=name)


def test_a_saved_preset_is_listed_and_loads_with_its_site(own_presets):
    path = save_preset(mine("../Åsa's: plot"), replace=False)
    assert path.parent == own_presets and presets()[path.stem].kind == "own"
    again, original = load_preset("../Åsa's: plot"), load_preset("city_site")
    assert again.goals == original.goals
    assert (again.site.context[0].mesh.vertices == original.site.context[0].mesh.vertices).all()


def test_no_preset_changes_its_digest_on_being_stored():
    for brief in map(load_preset, presets()):
        stored = expand(compress(brief_to_value(brief)))
        assert brief_from_value(stored).digest == brief.digest, brief.name


def test_nothing_is_overwritten_unasked():
    save_preset(mine("Plot"), replace=False)
    with pytest.raises(UserError, match="tick Replace"):
        save_preset(mine("Plot", "tower"), replace=False)
    with pytest.raises(UserError, match="built-in"):
        save_preset(mine("Tower"), replace=True)
    assert load_preset("plot").site.context
    save_preset(mine("Plot", "tower"), replace=True)
    assert not load_preset("plot").site.context


def test_a_broken_file_in_the_folder_hides_no_other(own_presets):
    save_preset(mine("Good"), replace=False)
    (own_presets / "bad.toml").write_text("= 1")
    assert {"good", "bad", "tower"} <= presets().keys()
    with pytest.raises(UserError, match=r"bad\.toml: it is not valid TOML"):
        load_preset("bad")
