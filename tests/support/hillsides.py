"""Sites that are turned, sloping and far away, with their ground as a formula to check against."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from shape_evolution.core.brief.files import parse
from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.geometry.mesh import Mesh

STARTERS = Path(__file__).parents[2] / "presets" / "starters"
LANGUAGES = ("blocks", "surfaces", "forms", "houses", "plans", "carving")
AWKWARD = ((-30, -20), (32, -20), (27, 8), (4, 11), (0, 27), (-26, 22))


@dataclass
class Hillside:
    at: tuple = (150.0, -90.0, 60.0)
    turn: float = 27.0
    slope: tuple = (0.06, 0.11)
    swell: float = 0.4
    corners: tuple = AWKWARD

    def to_world(self, points):
        cosine, sine = math.cos(math.radians(self.turn)), math.sin(math.radians(self.turn))
        return np.array(points, float) @ [[cosine, sine], [-sine, cosine]] + self.at[:2]

    def level(self, points):
        x, y = np.moveaxis(np.asarray(points)[..., :2] - self.at[:2], -1, 0)
        swell = self.swell * np.sin(x / 11) * np.cos(y / 13)
        return self.at[2] + self.slope[0] * x + self.slope[1] * y + swell

    @property
    def outline(self):
        return self.to_world(self.corners)

    def ground(self, half=70, count=57):
        steps = np.linspace(-half, half, count)
        plan = np.stack(np.meshgrid(steps, steps), axis=2).reshape(-1, 2) + self.at[:2]
        firsts = [row * count + n for row in range(count - 1) for n in range(count - 1)]
        quads = np.add.outer(firsts, [0, 1, count + 1, count])
        return Mesh.from_quads(np.column_stack([plan, self.level(plan)]), quads)

    def brief(self, starter, site=(), meshes=(), **search):
        """A language's settings as the sidebar starts them, on this site."""
        data = parse(STARTERS / f"{starter}.toml")
        data["search"] = data.get("search", {}) | search
        data["site"] = {
            "boundaries": [{"name": "Plot", "outline": self.outline.tolist()}],
            "context": [{"name": "Hill", "mesh": "hill"}],
            **dict(site),
        }
        known = {"hill": self.ground(), **dict(meshes)}
        return read_brief(data, lambda name, _up: known[name])
