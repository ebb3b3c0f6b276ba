import pytest
from needs import need_bpy

import shape_evolution

bpy = need_bpy()


@pytest.fixture(scope="module", autouse=True)
def add_on():
    shape_evolution.register()
    yield
    shape_evolution.unregister()


@pytest.fixture(autouse=True)
def scene(add_on):
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.context.scene.shape_evolution.search.population = 40
    return bpy.context.scene
