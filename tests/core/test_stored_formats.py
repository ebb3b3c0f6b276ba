"""Format 1 of all that is stored. The samples were written once, and must open for ever."""

import base64
import json
import pickle
import random
import tracemalloc
import zlib
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from forging import forged
from hypothesis import given
from hypothesis import strategies as st
from studying import study_of

from shape_evolution.core.brief.files import load_file, parse
from shape_evolution.core.brief.presets import presets
from shape_evolution.core.errors import UserError
from shape_evolution.core.exports.results import RunFolder
from shape_evolution.core.languages import SPECS
from shape_evolution.core.search.revisiting import branch, look_back, reopen
from shape_evolution.core.storage.packing import compress, expand
from shape_evolution.core.storage.run_store import read_run
from shape_evolution.core.study.code_version import code_version
from shape_evolution.core.study.gallery_file import open_gallery, read_gallery
from shape_evolution.core.study.reader import examples
from shape_evolution.core.study.store import TrialStore
from shape_evolution.core.study.trial import pack_brief, run_trial

SAMPLES = Path(__file__).parents[1] / "samples" / "format_1"


def json_in(path):
    return json.loads(path.read_text())


@pytest.mark.parametrize("language", SPECS)
def test_a_stored_run_of_each_language_opens_and_goes_on(language, tmp_path):
    search, then = reopen(read_run(SAMPLES / language)), json_in(SAMPLES / language / "result.json")
    now = RunFolder(tmp_path).write_results(search)
    assert then.keys() <= now.keys() and now["format"] == 1
    assert json_in(tmp_path / "run.json")["format"] == 1
    for old, new in zip(then["champions"], now["champions"], strict=True):
        assert old.keys() <= new.keys() and old["genome"] == new["genome"]
        assert {key: new["metrics"][key] for key in old["metrics"]} == pytest.approx(old["metrics"])
    search.step()
    assert search.run.generation == then["generations"] + 1
    assert look_back(search, 1)[1].generation == branch(search, 1).run.generation == 1


def test_a_stored_study_and_preset_open_and_every_shipped_file_has_a_format():
    gallery = open_gallery(read_gallery(SAMPLES / "study"))
    assert [champion["terms"] for champion in gallery["champions"]] == [["length 8"], ["length 12"]]
    assert load_file(SAMPLES / "preset" / "ours.toml").site.context[0].mesh.face_count == 6
    paths = [*(preset.path for preset in presets().values()), *examples().values()]
    assert {parse(path).get("format") for path in paths} == {1}


def packed(header, body=b""):
    text = json.dumps(header).encode()
    text += b" " * (-len(text) % 8)
    return zlib.compress(len(text).to_bytes(8, "little") + text + body)


class Trap:
    def __reduce__(self):
        return pytest.fail, ("a pickle was run",)


@pytest.mark.parametrize(
    "state",
    [
        zlib.compress(pickle.dumps(Trap())),
        packed({"$array": ["|O", [1], 0]}, pickle.dumps(Trap())),
        packed({"$array": ["<f8", [10**9], 0]}, bytes(8)),
        packed({"$array": ["<f8", [-1], 0]}, bytes(8)),
        packed({"$array": ["<f8", [1], -8]}, bytes(8)),
        packed({"$array": [">i8", [1], 0]}, bytes(8)),
        packed([{"$bytes": ["|u1", [1000], 0]}] * 10, bytes(1000)),
        zlib.compress((10**5).to_bytes(8, "little") + b"[" * 10**5),
        compress({"a": np.zeros(999)})[:-9],
    ],
    ids=range(9),
)
def test_a_part_that_is_not_plain_arrays_is_refused(state):
    with pytest.raises((ValueError, RecursionError, zlib.error)):
        expand(state)
    with pytest.raises(UserError, match="The run is damaged"):
        reopen({"state": state})


def test_a_huge_run_is_refused_before_it_takes_the_memory(tmp_path):
    packer, zeros = zlib.compressobj(), bytes(10**7)
    first, again = (packer.compress(zeros) + packer.flush(zlib.Z_FULL_FLUSH) for _ in range(2))
    with (tmp_path / "run.json").open("wb") as file:
        file.truncate(3 * 10**9)
    tracemalloc.start()
    try:
        with pytest.raises(UserError, match="unpacks to over 1 GB"):
            reopen({"state": first + again * 999})
        with pytest.raises(UserError, match=r"takes 3\.0 GB, and 2 GB is the limit"):
            read_run(tmp_path)
        assert tracemalloc.get_traced_memory()[1] < 3e8
    finally:
        tracemalloc.stop()


