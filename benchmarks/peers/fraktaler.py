"""Times Fraktaler 3 (release 2.1) through its batch mode.

It reports no times of its own, so they are taken from outside. A run is timed until its picture file appears, which
leaves out compression and writing. The same run with a limit of a few iterations measures start-up and the loading of
the OpenCL kernel, and is subtracted. What remains is the reference orbit, the BLA table and the pixels.
"""

import json
import math
import subprocess
import tempfile
import time
import tomllib
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path

import gmpy2

from benchmarks.commands import still_text
from benchmarks.peers import ESCAPE_RADIUS, trial_size
from benchmarks.places import Place
from zoomer.common.formulas import Formula
from zoomer.common.stretch import coordinates
from zoomer.exchange.fraktaler_formulas import formula_block
from zoomer.scene import parse_scene

_NATIVE = -1  # the platform number of its C++ renderer; OpenCL platforms count from 0
_NATIVE_TILE = (32, 32)
_IDLE_LIMIT = 4
_POLL_SECONDS = 0.002
# The others, softfloat and float128, are emulated in integers and are far slower on a processor.
_MACHINE_TYPES = ("float", "double")
_WIDE_TYPES = ("long double", "floatexp")


@dataclass(frozen=True)
class Timing:
    render_seconds: float  # wall time of reference, BLA and pixels
    setup: str  # the settings that won


@dataclass(frozen=True)
class _Setup:
    number_type: str
    mantissa_bits: int
    exponent_bits: int
    platform: int
    device: int
    period: int = 0  # where the reference orbit is cut short; 0 for nowhere

    def __str__(self) -> str:
        device = "native" if self.platform == _NATIVE else "OpenCL"
        return f"{device} {self.number_type}" + (f", period {self.period}" if self.period else "")


def render(binary: Path | str, place: Place, size: tuple[int, int]) -> Timing:
    """Renders one sample a pixel with the set-up that is fastest at a small size."""
    with tempfile.TemporaryDirectory() as folder:
        program = _Program(Path(binary).absolute(), Path(folder))
        small = trial_size(size)
        trials = {setup: program.measure(setup, place, small) for setup in program.setups(place, size)}

        def fastest() -> _Setup:
            return min(trials, key=lambda setup: trials[setup].render_seconds)

        if period := _period_in_view(place):
            periodic = replace(fastest(), period=period)
            trials[periodic] = program.measure(periodic, place, small)
        return program.measure(fastest(), place, size)


class _Program:
    def __init__(self, binary: Path, folder: Path) -> None:
        self.folder = folder
        self.wisdom = folder / "wisdom.toml"
        self.parameters = folder / "view.f3.toml"
        self.picture = folder / "picture.exr"
        self.command = [str(binary), "--quiet", "--no-persistence", "--wisdom", self.wisdom.name]

    def setups(self, place: Place, size: tuple[int, int]) -> list[_Setup]:
        """Each number type that can hold the view, on each of the ways to run it on this machine's processor."""
        self.wisdom.unlink(missing_ok=True)
        subprocess.run([*self.command, "--generate-wisdom"], cwd=self.folder, check=True)
        wisdom = tomllib.loads(self.wisdom.read_text())
        processors = {
            (entry["platform"], entry["device"])
            for group, entries in wisdom["hardware"].items()
            if group.startswith("cpu")
            for entry in entries
        }
        # Given a type with too little range it draws nothing, at great speed. It wants 16 binary places to spare.
        depth_bits = math.ceil(float((Decimal(place.zoom) * min(size) / 4).ln()) / math.log(2)) + 16

        def able(names: tuple[str, ...]) -> list[_Setup]:
            return [
                _Setup(name, kind["mantissa"], kind["exponent"], entry["platform"], entry["device"])
                for name, kind in wisdom["type"].items()
                if name in names and depth_bits <= 2 ** (kind["exponent"] - 1)
                for entry in kind["device"]
                if (entry["platform"], entry["device"]) in processors
            ]

        return able(_MACHINE_TYPES) or able(_WIDE_TYPES)

    def measure(self, setup: _Setup, place: Place, size: tuple[int, int]) -> Timing:
        self.wisdom.write_text(_wisdom(setup))
        # The first idle run fills OpenCL's cache of compiled kernels, which has an entry for each size of tile.
        idle = (replace(setup, period=0), replace(place, limit=_IDLE_LIMIT), size)
        idle_seconds = min(self._run(*idle) for _ in range(2))
        return Timing(self._run(setup, place, size) - idle_seconds, str(setup))

    def _run(self, setup: _Setup, place: Place, size: tuple[int, int]) -> float:
        """Returns the wall time until saving begins."""
        self.parameters.write_text(_parameters(setup, place, size, self.picture.stem))
        self.picture.unlink(missing_ok=True)
        log = self.folder / "messages.txt"
        command = [*self.command, "--batch", self.parameters.name]
        start = time.perf_counter()
        with log.open("w") as errors, subprocess.Popen(command, cwd=self.folder, stderr=errors) as process:
            while process.poll() is None and not self.picture.exists():
                time.sleep(_POLL_SECONDS)
            seconds = time.perf_counter() - start
        # After an OpenCL failure it saves a blank picture and exits with 0.
        messages = log.read_text()
        if process.returncode or "error" in messages.lower() or not self.picture.exists():
            raise RuntimeError(f"Fraktaler failed on {place.name} with {setup}:\n{messages[-2000:]}")
        return seconds


