"""A brief with its meshes, as one value that can be packed."""

from typing import Any

from ..geometry.mesh import Mesh
from .model import Brief
from .reader import read_brief


def brief_to_value(brief: Brief) -> dict[str, Any]:
    meshes = {name: mesh.as_value() for name, mesh in brief.meshes().items()}
    return {"data": brief.as_data(), "meshes": meshes}


def brief_from_value(value: dict[str, Any]) -> Brief:
    meshes = value["meshes"]
    return read_brief(value["data"], lambda name, _up: Mesh(**meshes[name]), is_stored=True)
