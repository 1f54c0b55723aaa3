"""Shortens and explains the wait for kernels that are not in the cache yet.

Nothing happens until this process needs a large kernel that is missing. Then it says so, reports how far compiling
has come, and starts the processes of `ahead`, which compile the other kernels of the work into the cache meanwhile.
If they fail or foresee too little, each kernel is compiled here when it is called, as ever.
"""

import json
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from numba.core import event

from zoomer.common.jit import compiler
from zoomer.common.jit.workload import WAITING, Workload, workload_of
from zoomer.common.processes import start_python
from zoomer.common.progress import COMPILING, Monitor
from zoomer.common.threads import core_count

# The work of a kernel that takes some 3 s to compile, as the two escape kernels do. A smaller one is ready before
# another process has started, and needs no excuse.
_LARGE = 25_000
_MOST_PROCESSES = 4  # of 250 MB each; with these, the largest kernel is the last to be ready

# Calls the kernels of some work as the work will, and can be pickled. See `ahead.calls_of`.
Rehearsal = Callable[[], object]


class Preparation(event.Listener):
    """Follows the compiling for one piece of work. numba tells it of each function, on the thread that compiles."""

    def __init__(self, monitor: Monitor, cores: int | None) -> None:
        self._monitor = monitor
        self._process_count = min(min(cores or core_count(), core_count()) - 1, _MOST_PROCESSES)
        self._make_rehearsal: Callable[[], Rehearsal] | None = None
        self._news: queue.SimpleQueue[tuple[str, Any] | None] = queue.SimpleQueue()
        self._follower: threading.Thread | None = None
        self._processes: list[subprocess.Popen[bytes]] = []
        self._rehearsed: Rehearsal | None = None

    def expect(self, make_rehearsal: Callable[[], Rehearsal]) -> None:
        """Tells which kernels the work will call. The function is called only if they have to be compiled."""
        self._make_rehearsal = make_rehearsal

    def on_start(self, compilation: Any) -> None:
        work = workload_of(compilation.data["dispatcher"].py_func)
        if sum(work.values()) >= _LARGE:
            self._news.put(("needed", work))
            if not self._follower:
                self._follower = threading.Thread(target=self._follow, name="zoomer preparation", daemon=True)
                self._follower.start()

    def on_end(self, compilation: Any) -> None:
        if self._follower and (compilation.kind != WAITING or compilation.data["is_ready"]):
            self._news.put(("done", list(workload_of(compilation.data["dispatcher"].py_func))))

    def close(self) -> None:
        """Ends the processes. The cache loses only what they were in the middle of."""
        if self._follower:
            self._news.put(None)
            self._follower.join()
        for process in self._processes:
            process.kill()
            process.wait()

    def _follow(self) -> None:
        """Starts the processes and reports. It has a thread of its own, so that no error can end a compilation."""
        self._tell(self._monitor.note, f"Compiling fast routines for this processor; {compiler.outlook()}.")
        needed: Workload = {}  # by this process
        foreseen: Workload | None = {}  # by the others; None until they have rehearsed
        done: set[str] = set()
        running = 0
        while news := self._news.get():
            kind, content = news
            if kind == "needed":
                needed |= content
                if not running and (running := self._start_processes()):
                    foreseen = None
            elif kind == "foreseen":
                foreseen = content | (foreseen or {})
            elif kind == "done":
                done.update(content)
            elif not (running := running - 1):
                foreseen = {name: size for name, size in (foreseen or {}).items() if name in done}
            if work := needed | (foreseen or {}):
                share = sum(size for name, size in work.items() if name in done) / sum(work.values())
                self._tell(self._monitor.report, COMPILING, 0 if foreseen is None else share, 1)
                if share == 1 and foreseen is not None:
                    needed, foreseen = {}, {}
        self._tell(self._monitor.report, COMPILING, 1, 1)

    def _tell(self, method: Callable[..., None], *arguments: object) -> None:
        with suppress(Exception):  # a cancellation, or a callback's error, will also reach the work's own thread
            method(*arguments)

    def _start_processes(self) -> int:
        """Starts processes for a rehearsal that is new. Returns how many."""
        before = len(self._processes)
        if self._make_rehearsal and compiler.is_kept() and sys.executable and not getattr(sys, "frozen", False):
            with suppress(Exception):  # they only save time
                rehearsal, earlier = self._make_rehearsal(), self._rehearsed
                self._rehearsed = rehearsal
                for _ in range(self._process_count if rehearsal != earlier else 0):
                    order = pickle.dumps(rehearsal)
                    self._processes.append(process := _new_process())
                    threading.Thread(target=self._converse, args=(process, order), daemon=True).start()
        return len(self._processes) - before

    def _converse(self, process: subprocess.Popen[bytes], order: bytes) -> None:
        """Gives a process its rehearsal and passes on its news."""
        assert process.stdin and process.stdout
        with suppress(OSError), process:
            with process.stdin:
                process.stdin.write(order)
            for line in process.stdout:
                with suppress(ValueError, TypeError):  # some library may print
                    kind, content = json.loads(line)
                    if kind in ("foreseen", "done"):
                        self._news.put((kind, content))
        self._news.put(("ended", None))


def _new_process() -> subprocess.Popen[bytes]:
    return start_python("zoomer.common.jit.ahead", creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0))


@contextmanager
def preparing_kernels(monitor: Monitor, cores: int | None = None) -> Iterator[Preparation]:
    """Follows what is compiled within the block, with up to `cores` processes in all."""
    preparation = Preparation(monitor, cores)
    try:
        with event.install_listener("numba:compile", preparation), event.install_listener(WAITING, preparation):
            yield preparation
    finally:
        preparation.close()
