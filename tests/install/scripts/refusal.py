"""Runs in a bare bpy: prints what a user is told on installing a zip that cannot work."""

import sys

import bpy

try:
    bpy.ops.extensions.package_install_files(
        filepath=sys.argv[1], repo="user_default", enable_on_install=True
    )
except RuntimeError as error:
    print("told:", " ".join(str(error).split()))
print("is on:", hasattr(bpy.types.Scene, "shape_evolution"), flush=True)
