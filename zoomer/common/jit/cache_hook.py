"""Puts a `KernelStore` in the place of numba's own cache, which is a private part of numba.

Any release of numba may change that part. Then importing or using this module fails, and `compiler` does without it.
"""

import pickle
import warnings
from collections.abc import Callable
from typing import Any

from numba.core import event
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys
from numba.core.serialize import dumps
from numba.core.sigutils import normalize_signature

from zoomer.common.jit.kernel_store import KernelStore
from zoomer.common.jit.workload import WAITING

KeyMaker = Callable[[object, object], str | None]  # takes a signature and a description of the processor


class _Cache(NullCache):
    def __init__(self, dispatcher: Any, store: KernelStore, key_for: KeyMaker) -> None:
        self._dispatcher, self._compile = dispatcher, dispatcher.compile
        self._store, self._key_for = store, key_for
        self._keys: dict[Any, str | None] = {}  # for each signature, as it was before compiling

    def has(self, signature: Any) -> bool:
        key = self._key(signature)
        return key is not None and self._store.has(key)

    def compile(self, signature: Any, wait: bool = True) -> Any:
        """Loads or compiles a kernel. If another process is compiling it, this waits for that, or returns None."""
        with global_compiler_lock:
            if signature in self._dispatcher.overloads:
                return self._compile(signature)
            key = self._keys[signature] = self._key(signature)
            if key is None or self._store.has(key):
                return self._compile(signature)
            with self._store.claim(key) as claim:
                if not claim.take():
                    if not wait:
                        return None
                    data = {"dispatcher": self._dispatcher, "is_ready": False}
                    with event.trigger_event(WAITING, data):
                        claim.wait()
                        data["is_ready"] = self._store.has(key)
                return self._compile(signature)

    def _key(self, signature: Any) -> str | None:
        return self._key_for(normalize_signature(signature), self._dispatcher.targetctx.codegen().magic_tuple())

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)  # all that stored code needs; numba's own cache also imports every overload
        key = self._keys[signature]
        code = key and self._store.read(key)
        return CompileResult._rebuild(context, *pickle.loads(code)) if code else None

    def save_overload(self, *arguments: Any, **_: Any) -> None:
        """Stores the code that was just compiled. It never raises, since that code is ready to run."""
        try:
            signature, result = arguments
            # A dynamic global, such as a large array, is an address that means nothing to another process.
            if (key := self._keys.pop(signature)) and not result.library.has_dynamic_globals:
                self._store.write(key, dumps(result._reduce()))
        except Exception as error:
            warnings.warn(f"zoomer falls back to compiling in every run ({error!r}).", RuntimeWarning, stacklevel=1)


def keep_on_disk(dispatcher: Any, store: KernelStore, key_for: KeyMaker) -> None:
    """Makes a dispatcher look in the store before it compiles, and put there what it has compiled."""
    if not isinstance(dispatcher._cache, NullCache):
        raise TypeError("numba's dispatcher has another kind of cache")
    dispatcher._cache = dispatcher.disk_cache = cache = _Cache(dispatcher, store, key_for)
    dispatcher.compile = cache.compile
