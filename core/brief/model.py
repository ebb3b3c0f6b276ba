"""A brief that has passed every check."""

import hashlib
import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..errors import UserError
from ..geometry.mesh import Mesh
from ..goals.goal import Goal
from ..languages.protocol import LanguageSpec
from ..schema import Settings
from ..site.model import Site

FORMAT = 1
MOST_GALLERY_MEASURES = 3


@dataclass(frozen=True, eq=False)
class Brief:
    name: str
    description: str
    study: bool  # it reproduces a published experiment
    language: LanguageSpec
    design: Settings
    search: Settings
    goals: dict[str, Goal]
    site: Site
    gallery_measures: tuple[str, ...]  # the metrics that sort designs into kinds

    def as_data(self) -> dict[str, Any]:
        """The brief in the file's own keys, with every default filled in."""
        site = self.site
        return {
            "format": FORMAT,
            "name": self.name,
            "description": self.description,
            "study": self.study,
            "language": self.language.key,
            "design": dict(self.design),
            "search": dict(self.search),
            "goals": {key: goal.as_entry() for key, goal in self.goals.items()},
            "gallery": {"measures": list(self.gallery_measures)},
            "site": {
                "suns": [
                    {"name": sun.name, "towards": list(sun.towards), "hours": sun.hours}
                    for sun in site.suns
                ],
                **{
                    key: [
                        {"name": point.name, "at": list(point.at), "strength": point.strength}
                        for point in points
                    ]
                    for key, points in (
                        ("attractors", site.attractors),
                        ("repellers", site.repellers),
                    )
                },
                "boundaries": [dict(solid.entry) for solid in site.boundaries],
                "obstacles": [dict(solid.entry) for solid in site.obstacles],
                "context": [dict(solid.entry) for solid in site.context],
            },
        }

    def meshes(self) -> dict[str, Mesh]:
        """The meshes that `as_data` refers to, in site coordinates."""
        return {s.entry["mesh"]: s.drawn for s in self.site.solids if "mesh" in s.entry}

    @cached_property
    def digest(self) -> str:
        """Equal for two briefs only if all that they say is the same."""
        return self._digest_of(self.as_data())

    @cached_property
    def ground_digest(self) -> str:
        """The same for the parts of a brief that decide what a genome builds."""
        data = self.as_data()
        return self._digest_of([data["language"], data["design"], data["site"]])

    def _digest_of(self, data: Any) -> str:
        content = json.dumps([data, [mesh.digest for mesh in self.meshes().values()]])
        return hashlib.sha256(content.encode()).hexdigest()[:16]

    def require_goals(self) -> None:
        if not any(goal.weight or goal.required for goal in self.goals.values()):
            raise UserError(
                "There are no goals to evolve towards: add a goal with a weight other than 0, "
                "or a sun, an attractor or a repeller."
            )

    def warnings(self) -> list[str]:
        """What is allowed, but is unlikely to be meant."""
        notes = [
            f"Sun '{sun.name}' is below the horizon, so it lights nothing."
            for sun in self.site.suns
            if not sun.is_up
        ]
        for key, goal in self.goals.items():
            needs = self.language.metric(key).needs
            if needs and goal.weight and not getattr(self.site, needs):
                notes.append(f"The goal {key} has no effect, because the site has no {needs}.")
        return notes + self.language.conflicts(self.goals, self.design)
