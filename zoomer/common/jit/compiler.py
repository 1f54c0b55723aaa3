"""Compiles kernels, and keeps the machine code on disk."""

import gc
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import SimpleNamespace
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

from zoomer.common.caches import cache_folder, source_digest
from zoomer.common.progress import Monitor

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so numba's reference counting (_nrt) is off: it costs an atomic operation
# for each array that is passed on. fastmath stays off, since the kernels rely on NaN and infinity.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": False, "_nrt": False, "no_cfunc_wrapper": True}
_NEEDLESS_PASSES = {"nopython_rewrites", "inline_closure_likes", "with_lifting"}


class _Cache(FunctionCache):
    """A damaged entry or a full disk costs a compilation, not the run."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, result)


class _LinkedOnly(JITCodeLibrary):
    """A routine's code, which is optimised and turned into machine code only as part of a kernel.

    numba would do both for each routine as well, with all that it calls, and never run the result.
    """

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        return SimpleNamespace(set_env=lambda *_: None)  # there is no machine code to tell of its environment


class _Compiler(Compiler):
    def define_pipelines(self) -> Any:
        """Without the passes for array expressions and closures, which kernels do not have."""
        pipelines = super().define_pipelines()
        for pipeline in pipelines:
            pipeline.passes = [entry for entry in pipeline.passes if entry[0].name() not in _NEEDLESS_PASSES]
            pipeline.finalize()
        return pipelines


class _RoutineCompiler(_Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _LinkedOnly(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


class _KernelCompiler(_Compiler):
    def compile_extra(self, function: Any) -> Any:
        """Compiling makes so many objects that collecting at the usual rate takes a tenth of its time."""
        usual = gc.get_threshold()
        gc.set_threshold(usual[0] and max(usual[0], 100_000))  # 0 is off
        try:
            return super().compile_extra(function)
        finally:
            gc.set_threshold(*usual)


_ROUTINE_OPTIONS = {**_OPTIONS, "no_cpython_wrapper": True, "pipeline_class": _RoutineCompiler}


def kernel(function: Function) -> Function:
    """Compiles a function that Python calls. It may call routines of its own subpackage and of `jit`."""
    compiled = numba.njit(pipeline_class=_KernelCompiler, **_OPTIONS)(function)
    # numba would only notice changes to the function's own file, so the folder is named after all of them.
    package = function.__module__.split(".")[1]
    if folder := cache_folder("kernels", f"{package}-{source_digest('common/jit', package)}"):
        users_choice, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            compiled._cache = _Cache(function)
        finally:
            numba.config.CACHE_DIR = users_choice
    return cast(Function, compiled)


def routine(function: Function) -> Function:
    """Compiles a function that only kernels call."""
    return cast(Function, numba.njit(**_ROUTINE_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """A routine that becomes part of its caller, so that its vectors stay in registers."""
    return cast(Function, numba.njit(forceinline=True, **_ROUTINE_OPTIONS)(function))


class _Announcer(event.Listener):
    def __init__(self, monitor: Monitor) -> None:
        self._monitor = monitor
        self._first = threading.Lock()

    def on_start(self, _: object) -> None:
        if self._first.acquire(blocking=False):
            later = "later runs will find them ready" if cache_folder() else "to keep them, set ZOOMER_CACHE_DIR"
            self._monitor.note(f"Compiling kernels for this processor; {later}.")

    def on_end(self, _: object) -> None:
        pass


@contextmanager
def announcing_compilation(monitor: Monitor) -> Iterator[None]:
    """Explains the wait, if a kernel has to be compiled within the block."""
    with event.install_listener("numba:compile", _Announcer(monitor)):
        yield
