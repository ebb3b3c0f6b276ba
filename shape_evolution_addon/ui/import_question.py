"""The dialog that asks what an import is in doubt about."""

from typing import TYPE_CHECKING, Any

from ..operators.importing import Importer
from ..properties.declared import argument
from ..properties.imported import AT, SYSTEM
from .text import paragraph

if TYPE_CHECKING:
    from ..scene.town.reading import Job

_WIDTH = 600  # pixels
_answers: list[tuple[str, str, str]] = []  # Blender keeps no copy of a menu's words


class AnswerImport(Importer):
    """Go on with the import"""

    bl_label = "Import Site"
    bl_options = {"UNDO", "INTERNAL"}
    __annotations__ = {
        "choice": argument(
            "Answer", "What the file is taken to mean", None, items=lambda _self, _context: _answers
        ),
        "code": argument(*SYSTEM, ""),
        "at": argument(*AT, ""),
    }

    @classmethod
    def poll(cls, context: Any) -> bool:
        return Importer.asked is not None

    def invoke(self, context: Any, event: Any) -> Any:
        assert Importer.asked
        answers = enumerate(Importer.asked[1].question.answers)
        _answers[:] = [(str(n), each.meaning, each.value) for n, each in answers]
        return context.window_manager.invoke_props_dialog(self, width=_WIDTH, confirm_text="Import")

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        if Importer.asked:
            doubt, given = Importer.asked[1], self.properties
            paragraph(layout, context, doubt.question.text, "QUESTION", _WIDTH - 30)
            column = layout.column(align=True)
            column.active = not (given.code or given.at)
            column.prop(self, "choice", expand=True)
            if not doubt.is_of_layers:
                column = layout.column()
                column.prop(self, "code", text="Or another", placeholder="EPSG:2154, or mm")
                column.prop(self, "at", text="Or its place", placeholder="Latitude, longitude")

    def cancel(self, context: Any) -> None:
        Importer.asked = None

    def job(self, context: Any) -> "Job":
        assert Importer.asked
        (job, doubt), given, Importer.asked = Importer.asked, self.properties, None
        job.at = given.at.strip() or job.at
        if given.code.strip():
            doubt.answer(job, given.code.strip())
        elif not given.at.strip() and given.choice:
            doubt.answer(job, doubt.question.answers[int(given.choice)].value)
        return job
