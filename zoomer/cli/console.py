"""What the terminal shows: progress bars and remarks on standard error, and tables on standard output."""

import signal
import sys
import threading
import time
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

import click

from zoomer.common.progress import COMPILING, Monitor, Progress

_MEASURED = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}, {remaining} left{postfix}"
_OPEN_ENDED = "{desc}: {n:,.0f} after {elapsed}"
_FALLBACK = "zoomer falls back"  # starts the compiler's warnings, which come through Python's own
_TICK = 0.25  # seconds; a stage that is over sooner gets no bar
_FIRST_LINE = 2  # seconds of a stage before a log hears of it
_LINE_GAP = 10  # seconds; the least between two lines of a stage in a log
_PLAIN_NAMES = {"Survey": "Choosing limits and colours"}  # the Python API has promised the stage's own name


@dataclass
class _Stage:
    first: Progress
    latest: Progress
    began: float
    logged: tuple[float, float] | None = None  # the seconds and the share of the last line in a log

    @property
    def name(self) -> str:
        return _PLAIN_NAMES.get(self.latest.stage, self.latest.stage)

    @property
    def share(self) -> float:
        return max(0.0, self.latest.done / self.latest.total) if self.latest.total else 0.0

    def frames_text(self) -> str:
        """The rate leaves out the frames of an earlier run."""
        if not self.latest.frames:
            return ""
        (done, count), before = self.latest.frames, (self.first.frames or self.latest.frames)[0]
        rate = (done - before) / (time.time() - self.began)
        return f"{done:,}/{count:,} frames, {rate:.{3 if rate < 0.1 else 1}f} a second"


class _Console:
    """One line shows the innermost stage. A thread redraws it, so that it ticks through a long frame, too.

    Where standard error is no terminal, a stage gets a few plain lines instead.
    """

    def __init__(self, quiet: bool) -> None:
        self._quiet = quiet
        self._stages: dict[str, _Stage] = {}  # the innermost last
        self._bar: Any = None
        self._shown: _Stage | None = None
        self._lock = threading.Lock()
        self._closed = threading.Event()
        if not quiet:
            threading.Thread(target=self._tick, daemon=True).start()

    def show(self, progress: Progress) -> None:
        with self._lock, suppress(OSError):  # a reader that has gone is no reason to stop the work
            if progress.stage == "warning" or (progress.message and not self._quiet):
                self._clear()
                print("zoomer: warning: " * (progress.stage == "warning") + progress.message, file=sys.stderr)
            elif progress.total is not None and progress.done >= progress.total:
                self._stages.pop(progress.stage, None)
            elif not progress.message:
                self._stages.setdefault(progress.stage, _Stage(progress, progress, time.time())).latest = progress

    def close(self) -> None:
        with self._lock, suppress(OSError):
            self._closed.set()
            self._clear()

    def _tick(self) -> None:
        while not self._closed.wait(_TICK):
            with self._lock, suppress(OSError):
                stages = [stage for stage in self._stages.values() if time.time() > stage.began + _TICK]
                stages.sort(key=lambda stage: stage.latest.stage == COMPILING)  # the others are waiting for it
                if not stages or self._closed.is_set():
                    self._clear()
                elif sys.stderr.isatty():
                    self._draw(stages[-1])
                else:
                    _log(stages[-1])

    def _draw(self, stage: _Stage) -> None:
        from tqdm import tqdm

        progress = stage.latest
        if stage is not self._shown:
            self._clear()
            form = _MEASURED if progress.total else _OPEN_ENDED
            self._bar = tqdm(
                desc=stage.name, total=progress.total, initial=stage.first.done, bar_format=form, leave=False
            )
            self._bar.start_t, self._shown = stage.began, stage
        self._bar.total, self._bar.n = progress.total, max(0.0, progress.done)
        self._bar.set_postfix_str(stage.frames_text())

    def _clear(self) -> None:
        if self._shown:
            self._shown = None
            self._bar.close()


def _log(stage: _Stage) -> None:
    """A line for each fifth of the work, and whenever the time has grown fourfold without one."""
    seconds, progress = time.time() - stage.began, stage.latest
    if stage.logged:
        then, share = stage.logged
        if seconds < then + _LINE_GAP or (stage.share < share + 0.2 and seconds < 4 * then):
            return
    elif seconds < _FIRST_LINE:
        return
    stage.logged = seconds, stage.share
    amount = f"{stage.share:.0%}" if progress.total else f"{progress.done:,.0f}"
    parts = [f"{stage.name}: {amount} after {duration_text(seconds)}", stage.frames_text()]
    if progress.total and (gained := progress.done - stage.first.done) > 0:
        parts.append(f"{duration_text(seconds * (progress.total - progress.done) / gained)} left")
    print(", ".join(filter(None, parts)), file=sys.stderr, flush=True)


@contextmanager
def console_monitor(quiet: bool = False) -> Iterator[Monitor]:
    """A monitor that reports to the terminal, and that Ctrl-C cancels. `quiet` lets only warnings through."""
    console = _Console(quiet)
    monitor = Monitor(console.show)

    def interrupt(*_: object) -> None:
        monitor.cancel()  # the exception alone is lost if it lands in a finaliser or in code that clears errors
        raise KeyboardInterrupt

    def show_warning(message: Warning | str, *origin: Any, **named: Any) -> None:
        if str(message).startswith(_FALLBACK):
            monitor.warn(str(message))
        else:
            show_other(message, *origin, **named)

    show_other, warnings.showwarning = warnings.showwarning, show_warning
    usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    listening = usual and threading.current_thread() is threading.main_thread()
    if listening:
        signal.signal(signal.SIGINT, interrupt)
    try:
        yield monitor
    finally:
        if listening:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        warnings.showwarning = show_other
        console.close()


def duration_text(seconds: float) -> str:
    """Says a duration in the unit that people would use."""
    if seconds < 100:
        return f"{seconds:.1f} s" if seconds < 10 else f"{seconds:.0f} s"
    if seconds < 6000:
        return f"{seconds / 60:.1f} min"
    return f"{seconds / 3600:.1f} h" if seconds < 3 * 86400 else f"{seconds / 86400:,.0f} days"


def echo_table(rows: Sequence[Sequence[str]]) -> None:
    """Prints rows of text in even columns."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        click.echo("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())
