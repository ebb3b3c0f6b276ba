"""Runs in a bare bpy: installs the zips that it is given, then imports a town and evolves on it."""

import os
import sys
import traceback

import bpy

try:
    for archive in sys.argv[1:]:
        bpy.ops.extensions.package_install_files(
            filepath=archive, repo="user_default", enable_on_install=True
        )
    assert not {"pyproj", "shapefile", "shapely"} & sys.modules.keys()
    ops = bpy.ops.shape_evolution
    bpy.ops.wm.read_homefile(use_empty=True)
    ops.import_sample_town()
    ops.pick_plot(location=bpy.data.objects["Old depot"].location.xy)
    ops.evolve(generations=2)
    ops.keep()
    print("latitude", round(bpy.context.scene.shape_evolution.sun_path.latitude, 2))
    print("has flats:", bpy.context.object["metrics"]["flats"] > 0)
    print("shapely", sys.modules["shapely"].__version__)
except Exception:
    traceback.print_exc()
sys.stdout.flush()
os._exit(0)
