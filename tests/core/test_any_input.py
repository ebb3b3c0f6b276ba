"""Whatever a reader is given, it returns something sound or refuses with a UserError."""

import json
import math
import tomllib
import unicodedata
from contextlib import suppress
from functools import partial

import numpy as np
import pytest
import tomli_w
from forging import VALUES, forged
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

from shape_evolution.core.brief.presets import load_preset
from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.errors import UserError
from shape_evolution.core.geometry.obj import read_obj
from shape_evolution.core.languages import SPECS
from shape_evolution.core.storage.files import read_text
from shape_evolution.core.storage.packing import compress, expand
from shape_evolution.core.text.numerals import as_number
from shape_evolution.core.text.toml_text import parse_toml

LETTERS = st.characters(categories=["Lu", "Ll", "Lo", "Nd"])
WORDS = st.text(LETTERS, min_size=1, max_size=8).map(partial(unicodedata.normalize, "NFC"))


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("any") / "file"


def spliced(text, pieces):
    """The text with a few of its stretches replaced."""

    def splice(edits):
        edited = text
        for start, length, piece in edits:
            edited = edited[:start] + piece + edited[start + length :]
        return edited

    edit = st.tuples(st.integers(0, len(text)), st.integers(0, 6), pieces)
    return st.lists(edit, min_size=1, max_size=3).map(splice)


@given(
    lines=st.lists(WORDS, min_size=1, max_size=4),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_text_reads_the_same_in_any_encoding_with_any_line_ends(path, lines, encoding, end):
    path.write_bytes(end.join(lines).encode(encoding))
    assert read_text(path) == "\n".join(lines)


@given(raw=st.binary(max_size=60))
def test_any_bytes_are_text_or_are_refused_by_name(path, raw):
    path.write_bytes(raw)
    try:
        assert "\r" not in read_text(path)
    except UserError as error:
        assert str(path) in str(error)


@given(st.floats(allow_nan=False, allow_infinity=False), st.text("0123456789.,-+e' ", max_size=9))
def test_a_number_is_read_as_python_writes_it_and_is_never_infinite(number, typed):
    assert as_number(repr(number)) == number
    assert as_number(typed) is None or math.isfinite(as_number(typed))


@given(st.dictionaries(WORDS, st.integers() | st.booleans() | WORDS | st.lists(st.integers())))
def test_valid_toml_means_what_it_does_to_tomllib(table):
    assert parse_toml(text := tomli_w.dumps(table), ()) == tomllib.loads(text)


@pytest.mark.parametrize(
    "preset", ["sixty_flats", "canopy", "pavilion", "family_house", "bungalow"]
)
@given(data=st.data())
def test_a_brief_with_any_wrong_value_is_refused_or_reads_back_as_itself(preset, data):
    sound = load_preset(preset)

    def mesh(name, _up):
        if name not in sound.meshes():
            raise UserError("There is no such file.")
        return sound.meshes()[name]

    try:
        brief = read_brief(data.draw(forged(json.loads(json.dumps(sound.as_data())))), mesh)
    except UserError as error:
        assert str(error).endswith((".", "?"))
    else:
        json.dumps(brief.as_data(), allow_nan=False)
        assert read_brief(brief.as_data(), mesh).digest == brief.digest


@pytest.mark.parametrize("language", [key for key, spec in SPECS.items() if spec.text])
@given(data=st.data())
def test_an_edited_script_is_taken_or_refused_in_a_sentence(language, data):
    script = SPECS[language].text
    text = data.draw(st.sampled_from(script.ready_made()))
    pieces = st.sampled_from(text.split()) | st.text(max_size=3) | st.integers().map(str)
    try:
        script.check(data.draw(spliced(text, pieces)))
    except UserError as error:
        assert "\n" not in str(error) and str(error).endswith((".", "?"))


@given(
    text=spliced(
        "v 0 0 0\nv 7 0 0\nv 7 5 0\nv 0 5 1\nf 1 2 3\nf 1/1 -2//1 4\n",
        st.text("vf -/019.e\n#", max_size=4),
    )
)
def test_an_edited_obj_file_is_a_sound_mesh_or_is_refused(path, text):
    path.write_text(text)
    with suppress(UserError):
        mesh = read_obj(path)
        assert np.isfinite(mesh.vertices).all() and (np.diff(mesh.starts) >= 3).all()
        assert 0 <= mesh.corners.min() <= mesh.corners.max() < len(mesh.vertices)


@given(
    arrays.arrays(st.sampled_from(["?", "i2", "u8", "f4", "f8"]), arrays.array_shapes(min_side=0)),
    st.binary(),
    VALUES,
)
def test_a_packed_value_comes_back_as_it_was(array, raw, plain):
    back = expand(compress({"array": array, "raw": raw, "plain": plain}))
    np.testing.assert_array_equal(back["array"], array, strict=True)
    assert back["raw"] == raw and json.dumps(back["plain"]) == json.dumps(plain)
