from decimal import Decimal

import pytest

from zoomer.common.decimals import Point
from zoomer.common.errors import InputError
from zoomer.common.formulas import FOLD_NAMES, MOST_STEPS, NAMED_STEPS, Fold, Step, step_of
from zoomer.palette import Colour
from zoomer.scene import parse_scene


def point(re, im=0):
    return Point(Decimal(re), Decimal(im))


def colours(*codes):
    return tuple(Colour.from_bytes(*bytes.fromhex(code)) for code in codes)


def still(*lines):
    """The text of a scene whose one keyframe has these lines, the first of them on line 3."""
    return "keyframes:\n  - time: 0\n" + "".join(f"    {line}\n" for line in lines)


def keyframe(*lines):
    return parse_scene(still(*lines)).keyframes[0]


def refusal(action, *args, **kwargs):
    with pytest.raises(InputError) as caught:
        action(*args, **kwargs)
    return caught.value


def random_steps(rng, most=MOST_STEPS):
    """From one step to `most`: some are named, and the others have any folds."""

    def step():
        power = rng.choice((2, 2, 2, 3, 4, 5, 6, 7, 8))
        if rng.random() < 0.4:
            return step_of(rng.choice(list(NAMED_STEPS)), power)
        return Step(power, *(Fold(*rng.choices(list(FOLD_NAMES.values()), k=2)) for _ in range(2)))

    return tuple(step() for _ in range(rng.randint(1, most)))
