"""A shorter way through numba's compiler. All that leans on numba's internals is here.

numba optimises each function, with all that it calls, and makes machine code of it. A subroutine
four calls deep goes through LLVM five times, although only kernels ever run. Here a subroutine
stays as tidied LLVM code, and each kernel is linked and optimised once, as a whole program.

A numba newer than any that this has been tried with compiles in its usual way.
"""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any

import numba

_NEWEST_TRIED = (0, 68)
IS_SHORTENED = tuple(map(int, numba.__version__.split(".")[:2])) <= _NEWEST_TRIED


def dispatcher(function: Callable[..., Any], is_kernel: bool, **options: Any) -> Any:
    if IS_SHORTENED:
        options["pipeline_class"] = _KernelCompiler if is_kernel else _SubroutineCompiler
    made = numba.njit(error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    if not is_kernel:
        # numba would compile it again for each constant that it is called with, such as 0 or True.
        template = made.get_call_template
        made.get_call_template = lambda arguments, keywords: template(
            tuple(map(numba.types.unliteral, arguments)), keywords
        )
    return made


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Python would spend a tenth of the time looking for garbage among numba's live objects."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            gc.enable()


if IS_SHORTENED:
    from numba.core.codegen import JITCodeLibrary
    from numba.core.compiler import Compiler

    class _Subroutine(JITCodeLibrary):  # type: ignore[misc]
        """Code that is only ever linked into kernels, so it has no address of its own."""

        codegen = SimpleNamespace(set_env=lambda _name, _environment: None)

        def finalize(self) -> None:
            self._finalized = True

        def get_pointer_to_function(self, _name: str) -> int:
            return 0

    class _Kernel(JITCodeLibrary):  # type: ignore[misc]
        _linking_libraries: list[Any]

        def finalize(self) -> None:
            callees_first: dict[Any, None] = {}

            def visit(caller: Any) -> None:
                for callee in caller._linking_libraries:
                    if isinstance(callee, _Subroutine) and callee not in callees_first:
                        visit(callee)
                    callees_first[callee] = None

            visit(self)
            # The linker takes only what is called already, so callers must go in first.
            self._linking_libraries = list(reversed(callees_first))
            super().finalize()

        def _optimize_final_module(self) -> None:
            for function in self._final_module.functions:
                # LLVM may drop the unused arguments of a private function: most of each tuple.
                if function.linkage.name == "linkonce_odr" and function.name.startswith("_ZN"):
                    function.linkage = "internal"
            passes, builder = self._codegen._module_pass_manager()
            passes.run(self._final_module, builder)

    class _SubroutineCompiler(Compiler):  # type: ignore[misc]
        library_class: Any = _Subroutine

        def compile_extra(self, function: Callable[..., Any]) -> Any:
            state = self.state
            state.library = self.library_class(state.targetctx.codegen(), function.__qualname__)
            state.library.enable_object_caching()
            with _without_collecting():
                return super().compile_extra(function)

    class _KernelCompiler(_SubroutineCompiler):
        library_class = _Kernel
