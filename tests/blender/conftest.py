import pytest
from needs import need_bpy

import shape_evolution


def pytest_collect_file():
    need_bpy()


@pytest.fixture(scope="module", autouse=True)
def add_on():
    shape_evolution.register()
    yield
    shape_evolution.unregister()


@pytest.fixture(autouse=True)
def scene(add_on):
    bpy = need_bpy()
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.context.scene.shape_evolution.search.population = 40
    return bpy.context.scene
