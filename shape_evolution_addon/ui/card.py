"""The main panel's box of figures and messages. Its height never changes, so nothing jumps."""

from typing import Any

from ..scene.runs import read_snapshot
from ..session import session
from .messages import Message, MessagesPopover, messages
from .result import figure_rows, taste_text
from .text import ERROR, LINE_HEIGHT, WARNING, draw_lines, lines_of, value_row

_LINES = 9
_MOST_BUTTONS = 3
_TIP = "Click a design for its figures. Move a site object or change a goal, and the run follows."


def draw_card(layout: Any, context: Any) -> None:
    said, figures = list(messages(context.scene)), figure_rows(context)
    buttons = [button for message in said for button in message.buttons]
    texts = [(each, lines_of(context, each.text, each.icon)) for each in said if each.text]
    room = _LINES - min(len(buttons), _MOST_BUTTONS)
    needed = sum(len(lines) for _, lines in texts)
    # The figures give way to a message, though not to the passing warnings of a run in progress.
    is_pressing = texts and (texts[0][0].icon == ERROR or not session.is_in_progress)
    if is_pressing and len(figures) + needed > room:
        has_more = needed > room - 1 and len(texts) > 1
        figures = figures[: max(1, room - (len(texts[0][1]) + 1 if has_more else needed))]
    room -= len(figures)
    has_more = needed > room or len(buttons) > _MOST_BUTTONS
    room -= has_more

    column = layout.box().column(align=True)
    column.scale_y = LINE_HEIGHT
    for figure in figures:
        value_row(column, *figure)
    unread = []
    for number, (message, lines) in enumerate(texts):
        if len(lines) > room:
            unread.append(message)
            lines = [] if number or room < 2 else [*lines[: room - 1], "..."]
        draw_lines(column, lines, message.icon)
        room -= len(lines)
    snapshot = read_snapshot(context.scene)
    taste = taste_text(snapshot) if snapshot else ""
    tip = lines_of(context, taste or _TIP, "NONE")
    tip = tip if figures and (taste or not texts) and len(tip) <= room else []
    for line in [""] * (room - len(tip)) + tip:
        row = column.row(align=True)
        row.active = bool(taste)
        row.label(text=line)
    if has_more:
        _draw_more(column.row(align=True), unread)
    for button in buttons[:_MOST_BUTTONS]:
        button.draw(column)


def _draw_more(layout: Any, unread: list[Message]) -> None:
    count = sum(message.icon in (ERROR, WARNING) for message in unread)
    text = f"Read {count} Warning{'s' * (count > 1)}" if count else "Read More"
    layout.popover(MessagesPopover.bl_idname, text=text, icon=WARNING if count else "NONE")
