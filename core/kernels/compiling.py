"""A shorter way through numba's compiler. This and `cache_files` lean on numba's internals.

numba optimises each function, with all that it calls, and makes machine code of it. A subroutine
four calls deep goes through LLVM five times, although only kernels ever run. Here a subroutine
stays as tidied LLVM code, and each kernel is linked and optimised once, as a whole program.

Another add-on may bring a newer numba than any that was tried. That one compiles in its usual way.
"""

import gc
import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numba
from filelock import FileLock
from llvmlite import binding
from numba.core import codegen, event
from numba.core.compiler import Compiler
from numba.core.compiler_lock import global_compiler_lock

from .cache import folder_for
from .cache_files import KernelFiles
from .fingerprint import fingerprint, text_digest

WAITING = "shape_evolution:waiting"  # an event: another process is compiling this kernel
_NEWEST_TRIED = (0, 68)
_LONGEST_WAIT = 120  # s, for another process that may have been suspended
_RETRY = 0.02  # s
_SIGNATURES: dict[tuple[Any, ...], Any] = {}


def kernel_dispatcher(function: Callable[..., Any]) -> Any:
    """Return a cached dispatcher. One process compiles it, while any other waits and then loads it.

    That also keeps numba from giving two signatures, compiled at once, the same file.
    """
    made = _dispatcher(function, _KernelCompiler, nogil=True)
    load_or_compile = made.compile

    def in_turn(signature: Any) -> Any:
        folder = kernel_folder(function, signature)
        # numba's own lock comes first, or two threads could each hold what the other needs.
        with global_compiler_lock, _holding(folder / "lock", made):
            if _is_tried(numba.__version__):
                made._cache = KernelFiles(function, folder)
            else:
                _cache_as_usual(made, folder)
            return load_or_compile(signature)

    made.compile = in_turn
    return made


def kernel_folder(function: Callable[..., Any], signature: Any) -> Path:
    name = ".".join([*function.__module__.split(".")[-2:], function.__name__])
    digest = fingerprint(function, signature) + text_digest(__file__)
    return folder_for(name, digest, function.__code__.co_filename)


@contextmanager
def _holding(path: Path, dispatcher: Any) -> Iterator[None]:
    """Hold a lock between processes, or do without if the disk or its holder will not yield."""
    # A lock that is only a file's existence would outlive a process that is killed.
    lock = FileLock(path, fallback_to_soft=False, preserve_lock_file=True)
    with ExitStack() as stack:
        with suppress(OSError):
            try:
                stack.enter_context(lock.acquire(blocking=False))
            except TimeoutError:
                event.start_event(WAITING, {"dispatcher": dispatcher})
                stack.enter_context(lock.acquire(_LONGEST_WAIT, _RETRY))
        yield


def subroutine_dispatcher(function: Callable[..., Any], is_inlined: bool) -> Any:
    options = {"no_cpython_wrapper": True, "_nrt": False, "forceinline": is_inlined}
    made = _dispatcher(function, _SubroutineCompiler, **options)
    # numba would compile it again for each constant that it is called with, such as 0 or True.
    template = made.get_call_template
    made.get_call_template = lambda arguments, keywords: template(
        tuple(map(numba.types.unliteral, arguments)), keywords
    )
    return made


def _dispatcher(function: Callable[..., Any], compiler: type, **options: Any) -> Any:
    options["pipeline_class"] = compiler if _is_tried(numba.__version__) else Compiler
    return numba.njit(error_model="numpy", no_cfunc_wrapper=True, **options)(function)


def _cache_as_usual(dispatcher: Any, folder: Path) -> None:
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        dispatcher.enable_caching()
    finally:
        numba.config.CACHE_DIR = usual


def _is_tried(version: str) -> bool:
    return tuple(map(int, re.findall(r"\d+", version)[:2])) <= _NEWEST_TRIED


@contextmanager
def _remembering_types(context: Any) -> Iterator[None]:
    """Stop numba searching its templates for `int + int` at each of thousands of uses."""
    resolve = context.resolve_function_type

    def recall(function: Any, arguments: Any, keywords: Any) -> Any:
        if type(function) is not numba.types.Function or keywords:
            return resolve(function, arguments, keywords)
        if (signature := _SIGNATURES.get(key := (function, *arguments))) is None:
            signature = resolve(function, arguments, keywords)
            # What numba writes in Python is compiled with the caller's options, so it may differ.
            if signature and function.get_impl_key(signature) is function.typing_key:
                _SIGNATURES[key] = signature
        return signature

    context.resolve_function_type = recall
    try:
        yield
    finally:
        context.resolve_function_type = resolve


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Stop Python spending a tenth of the time looking for garbage among numba's objects."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()  # or the next full collection would hold a run up for most of a second
        if was_collecting:
            gc.enable()


_Library: Any = getattr(codegen, "JITCodeLibrary", object)  # an untried numba need not have it


class _Subroutine(_Library):  # type: ignore[misc]
    """This code is only ever linked into kernels, so it has no address of its own."""

    codegen = SimpleNamespace(set_env=lambda _name, _environment: None)

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, _name: str) -> int:
        return 0

    def _optimize_functions(self, module: Any) -> None:
        """Do only enough to make it small, since its kernel is optimised later."""
        module.data_layout = self._codegen._data_layout
        passes = binding.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_simplify_cfg_pass()
        passes.add_instruction_combine_pass()
        passes.run(module, self._codegen._pass_builder())


class _Kernel(_Library):  # type: ignore[misc]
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
        return super().compile_extra(function)


class _KernelCompiler(_SubroutineCompiler):
    library_class = _Kernel

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        with _without_collecting(), _remembering_types(self.state.typingctx):
            return super().compile_extra(function)
