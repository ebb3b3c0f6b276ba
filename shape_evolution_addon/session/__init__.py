"""What the add-on is doing, and its line to the worker. `session` owns all of it."""

from .link import Options, language_on_show
from .machine import session
from .states import State
from .watchers import is_followed

__all__ = ["Options", "State", "is_followed", "language_on_show", "session"]
