"""An awkward plot, turned, far out and up a hill: every language, by one click on Evolve."""

import bpy
import numpy as np
from hillside_scene import draw_hillside, ground_level

ops = bpy.ops.shape_evolution


def play(user):
    bpy.data.batch_remove([*bpy.data.objects, *bpy.data.meshes])
    draw_hillside()
    yield from user.open_sidebar()
    settings = user.window.scene.shape_evolution
    for language in ("blocks", "surfaces", "forms", "houses", "plans", "carving"):
        with user.in_viewport():
            ops.choose_language(language=language)
        settings.search.generations = 3
        yield from user.rest()
        yield from user.click_evolve()
        yield from user.wait_until(lambda: user.snapshot and not user.is_evolving, language, 400)
        assert not user.session.notice and settings.origin is None
        assert "found on 'Plot'" in user.snapshot["notes"][0]
        champion = settings.shown[0].object
        points = np.array([champion.matrix_world @ vertex.co for vertex in champion.data.vertices])
        assert -0.6 < (points[:, 2] - ground_level(*points[:, :2].T)).min() < 0.1
        x, y = user.on_screen(champion.location)
        view = user.region("WINDOW")
        assert view.x < x < user.region("UI").x and view.y < y < view.y + view.height
