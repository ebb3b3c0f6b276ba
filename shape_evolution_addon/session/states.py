"""The states that the add-on can be in, and the moves between them."""

from enum import Enum, auto


class State(Enum):
    IDLE = auto()  # no run is on show
    PAUSED = auto()  # a run is on show, and takes in changes to the scene
    COMPILING = auto()  # as IDLE or PAUSED, while the worker readies kernels ahead of need
    STARTING = auto()  # Evolve or Resume awaits its first designs, and any compiling for them
    RUNNING = auto()  # each answer is drawn, and more generations are asked for
    PAUSING = auto()  # the last answer is awaited
    UNDONE = auto()  # undo took a run away as it ran, and redo brings all of it back


AT_REST = {State.IDLE, State.PAUSED, State.COMPILING}
# In these the worker's run is the truth, so undo takes back only the user's own edits. In the
# others the stored run is, and undo takes it back too.
LIVE = {State.RUNNING, State.PAUSING}
IN_PROGRESS = {State.STARTING, *LIVE}
_STOPPED = {State.IDLE, State.PAUSED, State.UNDONE}

TRANSITIONS = {
    **dict.fromkeys(AT_REST, AT_REST | {State.STARTING}),
    State.STARTING: _STOPPED | {State.RUNNING},
    State.RUNNING: _STOPPED | {State.PAUSING},
    State.PAUSING: _STOPPED,
    State.UNDONE: {State.IDLE, State.PAUSED, State.STARTING},
}
