"""Starts further Python processes, sets priorities, and locks files between processes."""

import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

_NICENESS = 7  # about a fifth of a normal thread's share: with less, other programs could starve it


def start_python(module: str, *, creationflags: int = 0, process_group: int | None = None) -> subprocess.Popen[bytes]:
    """Runs a module in a fresh interpreter with this one's import path, and with pipes to its input and output.

    multiprocessing would run a script that has no main guard again.
    """
    path = os.pathsep.join(str(Path(folder).absolute()) for folder in sys.path)
    return subprocess.Popen(
        [sys.executable or "", "-P", "-m", module],
        env=os.environ | {"PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"},  # numpy would start one for each core
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        process_group=process_group,
        creationflags=creationflags,
    )


def lower_priority(group: int) -> None:
    """Lets a group of processes give way to this process. It does nothing on Windows, or if they have ended."""
    if sys.platform != "win32":
        with suppress(OSError):
            os.setpriority(os.PRIO_PGRP, group, os.getpriority(os.PRIO_PROCESS, 0) + _NICENESS)


def set_lock(file: BinaryIO, locked: bool) -> None:
    """Locks or unlocks a file without waiting. Raises OSError if another process holds the lock."""
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK if locked else msvcrt.LK_UNLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB if locked else fcntl.LOCK_UN)
