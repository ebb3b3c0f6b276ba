import os
import sys
from dataclasses import replace
from pathlib import Path

import making
import pytest

from shape_evolution.core.errors import EntryRef, UserError
from shape_evolution.core.kernels.cache import user_cache
from shape_evolution.core.search import revisiting
from shape_evolution.core.site.entries import Seed
from shape_evolution.core.worker import answers, pipe, requests
from shape_evolution.core.worker.client import Worker

pytestmark = pytest.mark.slow


@pytest.fixture
def worker():
    started = Worker([sys.executable], user_cache())
    yield started
    started.close()


def build(worker, genome):
    worker.call(requests.Start(making.brief(length=11)))
    return worker.call(requests.Build({"genome": genome, "generation": None}))


def test_it_survives_a_refusal_and_drops_the_answer_to_a_superseded_request(worker):
    with pytest.raises(UserError, match="hits a filled cell"):
        build(worker, "1 1")
    worker.send(requests.Start(making.brief(length=1)))
    assert build(worker, making.SMALL)["metrics"]["flats"] == 8


def test_it_ends_when_its_parent_does(worker):
    build(worker, making.SMALL)
    worker.process.stdin.close()
    assert worker.process.wait(timeout=30) == 0


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_it_leaves_standard_input_free_and_can_give_way():
    helper = Worker([sys.executable], user_cache(), low_priority=True)
    try:
        build(helper, making.SMALL)
        assert Path(f"/proc/{helper.process.pid}/fd/0").readlink() == Path(os.devnull)
        assert os.getpriority(os.PRIO_PROCESS, helper.process.pid) == min(os.nice(0) + 10, 19)
    finally:
        helper.close()


def test_its_death_is_one_sentence(worker):
    worker.process.kill()
    with pytest.raises(UserError, match="worker process stopped unexpectedly"):
        build(worker, making.SMALL)


def test_a_wall_dragged_in_and_out_again_leaves_the_designs_as_they_were(worker):
    view = requests.View(generation=None, size=12, varied=True, charted=[], held=[], drawn=[])

    def genomes(kind, reach):
        site = {"boundaries": [{"box": [[-reach, -30, 0], [reach, 30, 60]]}]}
        worker.send(kind(making.brief(site=site)), view)
        while (reply := worker.poll(patience=1.0)) is None:
            pass
        return reply.snapshot["crowd"]["genomes"].tolist()

    assert genomes(requests.Start, 30) != (narrow := genomes(requests.ChangeBrief, 6))
    assert genomes(requests.ChangeBrief, 30) == genomes(requests.Start, 30) != narrow


@pytest.mark.parametrize("seconds", [0.0, 3600.0])
def test_an_edit_overtakes_the_generations_under_way_and_no_part_of_the_run_is_lost(
    worker, seconds
):
    view, held = requests.View(None, 4, True, [], [], []), {}

    def hold(request):
        worker.send(request, view)
        while (reply := worker.poll(patience=1.0)) is None:
            pass
        return {name: part or held[name] for name, part in reply.parts.items()}, reply.snapshot

    held, _ = hold(requests.Start(brief := making.brief(search={"generations": 10**6})))
    worker.send(requests.Advance(seconds), view)
    # The short one is answered by now, and that answer is dropped. The long one is cut short.
    assert pipe.is_ready(worker.process.stdout, 30 if seconds == 0 else 1) == (seconds == 0)
    held, shown = hold(requests.ChangeBrief(replace(brief, name="Renamed")))
    reopened = revisiting.reopen(held, 1)
    assert (reopened.run.generation, reopened.brief.name) == (shown["generation"], "Renamed")
    assert len(reopened.journal.statistics) == shown["generation"] + 1 > 1


def test_a_brief_crosses_the_pipe_both_ways_with_its_meshes(worker):
    brief = making.preset("city_site", population=4)
    worker.call(requests.Start(brief))
    assert brief.meshes() and worker.call(requests.GetBrief()).digest == brief.digest


def test_what_is_sent_has_the_keys_that_its_type_declares(worker):
    def assert_fits(value, kind):
        assert kind.__required_keys__ <= value.keys() <= kind.__annotations__.keys()

    worker.call(requests.Start(making.brief()))
    worker.send(requests.Show(), requests.View(None, 2, True, [], [], []))
    while (reply := worker.poll(patience=1.0)) is None:
        pass
    assert_fits(reply.snapshot, answers.Snapshot)
    assert_fits(reply.snapshot["crowd"], answers.Crowd)
    assert_fits(reply.snapshot["designs"][0], answers.ShownDesign)
    assert_fits(build(worker, making.SMALL), answers.BuiltModel)
    squares = making.preset("squares")
    assert_fits(worker.call(requests.Grow(squares, step=1)), answers.Growth)
    assert_fits(worker.call(requests.BuildScript(squares, step=1)), answers.BuiltModel)


def test_a_refusal_keeps_the_site_entries_that_it_is_about(worker):
    brief = making.preset("squares")
    shape = {"outline": ((0, 0, 0), (4, 0, 0), (0, 4, 0)), "masses": (1, 1, 1)}
    seeds = Seed(name="Left", **shape), Seed(name="Right", **shape)
    with pytest.raises(UserError, match="'Left' and 'Right'") as refusal:
        worker.call(requests.Start(replace(brief, site=replace(brief.site, seeds=seeds))))
    assert refusal.value.about == (EntryRef("seeds", 0, "Left"), EntryRef("seeds", 1, "Right"))
    assert refusal.value.about[1].name == "Right"
