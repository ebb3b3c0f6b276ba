import os
import sys
from pathlib import Path

import making
import pytest

from shape_evolution.core.brief.transfer import brief_to_value
from shape_evolution.core.errors import UserError
from shape_evolution.core.kernels.cache import user_cache
from shape_evolution.core.worker.client import Worker


@pytest.fixture
def worker():
    started = Worker([sys.executable], user_cache())
    yield started
    started.close()


def build(worker, genome):
    worker.call("start", brief=brief_to_value(making.brief(length=11)))
    return worker.call("build", genome=genome, generation=None)


def test_it_survives_a_refusal_and_drops_the_answer_to_a_superseded_request(worker):
    with pytest.raises(UserError, match="hits a filled cell"):
        build(worker, "1 1")
    worker.ask("start", brief=brief_to_value(making.brief(length=1)))
    assert build(worker, making.SMALL)["metrics"]["flats"] == 8


def test_it_ends_when_its_parent_does(worker):
    build(worker, making.SMALL)
    worker.process.stdin.close()
    assert worker.process.wait(timeout=30) == 0


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_it_leaves_standard_input_free_and_can_give_way():
    helper = Worker([sys.executable], user_cache(), gives_way=True)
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
    view = {"generation": None, "count": 12, "varied": True, "charted": [], "held": [], "drawn": []}

    def genomes(call, reach):
        site = {"boundaries": [{"box": [[-reach, -30, 0], [reach, 30, 60]]}]}
        frame = worker.call(call, brief=brief_to_value(making.brief(site=site)), view=view)["frame"]
        return frame["crowd"]["genomes"].tolist()

    assert genomes("start", 30) != (narrow := genomes("change_brief", 6))
    assert genomes("change_brief", 30) == genomes("start", 30) != narrow
