"""A study's champions in rows, west of the site, each with its settings on a label before it.

The gallery's file is kept in a text block, as a run is, so the .blend needs no folder afterwards.
"""

import hashlib
import math
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix, Vector

from ...core.geometry.mesh import Mesh
from ...core.languages import SPECS
from ...core.schema import Material, figure
from ...core.storage.stored import check_format, refusing_damage
from ...core.study.gallery_file import FORMAT, open_gallery
from ..properties.scene_settings import settings_of
from . import ownership
from .coordinates import design_placement, units_per_metre
from .lettering import with_captions
from .meshes import material_for, new_mesh

CARD = "shape_evolution_study"  # on a champion and its label: what the sidebar says of it
_LABEL_TILT = Matrix.Rotation(math.radians(40), 4, "X")  # like a lectern
_INK = Material("study_label", "Study Label", (1.0, 0.75, 0.3))
_FURTHEST = 300.0  # m: in a model of a whole city, the gallery must still be in sight
_LETTER = 0.45  # a letter's width, in sizes
_LEAST_LETTERS = 18  # across a place, so that a short label is not huge


def load(scene: bpy.types.Scene, packed: bytes) -> None:
    """Show a packed gallery in place of the study on show."""
    gallery = open_gallery(packed)
    clear(scene)
    text = settings_of(scene).study_text = bpy.data.texts.new("Shape Evolution Study")
    text.write("Shape Evolution stores a study's champions in this text's custom properties.\n")
    text["gallery"], text["id"] = packed, hashlib.sha256(packed).hexdigest()[:16]
    text["format"], text["title"] = FORMAT, gallery["name"]
    _add_rows(scene, gallery, text["id"])


def clear(scene: bpy.types.Scene) -> None:
    settings = settings_of(scene)
    for entry in settings.study_objects:
        ownership.release(scene, entry, "study")
    settings.study_objects.clear()
    text, settings.study_text = settings.study_text, None
    if text and not any(settings_of(other).study_text == text for other in bpy.data.scenes):
        bpy.data.texts.remove(text)
    home = settings.study_collection
    if home and not home.objects and not home.children:
        bpy.data.collections.remove(home)


def objects(scene: bpy.types.Scene) -> list[Any]:
    listed = (entry.object for entry in settings_of(scene).study_objects)
    return [obj for obj in listed if obj and obj.name in scene.objects]


def chosen(context: Any) -> Any:
    """Return the active object, if it is a selected champion or label of the study on show."""
    obj, text = context.view_layer.objects.active, settings_of(context.scene).study_text
    is_studied = obj and text and CARD in obj and obj[CARD]["study"] == text.get("id")
    return obj if is_studied and obj.select_get() else None


def champion_of(scene: bpy.types.Scene, obj: Any) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the gallery, and its entry for a chosen object."""
    text = settings_of(scene).study_text
    check_format(text.get("format"), FORMAT, "study")
    with refusing_damage("study"):
        gallery = open_gallery(text["gallery"])
        return gallery, gallery["champions"][obj[CARD]["index"]]


def _add_rows(scene: bpy.types.Scene, gallery: dict[str, Any], study_id: str) -> None:
    champions, language = gallery["champions"], SPECS[gallery["language"]]
    meshes = [Mesh(**champion["mesh"]) for champion in champions]
    boxes = np.array([mesh.bounds() for mesh in meshes])
    width, depth, height = (boxes[:, 1] - boxes[:, 0]).max(axis=0).tolist()
    labels = list(map(_label_lines, champions))
    pitch = 1.25 * max(width, depth, height, 1e-3)
    letters = max(_LEAST_LETTERS, *(len(line) for lines in labels for line in lines))
    size = 0.9 * pitch / (_LETTER * letters)
    label_depth = size * (max(map(len, labels)) + 0.5)
    # From a bird's eye, a design hides a little more ground behind it than it is high.
    row_pitch = depth + 1.3 * height + label_depth + size
    last_row, last_column = np.max([champion["place"] for champion in champions], axis=0).tolist()
    east = max(gallery["western_edge"], -_FURTHEST) - pitch
    scale, on_site = units_per_metre(scene), design_placement(scene, champions[0]["origin"])

    for index, champion in enumerate(champions):
        (row, column), box = champion["place"], boxes[index]
        spot = Vector((east - (last_column - column) * pitch, (last_row / 2 - row) * row_pitch, 0))
        name = f"Cell {champion['cell']:02} Seed {champion['seed']}"
        captioned = with_captions(meshes[index], champion["captions"])
        shape = new_mesh(name, language.materials, captioned, scale)
        label = _label(f"{name} Label", labels[index], size * scale)
        card = {"study": study_id, "index": index, **_card(gallery["language"], champion)}
        # Fronts in line, each just behind its label.
        for data, offset, tilt in (
            (shape, (-box[:, 0].mean(), -depth / 2 - box[0, 1], 0), Matrix.Identity(4)),
            (label, (0, -depth / 2 - label_depth, 0), _LABEL_TILT),
        ):
            obj = ownership.new_object(scene, "study", data.name, data)
            obj[CARD] = card
            position = (spot + Vector(offset)) * scale
            obj.matrix_world = on_site @ Matrix.Translation(position) @ tilt
            settings_of(scene).study_objects.add().object = obj
            ownership.claim(obj)


def _label_lines(champion: dict[str, Any]) -> list[str]:
    model = champion["model"]
    terms = [term if len(term) <= 40 else f"{term[:37]}..." for term in champion["terms"]]
    unmet = ["misses a required goal"] if model["unmet"] else []
    return [*terms, f"seed {champion['seed']}, score {model['score']:.3f}", *unmet]


def _label(name: str, lines: list[str], size: float) -> Any:
    curve: Any = bpy.data.curves.new(name, "FONT")
    curve.body, curve.size, curve.resolution_u = "\n".join(lines), size, 3
    curve.align_x, curve.align_y, curve.offset = "CENTER", "BOTTOM", 0.012 * size
    curve.materials.append(material_for(_INK))
    return curve


def _card(language: str, champion: dict[str, Any]) -> dict[str, Any]:
    model, goals = champion["model"], champion["brief"]["goals"]
    metrics = [m for m in SPECS[language].metrics if m.key in goals and m.key in model["metrics"]]
    return {
        "title": ", ".join([*champion["terms"], f"seed {champion['seed']}"]),
        "figures": {
            "Score": f"{model['score']:.3f}",
            **{m.label: figure(model["metrics"][m.key], m.unit) for m in metrics},
        },
    }
