"""A language's designs in the brief's coordinates, where the language has its own."""

from typing import Any

import numpy as np

from ..geometry.mesh import Mesh, merge
from ..memo import memoised
from ..schema import Genome
from ..site.model import Site
from ..site.trespass import Bulk, trespasses
from .protocol import HasOwnBulk, HasOwnSkin, Language, LanguageSpec, Model, NamesFeatures


class OnSite:
    def __init__(self, spec: LanguageSpec, language: Language, site: Site) -> None:
        """Wrap a language, with the site that it was opened on."""
        self._spec, self._language, self.site = spec, language, site
        self._checked: tuple[bytes, list[str]] = (b"", [])
        # Both choosing the gallery and labelling it ask for them.
        self.features = memoised(self._features, np.ndarray.tobytes, size=128)

    def build(self, genome: Genome) -> Model:
        return self.placed(self._language.build(genome))

    def details(self, genome: Genome) -> dict[str, Any]:
        details, viewpoint = self._language.details(genome), self.site.viewpoint
        is_moved = viewpoint.is_moved
        return viewpoint.with_places(details, self._spec.place_keys) if is_moved else details

    def skin(self, genome: Genome) -> Mesh:
        """Return the design's outside in the coordinates of `site`, for the measures."""
        if isinstance(self._language, HasOwnSkin):
            return self._language.skin(genome)
        return self._language.build(genome).body

    def _features(self, genome: Genome) -> tuple[str, ...]:
        """Return the language's words for what is to be seen in the design, if it has any."""
        return self._language.features(genome) if isinstance(self._language, NamesFeatures) else ()

    def exported(self, model: Model) -> Mesh:
        """Return the body, with its plinth if the brief has ground for it to stand on."""
        return merge([model.body, model.plinth]) if self.site.ground else model.body

    def trespasses(self, genome: Genome) -> list[str]:
        """Return a warning for each solid that it crosses. The last answer is kept, for redraws."""
        if self.site.solids and genome.tobytes() != self._checked[0]:
            self._checked = genome.tobytes(), trespasses(self._bulk(genome), self.site)
        return self._checked[1]

    def _bulk(self, genome: Genome) -> Bulk:
        if isinstance(self._language, HasOwnBulk):
            return self._language.bulk(genome)
        model = self._language.build(genome)
        return Bulk(model.body, feet=model.plinth.vertices)

    def placed(self, model: Model) -> Model:
        viewpoint = self.site.viewpoint
        return model.transformed(viewpoint.matrix()) if viewpoint.is_moved else model
