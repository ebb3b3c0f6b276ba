"""What the user can do with picks: the selected objects that carry a genome."""

from typing import Any

from bpy_extras.io_utils import ImportHelper

from ...core.errors import UserError, suggest
from ...core.storage.run_store import RUN_FILE, UNFINISHED_FILE, read_run
from ...core.worker import requests
from ..properties.declared import argument, field, property_for
from ..properties.scene_settings import settings_of
from ..properties.view import COPIES, GENOME, SCORE, WILDNESS
from ..scene import runs
from ..scene.runs import read_snapshot
from ..session import session
from .base import RunOperator
from .paths import file_properties, path_to_read
from .selection import picks

_ARGUMENT = {"SKIP_SAVE"}
_BROOD_WITHOUT_GALLERY = 12


def _required_picks(context: Any) -> list[str]:
    if not (genomes := picks(context)):
        raise UserError("No design is picked: click one in the viewport, and shift-click for more.")
    return genomes


def _gallery(context: Any) -> list[str] | None:
    """Return the genomes that the user chose among."""
    snapshot = read_snapshot(context.scene)
    return [design["genome"] for design in snapshot["designs"][1:]] if snapshot else None


class _Clearable(RunOperator):
    """With the argument `clear` it takes its effect back, and has that argument's tooltip."""

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        clearing = cls.__annotations__["clear"].keywords["description"]
        return str(clearing if properties.clear else cls.__doc__)


class Breed(RunOperator):
    """Fill the gallery with children of the selected designs, and learn your taste from them"""

    __annotations__ = {"wildness": property_for(WILDNESS, _ARGUMENT)}

    def act(self, context: Any) -> None:
        settings, genomes = settings_of(context.scene), _required_picks(context)
        shown = _gallery(context)  # before the pause brings one that the user has not seen
        session.pause(context.scene)
        wildness = self.given("wildness", settings.steering.wildness)
        count = settings.gallery.size or _BROOD_WITHOUT_GALLERY
        self.steer(context, requests.Breed(genomes, wildness, count, shown))


class Favour(_Clearable):
    """Make likeness to the selected designs count beside the goals, from now on"""

    __annotations__ = {"clear": argument("Clear", "Let the goals alone count again", False)}

    def act(self, context: Any) -> None:
        genomes = [] if self.properties.clear else _required_picks(context)
        self.steer(context, requests.Favour(genomes, _gallery(context)))


class ForgetTaste(RunOperator):
    """Clear what has been learnt from your picks, so that it sways neither Breed nor the score"""

    def act(self, context: Any) -> None:
        self.steer(context, requests.ForgetTaste())


class ScoreByHand(_Clearable):
    """Give the selected designs this score, in place of the one that the goals give them"""

    bl_label = "Score by Hand"
    __annotations__ = {
        "score": property_for(SCORE, _ARGUMENT),
        "clear": argument("Clear", "Let the goals score the selected designs again", False),
    }

    def act(self, context: Any) -> None:
        score = self.given("score", settings_of(context.scene).steering.score)
        genomes = _required_picks(context)
        self.steer(context, requests.ScoreByHand(genomes, None if self.properties.clear else score))


class Inject(RunOperator):
    """Add the selected design, such as a kept one, or a pasted genome to the run, to breed from"""

    bl_label = "Add to Run"
    __annotations__ = {
        setting.key: property_for(setting, _ARGUMENT) for setting in (GENOME, COPIES)
    }

    def act(self, context: Any) -> None:
        steering = settings_of(context.scene).steering
        typed = self.given("genome", steering.genome).strip()
        if not (genomes := [typed] if typed else picks(context)):
            raise UserError("There is nothing to put in: type a genome, or select a kept design.")
        self.steer(context, requests.Inject(genomes, self.given("copies", steering.copies)))


class MixRun(RunOperator):
    """Give half of the population to this run's best designs"""

    bl_label = "Borrow from Run"
    __annotations__ = {"run": field("Run", "The other run's name", "")}

    def act(self, context: Any) -> None:
        listed, name = settings_of(context.scene).runs, self.properties.run
        if name not in listed or listed[name].text is None:
            raise UserError(f"There is no run '{name}': {suggest(name, listed.keys())}")
        self.steer(context, requests.Mix(runs.read_parts(listed[name].text)))


class MixFolder(RunOperator, ImportHelper):  # type: ignore[misc]
    """Give half of the population to the best designs of a run folder"""

    bl_label = "Borrow from Folder"
    __annotations__ = file_properties(RUN_FILE, UNFINISHED_FILE)

    def act(self, context: Any) -> None:
        self.steer(context, requests.Mix(read_run(path_to_read(self.properties.filepath))))
