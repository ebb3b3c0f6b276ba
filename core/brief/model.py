"""A brief that has passed every check."""

import hashlib
import json
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..errors import UserError
from ..geometry.mesh import Mesh
from ..goals.goal import Goal
from ..languages import HOOK_FAULTS
from ..languages.protocol import LanguageSpec
from ..schema import Settings
from ..site.model import SITE_KEYS, SOLID_KEYS, Site, idle_rules
from ..site.origin import WORLD, Origin
from ..site.roles import SITE_ROLES
from ..site.standing import stray_middle
from ..site.sun_path import clock_warnings
from .search_settings import IDEAS

FORMAT = 1
MOST_GALLERY_MEASURES = 3
_WIDEST_PLOT = 5000  # m
# Stored digests have these lists in this order, even if they are empty. Never add to them: any
# other list is written only if it has entries, so that a new role changes no digest.
_ALWAYS_LISTED = (
    *("suns", "attractors", "repellers", "boundaries", "obstacles", "context", "shade_areas"),
    *("seed_solids", "windows", "gardens", "landmarks", "seeds", "supports", "entrances"),
)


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
    unplaced: Settings = field(default_factory=dict)  # as read, where the site has moved them

    @property
    def origin(self) -> Origin:
        return self.site.origin or WORLD

    @cached_property
    def local_site(self) -> Site:
        """It is the site as the language sees it, whose `viewpoint` leads back to the brief's."""
        is_placed = self.language.is_placed(self.design, self.site)
        return self.site if is_placed else self.site.seen_from(self.origin)

    def as_data(self, with_path_suns: bool = False) -> dict[str, Any]:
        """Return the brief in the file's own keys, with every default filled in."""
        site = self.site if with_path_suns else replace(self.site, suns=self.site.placed_suns)
        keys = (*_ALWAYS_LISTED, *filter(site.entries, SITE_KEYS))
        lists = {key: [entry.as_data() for entry in site.entries(key)] for key in keys}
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
                "suns": lists["suns"],
                **({"sun_path": dict(site.sun_path)} if site.sun_path else {}),
                **({"origin": site.origin.as_data()} if site.origin else {}),
                **({"map": site.map.as_data()} if site.map else {}),
                **({"protect_neighbours": True} if site.protects_neighbours else {}),
                **lists,
            },
        }

    def meshes(self) -> dict[str, Mesh]:
        """Return the meshes that `as_data` refers to, in site coordinates."""
        return {s.entry["mesh"]: s.drawn for s in self.site.shapes if "mesh" in s.entry}

    @cached_property
    def digest(self) -> str:
        """It is equal for two briefs only if all that they say is the same."""
        data = self.as_data()
        if data["search"][IDEAS.key] == IDEAS.default:
            del data["search"][IDEAS.key]  # as in the digests that were stored without it
        return self._digest_of(data)

    @property
    def first_format_digest(self) -> str:
        """A file from before origins, ground, ideas and added settings may hold this digest."""
        data = self.as_data()
        data["site"].pop("origin", None)
        data["site"].pop("map", None)
        del data["search"][IDEAS.key]
        for entry in (entry for key in SOLID_KEYS for entry in data["site"][key]):
            entry.pop("ground", None)
        for key in self.language.added_settings:
            del data["design"][key]
        data["design"] |= self.unplaced
        return self._digest_of(data)

    @cached_property
    def ground_digest(self) -> str:
        """It is a digest of only those parts that decide what a genome builds."""
        data = self.as_data()
        data["site"].pop("map", None)
        return self._digest_of([data["language"], self.shaping_design, data["site"]])

    @property
    def shaping_design(self) -> dict[str, Any]:
        """They are the design settings but a script or a rulebook's name, which shape nothing."""
        script, rulebook = self.language.script, self.language.rulebook
        left_out = (script.key, script.text_key) if script else (rulebook.key,) if rulebook else ()
        return {key: value for key, value in self.design.items() if key not in left_out}

    @property
    def script(self) -> str:
        return self.design[self.language.script.text_key] if self.language.script else ""

    @property
    def lineage(self) -> str:
        return self.language.lineage(self.design)

    def _digest_of(self, data: Any) -> str:
        content = json.dumps([data, [mesh.digest for mesh in self.meshes().values()]])
        return hashlib.sha256(content.encode()).hexdigest()[:16]

    @property
    def has_goals(self) -> bool:
        return any(goal.weight or goal.required for goal in self.goals.values())

    @property
    def idea_count(self) -> int:
        """It is 0 under a published algorithm, or if the designs all have one outline."""
        has_ideas = self.search["algorithm"] != "thesis" and self.language.idea_interval
        return min(self.search[IDEAS.key], self.search["population"]) if has_ideas else 0

    @property
    def has_rules(self) -> bool:
        """It is true if a design does not work at all without some of its goals."""
        return any(self.language.metric(key).enforced_by for key in self.goals)

    def require_goals(self) -> None:
        if not self.has_goals and not self.language.picks_suffice:
            raise UserError(
                "There are no goals to evolve towards: add a goal with a weight other than 0, "
                "or a sun, an attractor or a repeller."
            )

    def notes(self) -> list[str]:
        """Return a sentence for what was decided for the user."""
        site, origin = self.site, self.origin
        if not origin.found:
            return []
        facts = [f"on '{plot.name}'" for plot in site.boundaries[:1]]
        facts.append("at ({:.10g}, {:.10g}, {:.10g})".format(*np.round(origin.at, 2) + 0.0))
        facts += [f"turned {origin.turn:.3g}° to its main edge"] * (abs(origin.turn) >= 0.05)
        facts += [f"on the ground '{s.name}'" for s in site.ground[:1] if s.is_terrain]
        return [f"No origin is set, so one was found {', '.join(facts)}."]

    def warnings(self) -> list[str]:
        """Return a sentence for each thing that is allowed, but is unlikely to be meant."""
        notes = [
            f"Sun '{sun.name}' is below the horizon, so it lights nothing."
            for sun in self.site.suns
            if not sun.is_up
        ]
        if self.site.sun_path and self.site.suns == self.site.placed_suns:
            notes.append("The sun is not up at any time of the sun path, so that lights nothing.")
        for plot in self.site.boundaries:
            if (width := np.ptp(plot.drawn.bounds()[:, :2], axis=0).min()) > _WIDEST_PLOT:
                notes.append(f"The {plot} is {width:,.0f} m across: is it in millimetres?")
        notes += idle_rules(self.site)
        middle = stray_middle(self.site)
        if middle is not None and not self.language.is_placed(self.design, self.site):
            notes.append(
                "Designs grow from the origin, far from what they are to reach: "
                "put the origin (site.origin) near ({:.0f}, {:.0f}).".format(*middle)
            )
        notes += clock_warnings(self.site.sun_path)
        present = self.site.present
        for key, goal in self.goals.items():
            missing = [name for name in self.language.metric(key).needs if name not in present]
            if missing and goal.weight:
                notes.append(f"The goal {key} has no effect, because the site has no {missing[0]}.")
        if present & {"windows", "gardens"} and "suns" not in present:
            notes.append("Windows and gardens have no sun to keep: add a sun, or the sun path.")
        needed = (need for key in self.goals for need in self.language.metric(key).needs)
        read = {*self.language.own_site_keys, *needed}
        for key, role in SITE_ROLES.items():
            if key in present and not (role.is_common or key in read):
                notes.append(f"The site's {key} have no effect on {self.language.label.lower()}.")
        return notes + HOOK_FAULTS + self.language.conflicts(self.goals, self.design)
