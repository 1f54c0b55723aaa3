"""The handover from perturbation: how far apart samples must be before plain doubles may carry them.

A rounding error at some step acts like moving the sample by error / d, where d is then its distance to
the next sample. So what counts is how small d can become later on, and for how long. One pass near 0
can at worst raise it to the formula's power. But next to a cusp or a bulb's root, orbits crawl
through a narrow gate, where d shrinks by the square of the thousands of steps that this takes. The orbit
of 0 always goes through that gate, so its own derivative shows the danger. In a hybrid that is the orbit
of 0 from one of the phases.
"""

from typing import Any

from numpy.typing import NDArray

from zoomer.common.jit.compiler import inlined, kernel
from zoomer.common.jit.maths import pow2
from zoomer.escape.records import DIRECT_SPREAD
from zoomer.escape.step import image_of, power_of, slope_at, step_after, step_at

# In the Mandelbrot set each step adds the spacing to d, so from this spacing on no gate does harm.
SAFE_SPACING = 2.0**-40

_MAX_SPREAD = 2.0**10  # a sample this far from the next is chaotic in any precision
_ROUNDING = 2.0**-40  # a double's rounding, 2^-53, over the 2^-13 spacings that errors may add up to
_CLEAR_GROWTH = (
    1 / DIRECT_SPREAD
)  # once the derivative has grown by this, the orbit is clear of every gate that matters
_LONGEST_GATE = 2**23  # steps; a constant that is nearer to a cusp differs from it in a double's last bits

Growth = tuple[float, float, float]  # the derivative's size, its peak so far, and the sum of peak / size


@inlined
def _next_growth(growth: Growth, z: complex, power: int) -> Growth:
    size = growth[0] * abs(slope_at(z, power))
    peak = max(growth[1], size)
    return size, peak, growth[2] + peak / size


@inlined
def _spread(growth: Growth, highest_power: int) -> float:
    return min(max(_ROUNDING ** (1 / highest_power), _ROUNDING * growth[2]), _MAX_SPREAD)


@kernel
def spread_near(steps: NDArray[Any], last: int, highest_power: int) -> tuple[float, bool]:
    """Returns the spread needed near a Mandelbrot reference orbit, and whether no later step could change it."""
    growth = 1.0, 1.0, 0.0
    for ref_index in range(1, last):
        step = steps[ref_index]
        growth = _next_growth(growth, step.point * pow2(step.exponent), power_of(step))
        if growth[1] > _CLEAR_GROWTH or _spread(growth, highest_power) == _MAX_SPREAD:
            return _spread(growth, highest_power), True
    return _spread(growth, highest_power), False


@kernel
def spread_for_julia(c: complex, steps: Any, phase: int, highest_power: int) -> float:
    """Returns the spread that samples of a Julia set need before the handover, for the orbit of 0 from one phase.

    If the orbit of 0 never gets clear, then no gate lets points through, and what it shrinks is inside.
    """
    growth, z, step = (1.0, 1.0, 0.0), c, step_at(steps, phase + 1)
    for _ in range(_LONGEST_GATE):
        growth, z, step = _next_growth(growth, z, power_of(step)), image_of(step, z) + c, step_after(steps, step)
        if highest_power > 2 and abs(z) > 4:  # it is gone, and has not magnified a rounding enough to show
            break
        if growth[1] > _CLEAR_GROWTH:
            return _spread(growth, highest_power)
        if growth[0] < 2.0**-64:
            break
    return DIRECT_SPREAD
