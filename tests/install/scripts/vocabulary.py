"""Runs in any bpy: writes the names that a panel may use, and the libraries beside it, as JSON."""

import json
import sys
from importlib.metadata import distributions
from pathlib import Path

import bpy

functions = bpy.types.UILayout.bl_rna.functions
found = {
    "icons": functions["label"].parameters["icon"].enum_items.keys(),
    "layout": {function.identifier: function.parameters.keys() for function in functions},
    "requirements": [line for package in distributions() for line in package.requires or ()],
    "validator": str(next(Path(bpy.utils.resource_path("LOCAL")).rglob("blender_ext.py"))),
}
Path(sys.argv[1]).write_text(json.dumps(found))
