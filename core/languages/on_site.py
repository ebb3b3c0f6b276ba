"""A language's designs in the brief's coordinates, where the language has its own."""

from typing import Any

from ..geometry.mesh import Mesh, merge
from ..schema import Array
from ..site.model import Site
from ..site.trespass import Bulk, trespasses
from .protocol import HasOwnBulk, Language, LanguageSpec, Model, Performance


class OnSite:
    def __init__(self, spec: LanguageSpec, language: Language, site: Site) -> None:
        """`site` is the one that the language was opened on."""
        self._spec, self._language, self._site = spec, language, site
        self._checked: tuple[bytes, list[str]] = (b"", [])

    def build(self, genome: Array) -> Model:
        return self._model(self._language.build(genome))

    def details(self, genome: Array) -> dict[str, Any]:
        details, viewpoint = self._language.details(genome), self._site.viewpoint
        is_moved = viewpoint.is_moved
        return viewpoint.with_places(details, self._spec.place_keys) if is_moved else details

    def performed(self, made: Performance) -> Performance:
        return made._replace(model=self._model(made.model))

    def exported(self, model: Model) -> Mesh:
        """The body, with its plinth if the brief has ground for it to stand on."""
        return merge([model.body, model.plinth]) if self._site.ground else model.body

    def trespasses(self, genome: Array) -> list[str]:
        """The last answer is remembered, as a champion outlasts many drawings."""
        if self._site.solids and genome.tobytes() != self._checked[0]:
            self._checked = genome.tobytes(), trespasses(self._bulk(genome), self._site)
        return self._checked[1]

    def _bulk(self, genome: Array) -> Bulk:
        if isinstance(self._language, HasOwnBulk):
            return self._language.bulk(genome)
        model = self._language.build(genome)
        return Bulk(model.body, feet=model.plinth.vertices)

    def _model(self, model: Model) -> Model:
        viewpoint = self._site.viewpoint
        return model.transformed(viewpoint.matrix()) if viewpoint.is_moved else model
