"""A kernel's files in the cache. Like `compiling`, this leans on numba's internals.

numba finds them by the source's path and line, so a package that moves would compile again, and it
lets a damaged file or a full disk stop the run. Here the folder's name alone says what they hold.
"""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core import caching


class _Implementation(caching.CompileResultCacheImpl):  # type: ignore[misc]
    def __init__(self) -> None:
        """Skip numba's search for a place beside the source."""


class KernelFiles(caching.FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        self._py_func, self._cache_path, self._impl = function, folder, _Implementation()
        self._cache_file = caching.IndexDataCacheFile(str(folder), "kernel", None)
        self.enable()

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling a damaged file can raise nearly anything
            # All of them go, so that a new index cannot point at another signature's code.
            with suppress(OSError):
                for file in self._cache_path.glob("kernel.*"):
                    file.unlink()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        # This reads the index too. The kernel runs just as well unsaved.
        with suppress(Exception):
            if not compiled.library.has_dynamic_globals:  # addresses hold in this process only
                key = self._index_key(signature, compiled.codegen)
                self._cache_file.save(key, self._impl.reduce(compiled))
