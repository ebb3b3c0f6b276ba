"""What the user can do with picks: the selected objects that carry a genome."""

from typing import Any

import bpy
from bpy_extras.io_utils import ImportHelper

from ...core.errors import UserError, suggest
from ...core.storage.run_store import read_run
from ..properties.declared import property_for
from ..properties.scene_settings import settings_of
from ..properties.view import COPIES, SCORE, WILDNESS, genome_property
from ..scene import runs
from .base import RunOperator, pause
from .paths import path_to_read
from .runs import RUN_FILES_ONLY

_ARGUMENT = {"SKIP_SAVE"}
_BROOD_WITHOUT_GALLERY = 12


def picks(context: Any) -> list[str]:
    """In order of name, so that the children do not depend on the order of the clicks."""
    # A click on a kept design's window or flat means the design.
    selected = [
        obj if "genome" in obj else obj.parent for obj in context.view_layer.objects.selected
    ]
    carriers = sorted(
        {obj for obj in selected if obj and "genome" in obj}, key=lambda obj: obj.name
    )
    return [str(obj["genome"]) for obj in carriers]


def _required_picks(context: Any) -> list[str]:
    if not (genomes := picks(context)):
        raise UserError("No design is picked: click one in the viewport, and shift-click for more.")
    return genomes


def _clear_property(tooltip: str) -> Any:
    return bpy.props.BoolProperty(name="Clear", description=tooltip, options={"SKIP_SAVE"})


class Breed(RunOperator):
    """Fill the gallery with children of the selected designs, which stay in it themselves"""

    bl_idname = "shape_evolution.breed"
    bl_label = "Breed"
    __annotations__ = {"wildness": property_for(WILDNESS, _ARGUMENT)}

    def act(self, context: Any) -> None:
        settings, genomes = settings_of(context.scene), _required_picks(context)
        pause(context)
        wildness = self.given("wildness", settings.steering.wildness)
        count = settings.gallery.size or _BROOD_WITHOUT_GALLERY
        self.intervene(context, "breed", genomes=genomes, wildness=wildness, count=count)


class Favour(RunOperator):
    """Make likeness to the selected designs count beside the goals, from now on"""

    bl_idname = "shape_evolution.favour"
    bl_label = "Favour"
    __annotations__ = {"clear": _clear_property("Let the goals alone count again")}

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return "Let the goals alone count again" if properties.clear else str(cls.__doc__)

    def act(self, context: Any) -> None:
        self.intervene(
            context, "favour", genomes=[] if self.properties.clear else _required_picks(context)
        )


class ScoreByHand(RunOperator):
    """Give the selected designs this score, in place of the one that the goals give them"""

    bl_idname = "shape_evolution.score_by_hand"
    bl_label = "Score by Hand"
    __annotations__ = {
        "score": property_for(SCORE, _ARGUMENT),
        "clear": _clear_property("Let the goals score the selected designs again"),
    }

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return (
            "Let the goals score the selected designs again"
            if properties.clear
            else str(cls.__doc__)
        )

    def act(self, context: Any) -> None:
        score = self.given("score", settings_of(context.scene).steering.score)
        genomes = _required_picks(context)
        self.intervene(
            context,
            "score_by_hand",
            genomes=genomes,
            score=None if self.properties.clear else score,
        )


class Inject(RunOperator):
    """Add the selected design, such as a kept one, or a pasted genome to the run, to breed from"""

    bl_idname = "shape_evolution.inject"
    bl_label = "Add to Run"
    __annotations__ = {
        "genome": genome_property(_ARGUMENT),
        "copies": property_for(COPIES, _ARGUMENT),
    }

    def act(self, context: Any) -> None:
        steering = settings_of(context.scene).steering
        typed = self.given("genome", steering.genome).strip()
        if not (genomes := [typed] if typed else picks(context)):
            raise UserError("There is nothing to put in: type a genome, or select a kept design.")
        self.intervene(
            context, "inject", genomes=genomes, copies=self.given("copies", steering.copies)
        )


class MixRun(RunOperator):
    """Give half of the population to this run's best designs"""

    bl_idname = "shape_evolution.mix_run"
    bl_label = "Borrow from Run"
    __annotations__ = {
        "run": bpy.props.StringProperty(name="Run", description="The other run's name")
    }

    def act(self, context: Any) -> None:
        listed, name = settings_of(context.scene).runs, self.properties.run
        if name not in listed or listed[name].text is None:
            raise UserError(f"There is no run '{name}': {suggest(name, listed.keys())}")
        self.intervene(context, "mix", other=runs.read_parts(listed[name].text))


class MixFolder(RunOperator, ImportHelper):  # type: ignore[misc]
    """Give half of the population to the best designs of a run folder"""

    bl_idname = "shape_evolution.mix_folder"
    bl_label = "Borrow from Folder"
    __annotations__ = RUN_FILES_ONLY

    def act(self, context: Any) -> None:
        self.intervene(context, "mix", other=read_run(path_to_read(self.properties.filepath)))


CLASSES = (Breed, Favour, ScoreByHand, Inject, MixRun, MixFolder)