def put(place, value):
    def harm(array):
        array[place] = value
        return array

    return harm


@pytest.mark.parametrize(
    ("part", "path", "harm", "words"),
    [
        ("mesh", "corners", put(0, 10**6), "names a vertex"),
        ("mesh", "corners", put(0, -1), "names a vertex"),
        ("mesh", "starts", put(1, 10**6), "do not fit together"),
        ("mesh", "starts", put(1, 1), "fewer than three"),
        ("mesh", "vertices", put(0, np.nan), "not finite"),
        ("mesh", "vertices", lambda array: array[:, :2], "do not fit together"),
        ("state", "run.population.genomes", lambda array: array[:1], "not its brief's"),
        ("state", "run.kinds.genomes", lambda array: array[:, :0], "wrong length"),
        ("state", "run.taste.favourites", lambda _: np.zeros((10**9, 0), "i2"), "too many"),
        ("state", "run.taste.marks", lambda _: np.zeros(3), "do not tally"),
        ("state", "run.rate_factor", lambda _: np.nan, "out of range"),
        ("state", "run.until", lambda _: 10**12, "too long"),
        ("state", "brief.data.search.population", lambda _: 10**9, "search.population"),
        ("state", "brief.data.language", lambda _: "os", "language cannot be 'os'"),
        ("chapter 0", "statistics", lambda _: np.zeros((10**9, 0)), "gaps"),
        ("chapter 1", "start", lambda _: -(10**9), "gaps"),
    ],
)
def test_a_forged_value_never_reaches_a_kernel(part, path, harm, words):
    parts = read_run(SAMPLES / "blocks")
    name = next(name for name in parts if name.startswith(part))
    whole = owner = expand(parts[name])
    *steps, last = path.split(".")
    for step in steps:
        owner = owner[step]
    owner[last] = harm(owner[last])
    with pytest.raises(UserError, match=words):
        reopen({**parts, name: compress(whole)})


@pytest.mark.parametrize("language", SPECS)
def test_genes_beyond_all_range_are_refused(language):
    parts = read_run(SAMPLES / language)
    state, chance = expand(parts["state"]), np.random.default_rng(1)
    table = state["run"]["population"]
    table["genomes"] = chance.integers(-(2**62), 2**62, table["genomes"].shape)
    with pytest.raises(UserError, match="cannot be built"):
        reopen({**parts, "state": compress(state)})


@pytest.mark.parametrize("language", SPECS)
@given(data=st.data())
def test_a_run_with_any_value_forged_is_refused_or_goes_on_soundly(language, data):
    parts = read_run(SAMPLES / language)
    name = data.draw(st.just("state") | st.sampled_from(sorted(parts)))
    with suppress(UserError):
        search = reopen({**parts, name: compress(data.draw(forged(expand(parts[name]))))})
        search.step()
        search.warnings()
        for problem, run in ((search.problem, search.run), look_back(search, 1)):
            json.dumps(problem.describe(run.champions, 0), allow_nan=False)
            assert np.isfinite(problem.language.preview(run.champions.genomes[0]).vertices).all()
        assert reopen(search.as_parts()).run.generation == search.run.generation


def test_a_gallery_opens_with_plain_values_or_is_refused(tmp_path):
    sound, chance = read_gallery(SAMPLES / "study"), random.Random(1)
    for key in ("cell", "seed", "place", "terms", "captions", "mesh", "model", "brief"):
        for wrong in (None, float("inf"), [[1e99]] * (key != "terms") or 5):
            gallery = expand(sound)
            chance.choice(gallery["champions"])[key] = wrong
            stored = {"format": 1, "gallery": base64.b64encode(compress(gallery)).decode()}
            (tmp_path / "gallery.json").write_text(json.dumps(stored))
            with pytest.raises(UserError, match="The study is damaged"):
                read_gallery(tmp_path)


def test_a_forged_trial_is_run_again(tmp_path):
    study = study_of(tmp_path, "seeds = 1\nsearch = { population = 3, generations = 1 }")
    store, (trial,) = TrialStore(tmp_path, study), study.trials
    outcome = run_trial(pack_brief(trial), "blocks", code_version("blocks"))
    store.save(trial, outcome)
    assert store.load(trial).champion == outcome.champion
    for change in ({"curve": np.zeros(2)}, {"champion": {}}, {"seconds": "<b>"}, {"warnings": [1]}):
        store.save(trial, outcome._replace(**change))
        assert store.load(trial) is None
