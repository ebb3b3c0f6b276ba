"""A kernel's files in the cache. Like `compiling`, this leans on numba's internals.

numba finds them by the source's path, so a package that moves would compile again, and it lets
a damaged file or a full disk stop the run. Here the folder's name alone says what they hold.
"""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core import caching

from .cache import folder_for


class _Locator:
    def __init__(self, function: Callable[..., Any], file: str) -> None:
        self._py_file, self._line = file, function.__code__.co_firstlineno

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> "_Locator":
        return cls(function, file)

    def get_cache_path(self) -> str:
        return str(folder_for(Path(self._py_file)))

    def ensure_cache_path(self) -> None:
        Path(self.get_cache_path()).mkdir(parents=True, exist_ok=True)

    def get_source_stamp(self) -> None:
        pass

    def get_disambiguator(self) -> str:
        return str(self._line)


class _Located(caching.CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = (_Locator,)


class KernelFiles(caching.FunctionCache):  # type: ignore[misc]
    _impl_class = _Located

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling a damaged file can raise nearly anything
            # All of them go, so that a new index cannot point at another signature's code.
            with suppress(OSError):
                for file in Path(self.cache_path).glob(f"{self._impl.filename_base}.*"):
                    file.unlink()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        # This reads the index too. The kernel runs just as well unsaved.
        with suppress(Exception):
            super().save_overload(signature, compiled)
