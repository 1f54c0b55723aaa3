import re
import signal
import sys
import time
from contextlib import suppress

import pytest

from zoomer.cli import console
from zoomer.cli.console import console_monitor
from zoomer.common.errors import CancelledError


def await_text(capsys, text):
    seen = ""
    for _ in range(600):
        seen += capsys.readouterr().err
        if text in seen:
            break
        time.sleep(0.05)
    assert text in seen
    return seen


def test_a_bar_appears_without_a_second_report_and_the_inner_stage_takes_its_line(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    with console_monitor() as monitor:
        monitor.report("Rendering", 1, 4, (300, 1350))
        seen = await_text(capsys, "300/1,350 frames, 0.000 a second")
        assert "Rendering:  25%|" in seen
        monitor.report("Reference orbit", 1234, None)
        seen += await_text(capsys, "Reference orbit: 1,234")
        monitor.warn("Mind this.")
    seen += capsys.readouterr().err
    assert "zoomer: warning: Mind this." in seen.splitlines()
    assert "\x1b" not in seen


def test_a_log_gets_a_plain_line_for_each_fifth_of_the_work(capsys, monkeypatch):
    monkeypatch.setattr(console, "_FIRST_LINE", 0)
    monkeypatch.setattr(console, "_LINE_GAP", 0)
    with console_monitor() as monitor:
        monitor.report("Rendering", 1, 4, (10, 40))
        seen = await_text(capsys, "Rendering: 25% after")
        monitor.report("Rendering", 3, 4, (30, 40))
        seen += await_text(capsys, "left\n")
    assert re.search(r"(?m)^Rendering: 75% after .* s, 30/40 frames, [0-9.]+ a second, .* s left$", seen)
    assert "\r" not in seen + capsys.readouterr().err


def test_the_survey_is_shown_in_plain_words(capsys, monkeypatch):
    monkeypatch.setattr(console, "_FIRST_LINE", 0)
    with console_monitor() as monitor:
        monitor.report("Survey", 1, 4)
        await_text(capsys, "Choosing limits and colours: 25% after")


def test_quiet_lets_only_warnings_through(capsys):
    with console_monitor(quiet=True) as monitor:
        monitor.note("By the way.")
        monitor.warn("Mind this.")
    assert capsys.readouterr() == ("", "zoomer: warning: Mind this.\n")


def test_a_ctrl_c_that_some_code_swallows_still_stops_the_work():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with console_monitor() as monitor:
            with suppress(KeyboardInterrupt):
                signal.raise_signal(signal.SIGINT)
            with pytest.raises(CancelledError):
                monitor.check()
    finally:
        signal.signal(signal.SIGINT, before)
