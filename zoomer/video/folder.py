"""The folder that holds an unfinished output's working files, and the lock on that output."""

import errno
import os
import re
import secrets
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from zoomer.common.errors import InputError
from zoomer.common.processes import set_lock
from zoomer.common.progress import Monitor
from zoomer.video.measurements import MeasurementLog

_ENDING = ".zoomer-work"
_LOCK = "zoomer.lock"
_DRAFT = re.compile(r"draft-[0-9a-f]{16}\.part")
_KEPT = re.compile(r"[0-9a-f]{24}(\.log|-\d+-\d+-[0-9a-f]{8}\.(mp4|mov|webm))")  # a key, then a journal or segment
_MEASURED = re.compile(r"[0-9a-f]{24}\.measured")
_LONGEST_NAME_BYTES = 255


class WorkFolder:
    """Only files whose names have one of the forms above are ever deleted from it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._logs: list[MeasurementLog] = []

    @classmethod
    def beside(cls, film: Path) -> "WorkFolder":
        name = film.name
        if len(os.fsencode(name + _ENDING)) > _LONGEST_NAME_BYTES:
            name = f"{name[:50]}-{zlib.crc32(os.fsencode(name)):08x}"
        return cls(film.with_name(name + _ENDING))

    @classmethod
    def inside(cls, sequence: Path) -> "WorkFolder":
        return cls(sequence / _ENDING)

    def draft(self) -> Path:
        """A name that no run uses again, so that an ffmpeg which outlives its run writes to nothing of value."""
        return self.path / f"draft-{secrets.token_hex(8)}.part"

    def kept(self) -> list[Path]:
        """The segments and journals, of any key."""
        return self._files(_KEPT)

    def measurement_log(self, key: str) -> MeasurementLog:
        """Returns the log for this key. It is closed with the lock, and stays only beside segments or a journal."""
        self._logs.append(MeasurementLog(self.path / f"{key}.measured"))
        return self._logs[-1]

    def clear(self) -> None:
        _remove(self.kept())

    @contextmanager
    def locked(self, output: Path, monitor: Monitor) -> Iterator[None]:
        """Holds the lock, which the system releases if the process dies. A folder with nothing to resume goes."""
        lock = self._acquire(output, monitor)
        try:
            _remove(self._files(_DRAFT))
            yield
        finally:
            with lock, suppress(OSError):
                while self._logs:
                    self._logs.pop().close()
                _remove(self._files(_DRAFT) + ([] if self.kept() else self._files(_MEASURED)))
                if sys.platform == "win32":  # which deletes no open file, and so no lock that another run has taken
                    lock.close()
                (self.path / _LOCK).unlink()
                self.path.rmdir()

    def _acquire(self, output: Path, monitor: Monitor) -> BinaryIO:
        path = self.path / _LOCK
        while True:
            self.path.mkdir(parents=True, exist_ok=True)
            try:
                lock = path.open("ab")
            except FileNotFoundError:
                if self.path.exists():
                    raise
                continue
            try:
                set_lock(lock, True)
            except OSError as error:
                if error.errno in (errno.EAGAIN, errno.EACCES):
                    lock.close()
                    remedy = "Wait for it, stop it, or choose another path with -o."
                    raise InputError("is being written by another run of zoomer", remedy, file=output) from None
                monitor.warn(f"This file system has no locks, so start no second run onto {output}.")
            # A run that was just ending may have deleted the file that this one has now locked.
            with suppress(FileNotFoundError):
                if os.path.samestat(os.fstat(lock.fileno()), path.stat()):
                    return lock
            lock.close()

    def _files(self, pattern: re.Pattern[str]) -> list[Path]:
        return [path for path in self.path.iterdir() if pattern.fullmatch(path.name)]


def checksum(path: Path) -> str:
    """A file's CRC-32, or nothing if it cannot be read."""
    crc = 0
    try:
        with path.open("rb") as file:
            while block := file.read(1 << 18):
                crc = zlib.crc32(block, crc)
    except OSError:
        return ""
    return f"{crc:08x}"


def _remove(paths: list[Path]) -> None:
    for path in paths:
        with suppress(OSError):  # on Windows, an orphaned ffmpeg may still hold it
            path.unlink()
