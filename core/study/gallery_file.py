"""The file from which Blender shows a study's champions. It may come from a stranger."""

import base64
import json
import math
from pathlib import Path
from typing import Any

from ..errors import UserError, blaming
from ..geometry.mesh_checks import stored_mesh
from ..languages import SPECS
from ..languages.protocol import Caption
from ..storage.files import write_file
from ..storage.packing import compress, expand
from ..storage.stored import read_stored, refusing_damage, require

FORMAT = 1
GALLERY_FILE = "gallery.json"
_MOST_CHAMPIONS = 1000


def write_gallery(folder: Path, gallery: dict[str, Any]) -> None:
    encoded = base64.b64encode(compress(gallery)).decode()
    write_file(folder / GALLERY_FILE, json.dumps({"format": FORMAT, "gallery": encoded}) + "\n")


def read_gallery(chosen: Path) -> bytes:
    """Return the bytes for `open_gallery`, from a study's folder or any file in it."""
    folder = chosen.parent if chosen.is_file() else chosen
    if not (path := folder / GALLERY_FILE).is_file():
        raise UserError(f"{folder} is not a study's folder: it has no {GALLERY_FILE}.")
    with blaming(str(path)), refusing_damage("study"):
        packed = base64.b64decode(read_stored(path, FORMAT, "study")["gallery"], validate=True)
        open_gallery(packed)
    return packed


def open_gallery(packed: bytes) -> dict[str, Any]:
    """Unpack a gallery, and check every value and mesh in it."""
    with refusing_damage("study"):
        gallery: dict[str, Any] = expand(packed)
        if gallery["language"] not in SPECS:
            raise UserError(
                f"The study's language, '{gallery['language']}', comes from a hook that is not "
                "in your hooks folder: add it, and restart Blender."
            )
        if not gallery["champions"]:
            raise UserError("The study has no finished trial: run it again to go on.")
        require(len(gallery["champions"]) <= _MOST_CHAMPIONS, "it has too many champions")
        gallery.update(name=_text(gallery["name"]), western_edge=_number(gallery["western_edge"]))
        for mesh in gallery["meshes"].values():
            stored_mesh(mesh)
        for champion in gallery["champions"]:
            _check_champion(champion)
    return gallery


def _check_champion(champion: dict[str, Any]) -> None:
    """Give each value its type, so that nothing fails once the gallery on show has gone."""
    model, (row, column) = champion["model"], champion["place"]
    champion.update(
        cell=_count(champion["cell"]),
        seed=_count(champion["seed"]),
        place=(_count(row), _count(column)),
        terms=list(map(_text, champion["terms"])),
        captions=[_caption(Caption(*values)) for values in champion["captions"]],
    )
    model.update(
        score=_number(model["score"]),
        genome=_text(model["genome"]),
        unmet=list(map(_text, model["unmet"])),
        metrics={key: _number(value) for key, value in model["metrics"].items()},
    )
    for value in (champion, model):
        x, y, z, turn = map(_number, value.get("origin", [0] * 4))
        value["origin"] = [x, y, z, turn]
    require(isinstance(champion["brief"]["goals"], dict), "its goals are no table")
    stored_mesh(champion["mesh"])
    for mesh in (model["body"], model["trim"], *model["pieces"].values()):
        stored_mesh(mesh, may_be_empty=True)


def _caption(stored: Caption) -> Caption:
    require(stored.lines and (len(stored.at), len(stored.size)) == (3, 2), "a caption has no place")
    at, size = list(map(_number, stored.at)), list(map(_number, stored.size))
    lines = list(map(_text, stored.lines))
    return Caption(lines, at, _number(stored.angle), size, _count(stored.material))


def _text(value: Any) -> str:
    """Return text that Blender accepts: valid Unicode, with no zero."""
    return str(value).encode(errors="replace").decode().replace("\0", " ")


def _number(value: Any) -> Any:
    require(math.isfinite(value), "a figure is not finite")
    return value


def _count(value: Any) -> int:
    require(0 <= value < 2**31, "a count is out of range")
    return int(value)
