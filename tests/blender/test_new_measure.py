import pytest
from edited_copy import EditedCopy

EVOLVE = """
import json
import bpy, numpy, reference, shape_evolution

shape_evolution.register()
bpy.ops.wm.read_homefile(use_empty=True)
settings = bpy.context.scene.shape_evolution
settings.language, settings.search.population = "houses", 8
settings.houses.goals.girth.use = True
bpy.ops.shape_evolution.evolve(generations=2)
bpy.ops.shape_evolution.keep()
(kept,) = (obj for obj in bpy.data.objects if "genome" in obj and obj.select_get())
plan = numpy.ptp([vertex.co[:2] for vertex in kept.data.vertices], axis=0)
print(json.dumps([kept["metrics"]["girth"], 2 * plan.sum(), reference.render().count("`girth`")]))
shape_evolution.unregister()
"""


def test_a_new_measure_reaches_the_sidebar_and_the_reference(tmp_path):
    (copy := EditedCopy(tmp_path)).add_girth()
    girth, of_the_mesh, listed = copy.answer(EVOLVE)
    assert girth == pytest.approx(of_the_mesh, abs=1e-3) and listed == 6
