"""Starts and ends a worker process.

It is a fresh interpreter that imports only zoomer. `multiprocessing` would run the user's script again, or fork a
process that has threads.
"""

import pickle
import subprocess
import sys
from contextlib import suppress

from zoomer.common.processes import start_python
from zoomer.workers.messages import send

_GRACE_SECONDS = 3  # a little more than a worker allows itself


class WorkerProcess:
    """It has a process group of its own, so that a Ctrl-C reaches only the first process, which ends it."""

    def __init__(self) -> None:
        if sys.platform == "win32":
            flags = subprocess.CREATE_NEW_PROCESS_GROUP
        else:
            flags = 0
        self._process = start_python("zoomer.workers.worker", creationflags=flags, process_group=0)
        assert self._process.stdin and self._process.stdout
        self._orders, self._reports = self._process.stdin, self._process.stdout
        self._has_spoken = False

    def send(self, message: object) -> None:
        send(self._orders, message)

    def send_pickled(self, message: bytes) -> None:
        self._orders.write(message)

    def receive(self) -> object:
        message = pickle.load(self._reports)
        self._has_spoken = True
        return message

    def stop(self) -> None:
        """Tells it to stop. One that is still starting has no ffmpeg to end, and is killed."""
        if not self._has_spoken:
            self._process.kill()
        with suppress(OSError):
            self._orders.close()

    def close(self) -> None:
        """Stops it and waits for its end."""
        try:
            self.stop()
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(_GRACE_SECONDS)
        finally:
            self._process.kill()
            self._process.wait()
            self._reports.close()
