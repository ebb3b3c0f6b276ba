"""The file from which Blender shows a study's champions. It may come from a stranger."""

import base64
import json
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import UserError, blaming
from ..files import read_text, write_file
from ..geometry.mesh import Mesh
from ..languages import SPECS
from ..languages.protocol import Caption
from ..packing import compress, expand

FORMAT = 1
GALLERY_FILE = "gallery.json"


def write_gallery(folder: Path, gallery: dict[str, Any]) -> None:
    encoded = base64.b64encode(compress(gallery)).decode()
    write_file(folder / GALLERY_FILE, json.dumps({"format": FORMAT, "gallery": encoded}) + "\n")


def read_gallery(chosen: Path) -> bytes:
    """From a study's folder or any file in it, the bytes for `open_gallery`."""
    folder = chosen.parent if chosen.is_file() else chosen
    if not (path := folder / GALLERY_FILE).is_file():
        raise UserError(f"{folder} is not a study's folder: it has no {GALLERY_FILE}.")
    text = read_text(path)
    with blaming(str(path)):
        try:
            stored = json.loads(text)
            if stored["format"] > FORMAT:
                raise UserError(
                    f"The study has format {stored['format']}, and this version reads format "
                    f"{FORMAT}: update Shape Evolution."
                )
            packed = base64.b64decode(stored["gallery"], validate=True)
        except (ValueError, LookupError, TypeError) as error:
            raise _damaged() from error
        open_gallery(packed)
    return packed


def open_gallery(packed: bytes) -> dict[str, Any]:
    try:
        gallery = expand(packed)
        if gallery["language"] not in SPECS:
            raise UserError(
                f"The study's language, '{gallery['language']}', comes from a hook that is not "
                "in your hooks folder: add it, and restart Blender."
            )
        if not gallery["champions"]:
            raise UserError("The study has no finished trial: run it again to go on.")
        gallery.update(name=str(gallery["name"]), western_edge=float(gallery["western_edge"]))
        for mesh in gallery["meshes"].values():
            _check_mesh(Mesh(**mesh))
        for champion in gallery["champions"]:
            _check_champion(champion)
    except (ValueError, LookupError, TypeError, AttributeError, zlib.error) as error:
        raise _damaged() from error
    return gallery


def _damaged() -> UserError:
    return UserError("The gallery is damaged: run the study again, which writes it afresh.")


def _check_champion(champion: dict[str, Any]) -> None:
    model, (row, column) = champion["model"], champion["place"]
    champion.update(
        cell=int(champion["cell"]),
        seed=int(champion["seed"]),
        place=(int(row), int(column)),
        terms=list(map(str, champion["terms"])),
        captions=[Caption(*values) for values in champion["captions"]],
    )
    model.update(score=float(model["score"]), unmet=list(model["unmet"]))
    if not all(isinstance(table, dict) for table in (model["metrics"], champion["brief"]["goals"])):
        raise TypeError("its figures are no table")
    for mesh in (champion["mesh"], model["body"], model["trim"], *model["pieces"].values()):
        _check_mesh(Mesh(**mesh))


def _check_mesh(mesh: Mesh) -> None:
    """Blender trusts these arrays, and crashes on a corner that is out of range."""
    is_sound = (
        mesh.vertices.shape[1:] == (3,)
        and np.isfinite(mesh.vertices).all()
        and mesh.corners.ndim == mesh.starts.ndim == 1
        and mesh.corners.dtype.kind == mesh.starts.dtype.kind == "i"
        and ((mesh.corners >= 0) & (mesh.corners < len(mesh.vertices))).all()
        and (mesh.starts[0], mesh.starts[-1]) == (0, len(mesh.corners))
        and (np.diff(mesh.starts.astype(np.int64)) >= 3).all()
        and all(values.shape == (mesh.face_count,) for values in mesh.labels.values())
    )
    if not is_sound:
        raise ValueError("a mesh is unsound")
