"""What a machine may lack. A test that needs it is skipped with the reason, except in CI."""

import importlib
import os

import pytest


def lacking(what):
    if os.environ.get("CI"):
        pytest.fail(f"needs {what}")
    pytest.skip(f"needs {what}", allow_module_level=True)


def need_bpy():
    try:
        return importlib.import_module("bpy")
    except ImportError as error:
        lacking(f"Blender's Python module, which exists for Python 3.11 and 3.13 ({error})")
