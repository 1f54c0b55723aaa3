"""The slope of a hybrid whose steps differ in power.

The smooth count's slope has the length 1 / (d ln p), where d = |z| ln |z| / |dz| is the distance estimate and p the
power of the step that made the last z. So it jumps from one band of the count to the next, although d does not.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from zoomer.common.formulas import Formula


def has_mixed_powers(formula: Formula) -> bool:
    return any(step.power != formula.steps[0].power for step in formula.steps)


def last_log_powers(smooth: NDArray[Any], formula: Formula) -> NDArray[np.float64] | float:
    """Returns ln p for each smooth count. Where that is NaN, it is any step's."""
    logarithms = [math.log(step.power) for step in formula.steps]
    if not has_mixed_powers(formula):
        return logarithms[0]
    n = np.floor(np.nan_to_num(smooth) + math.log(8) / logarithms[0]).astype(np.int64)  # of the first |z_n| >= 256
    return np.take(logarithms, (n - 1) % len(logarithms))


def even_out(steepness: NDArray[np.float64], smooth: NDArray[Any], formula: Formula) -> None:
    """Gives slopes' lengths the mean ln p of all steps, so that light which goes by them shows no bands."""
    if has_mixed_powers(formula):
        mean = sum(math.log(step.power) for step in formula.steps) / len(formula.steps)
        steepness *= last_log_powers(smooth, formula) / mean
