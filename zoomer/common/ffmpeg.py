"""Running the ffmpeg that imageio-ffmpeg provides. Its own writer is not used, as that ignores failures."""

import os
import re
import shutil
import signal
import subprocess
import sys
import threading
from collections import deque
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import IO, NamedTuple

from zoomer.common.errors import WorkError
from zoomer.common.files import reason
from zoomer.common.progress import Monitor

POLL_SECONDS = 0.05  # how long any wait lasts before it looks for a request to stop
_PIPE_BYTES = 1 << 20  # the most that Linux grants by default
_EXPECTED_IN_A_JOIN = "not on whitelist 'none'"
_REMEDY = "Reinstall imageio-ffmpeg, or set IMAGEIO_FFMPEG_EXE to an ffmpeg that works."


class Abilities(NamedTuple):
    version: str
    encoders: frozenset[str]


def command(*arguments: str) -> list[str]:
    return [_executable(), "-nostdin", "-loglevel", "repeat+error", "-y", *arguments]


def url(path: Path) -> str:
    """Names a file so that ffmpeg takes it for neither an option nor a protocol."""
    return f"file:{path.absolute()}"


def abilities() -> Abilities:
    return _abilities_of(_executable())


def run(arguments: list[str], monitor: Monitor | None = None, folder: Path | None = None) -> tuple[str, str]:
    """Runs a whole command, and gives its standard output and the end of its log."""
    process = Process(arguments, folder)
    try:
        process.finish(monitor)
    finally:
        process.kill()
    return process.printed, process.logged


class Process:
    """A running ffmpeg. It has a process group of its own, so that a Ctrl-C reaches only zoomer, which ends it."""

    def __init__(self, arguments: list[str], folder: Path | None = None) -> None:
        if sys.platform == "win32":
            flags = subprocess.CREATE_NEW_PROCESS_GROUP
        else:
            flags = 0
        try:
            self._process = subprocess.Popen(
                arguments,
                cwd=folder,
                env=os.environ | {"SVT_LOG": "1", "AV_LOG_FORCE_NOCOLOR": "1"},  # errors only, in plain text
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                process_group=0,
                creationflags=flags,
            )
        except OSError as error:
            raise WorkError(f"ffmpeg could not be started ({reason(error)}). {_REMEDY}") from error
        assert self._process.stdin
        self._input = self._process.stdin
        _widen(self._input)
        # Pipes rather than files take what it says, so that it can tell of a full disk.
        self._output: deque[bytes] = deque()
        self._errors: deque[bytes] = deque(maxlen=100)
        self._readers = [
            threading.Thread(target=_drain, args=pair, daemon=True)
            for pair in ((self._process.stdout, self._output), (self._process.stderr, self._errors))
        ]
        for reader in self._readers:
            reader.start()

    @property
    def pid(self) -> int:
        return self._process.pid

    @property
    def printed(self) -> str:
        return b"".join(self._output).decode(errors="replace")

    @property
    def logged(self) -> str:
        return b"".join(self._errors).decode(errors="replace")

    def write(self, data: bytes | memoryview) -> None:
        try:
            self._input.write(data)
        except OSError:
            self.finish()
            raise WorkError("ffmpeg stopped before it had taken all frames.") from None

    def finish(self, monitor: Monitor | None = None) -> None:
        """Ends the input and waits. Raises a WorkError in ffmpeg's own words if it failed."""
        with suppress(OSError):
            self._input.close()
        for reader in self._readers:
            while reader.is_alive():
                reader.join(POLL_SECONDS)
                if monitor:
                    monitor.check()
        if status := self._process.wait():
            raise WorkError(f"ffmpeg failed ({self._complaint(status)}).")

    def kill(self) -> None:
        if self._process.returncode is None:
            with suppress(OSError):
                if sys.platform == "win32":
                    self._process.kill()
                else:
                    os.killpg(self._process.pid, signal.SIGKILL)  # the group, in case ffmpeg is a wrapper script
            self._process.wait()

    def _complaint(self, status: int) -> str:
        if status < 0:
            return f"ended by a signal: {signal.strsignal(-status)}"
        # The first lines give the cause and later ones its consequences. Their "[name @ address]" helps nobody.
        lines = (re.sub(r"\[[^]]* @ \w+\]", "", line).strip(" .") for line in self.logged.splitlines())
        causes = [line for line in dict.fromkeys(lines) if line and _EXPECTED_IN_A_JOIN not in line]
        return "; ".join(causes[:2]) or f"exit status {status}"


def _executable() -> str:
    import imageio_ffmpeg

    try:
        name = imageio_ffmpeg.get_ffmpeg_exe()
    except RuntimeError as error:
        raise WorkError(f"No ffmpeg was found. {_REMEDY}") from error
    return str(Path(shutil.which(name) or name).absolute())


@cache
def _abilities_of(executable: str) -> Abilities:
    listing, banner = run([executable, "-encoders"])
    version = re.search(r"version (\S+)", banner)
    encoders = frozenset(re.findall(r"^ [VA][A-Z.]{5} (\w\S*)", listing, re.MULTILINE))
    if not (version and encoders):
        raise WorkError(f"{executable} does not answer as ffmpeg does. {_REMEDY}")
    return Abilities(version[1], encoders)


def _widen(pipe: IO[bytes]) -> None:
    """A larger pipe takes a frame in fewer turns."""
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)


def _drain(pipe: IO[bytes], lines: deque[bytes]) -> None:
    with pipe:
        for line in pipe:
            lines.append(line)