def _formula(place: Place) -> Formula:
    return parse_scene(still_text(place)).formula


def _period_in_view(place: Place) -> int:
    """The lowest period of a nucleus in view, or 0: the first n for which Newton's step z_n / z_n' stays inside."""
    with gmpy2.context(precision=4 * Decimal(place.zoom).adjusted() + 64):
        c = gmpy2.mpc(gmpy2.mpfr(place.re), gmpy2.mpfr(place.im))
        radius_squared = (2 / gmpy2.mpfr(place.zoom)) ** 2
        z = across = up = gmpy2.mpc(0)
        formula = _formula(place)
        for n in range(1, place.limit):
            z, across, up = formula.step(z, c, across, up, n=n - 1)
            across, up = across + 1, up + 1j
            if gmpy2.norm(z) > 4:
                break
            step = None if n % len(formula.steps) else coordinates(z, across, up)
            if step is not None and gmpy2.norm(step) < radius_squared:
                return n
    return 0


def _wisdom(setup: _Setup) -> str:
    """A wisdom file that offers one number type on one device."""
    device = f"platform = {setup.platform}, device = {setup.device}, enabled = true"
    return (
        f'[hardware]\ncpu = [{{name = "cpu", {device}}}]\n'
        f'[type."{setup.number_type}"]\nmantissa = {setup.mantissa_bits}\nexponent = {setup.exponent_bits}\n'
        f"device = [{{{device}, speed = 1.0}}]\n"
    )


def _parameters(setup: _Setup, place: Place, size: tuple[int, int], name: str) -> str:
    # Its own threads share out tiles. OpenCL shares out the pixels of one tile, and waits at the end of each.
    tile = _NATIVE_TILE if setup.platform == _NATIVE else size
    settings = {
        "location.real": place.re,
        "location.imag": place.im,
        "location.zoom": place.zoom,
        "reference.period": setup.period,
        "algorithm.lock_maximum_reference_iterations_to_period": setup.period > 0,
        "bailout.iterations": place.limit,
        # Each of these three cuts pixels short, silently, if it is below the limit.
        "bailout.maximum_reference_iterations": place.limit,
        "bailout.maximum_perturb_iterations": place.limit,
        "bailout.maximum_bla_steps": place.limit,
        "bailout.escape_radius": ESCAPE_RADIUS,
        "image.width": size[0],
        "image.height": size[1],
        "image.subframes": 1,
        "opencl.tile_width": tile[0],
        "opencl.tile_height": tile[1],
        "transform.stretch_amount": 50 * math.log2(place.stretch.ratio),
        "transform.stretch_angle": float(place.stretch.angle),
        "render.filename": name,
    }
    lines = "".join(f"{key} = {json.dumps(value)}\n" for key, value in settings.items())
    return lines + formula_block(_formula(place))
