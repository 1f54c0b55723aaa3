"""An edit changes what it names in the text, and nothing else."""

import functools
import random
import re
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

from zoomer.common.decimals import Point
from zoomer.common.errors import InputError
from zoomer.palette import named_palette
from zoomer.plan import View
from zoomer.scene import parse_scene
from zoomer.scene.editing.rewriting import rewritten
from zoomer.studio import edits, pacing, recolouring

ROOT = Path(__file__).parents[2]
VIEW = View(Point(Decimal("-1.25"), Decimal("0.02")), Decimal(96))
EMBER = named_palette("ember")

BLOCK = """\
# Heading
Coloring:
  density: 1.50     # as I like it

# The path
keyframes:
  - time: 0
    center: [-0.70, 0.000]   # padded
    zoom: 1.5
    palette: [navy, #ff8800]  # mine

  # The valley
  - time: 0:04
    centre: -0.743643887037158704752191506114774000 + 0.1318i
    zoom: 10^3

  - time: 9s    # a hold
# The end
"""
FLOW = """\
keyframes:
  - {time: 0,    zoom: 1.5,   centre: -0.7 + 0i}  # out
  - {time: 4.20, zoom: 10.03, centre: -0.87590 + 0.2i}  # in
"""
ODD = [
    "{keyframes: [{zoom: 2}, {time: 3, zoom: 9}], title: a}",
    "keyframes: [\n  {time: 0},  # one\n  {time: 2, zoom: 4}  # two\n]\ncolouring:\n",
    "keyframes:\n- {}\n-\n  time: 2\n  palette:\n  - red\n  - #00f\n  zoom: 3\nvideo: ~\ncolouring: {}",
    "keyframes:\n  - centre: &c [-0.75, 0.10]\n    palette: &p\n      - red\n      - blue\n"
    "  - {time: 1, centre: 0, palette: gold}\n  - {time: 2, centre: *c, palette: *p}\n",
    "keyframes:\n  - window: [-2, 1, -1, 1]\n  - {time: 1, centre: 0.1}\n"
    "  - time: 2\n  - {time: 3, window: [0, 1, 0, 1]}\n",
    "```yaml\n---\ntitle: |\n  Größe 😀\nkeyframes:\n  -\u00a0centre: -0.7436438870371587047521915\n06114774 + 0.1i\n"
    "    palette: [rgb(1, 2, 3), #fff]\n  \n  - time: 5\n```\n",
    "keyframes:\n  - speed: 2  # for all\n  - centre: next\n    zoom: 40  # soon\n"
    "  - {zoom: 90, hold: 1, caption: Here}\n"
    "  - place: seahorse valley  # there\n    speed: 0.5\n    colouring:\n      look: silk\n  - duration: 3\n",
    "video: {length: 30}\nkeyframes:\n  - hold: 1\n    colouring: &a {density: 2}\n  - {speed: 3, zoom: 99}\n"
    "  - {time: 9, place: seahorse valley, zoom: 7, colouring: {density: 3}}\n  - {duration: 2, colouring: *a}\n",
    "  fractal: julia\n  keyframes:\n    - julia: 0.3\n    - {time: 1, julia: i}\n    - time: 2\n",
]


def edited(text, edit, *arguments):
    return rewritten(text, edit(parse_scene(text), *arguments), parse_scene)


def test_a_changed_value_leaves_its_comment_in_its_column():
    result = edited(BLOCK, recolouring.change_colouring, {"density": 2.0, "relief": 0.5})
    assert result == BLOCK.replace("1.50     # as I like it", "2        # as I like it\n  relief: 0.5")


def test_a_new_section_goes_above_the_keyframes_and_their_comment():
    result = edited(BLOCK, edits.change_settings, "video", {"fps": Fraction(25)})
    assert result == BLOCK.replace("# The path", "video:\n  fps: 25\n# The path")


def test_a_palette_replaces_a_list_of_colours():
    assert edited(BLOCK, edits.change_palette, EMBER) == BLOCK.replace("[navy, #ff8800]", "ember          ")


def test_a_new_keyframe_takes_the_style_of_the_others():
    added = "\n  - time: 16\n    centre: -1.25 + 0.02i\n    zoom: 96\n"
    assert edited(BLOCK, edits.add_keyframe, VIEW) == BLOCK.replace("# The end", added + "# The end")
    assert edited(FLOW, edits.add_keyframe, VIEW) == FLOW + "  - {time: 6.2, centre: -1.25 + 0.02i, zoom: 96}\n"


def test_a_flow_keyframe_keeps_its_columns_and_digits():
    result = edited(FLOW, edits.change_keyframe, 1, {"zoom": Decimal(12), "iterations": 500})
    assert result == FLOW.replace("10.03", "12").replace("0.2i}", "0.2i, iterations: 500}")
    result = edited(FLOW, edits.change_keyframe, 0, {"zoom": Decimal(2)})
    assert result.startswith("keyframes:\n  - {time: 0,    zoom: 2,     centre: -0.7 + 0i}  # out\n")


def test_a_moved_keyframe_takes_its_comment_along_and_its_heir_keeps_its_view():
    result = edited(BLOCK, edits.change_keyframe, 1, {"time": Fraction(12)})
    before, after = parse_scene(BLOCK).keyframes, parse_scene(result).keyframes
    assert after[1] == before[2]
    assert "  # The valley\n  - time: 12\n    centre: -0.743643887037158704752191506114774000 + 0.1318i\n" in result


def test_deleting_the_first_keyframe_starts_the_film_at_the_next():
    before, after = parse_scene(BLOCK), parse_scene(edited(BLOCK, edits.delete_keyframe, 0))
    assert [key.time for key in after.keyframes] == [0, 5]
    assert after.keyframes[0].palette == before.keyframes[0].palette


def test_an_alias_keeps_its_digits_when_its_anchor_goes():
    assert "centre: [-0.75, 0.10], palette: [red, blue]" in edited(ODD[3], edits.delete_keyframe, 0)


def test_pasted_text_stays_as_pasted():
    result = edited(ODD[5], edits.change_keyframe, 1, {"time": Fraction(6)})
    assert result == ODD[5].replace("time: 5", "time: 6")


def test_a_text_that_would_mean_something_else_is_refused():
    change = edits.change_settings(parse_scene(FLOW), "", {"title": "half \ud800"})
    with pytest.raises(InputError, match="cannot be written"):
        rewritten(FLOW, change, parse_scene)


@pytest.mark.parametrize(
    ("edit", "arguments", "words"),
    [
        (edits.change_keyframe, (1, {"time": Fraction(0)}), "at 0 s already"),
        (edits.change_settings, ("video", {"size": (161, 90)}), "even width"),
        (edits.change_keyframe, (1, {"julia": VIEW.centre}), "only for Julia"),
    ],
)
def test_an_edit_that_breaks_a_rule_is_refused(edit, arguments, words):
    with pytest.raises(InputError, match=words):
        edit(parse_scene(FLOW), *arguments)


def random_change(scene, chance):
    number = chance.randrange(len(scene.keyframes))
    time = Fraction(chance.randrange(1, 10**6), 10**4)
    view = View(VIEW.centre, Decimal(chance.randrange(1, 999)), chance.choice((0.0, 30.0)), scene.keyframes[0].julia)
    other_kind = View(VIEW.centre, VIEW.zoom, julia=None if view.julia else VIEW.centre)
    choices = [
        (edits.add_keyframe, view),
        (edits.add_keyframe, view, time),
        (edits.add_keyframe, chance.choice((view, view, other_kind))),
        (edits.change_keyframe, number, {"time": time}),
        (edits.change_keyframe, number, {"centre": view.centre, "zoom": view.zoom}),
        (edits.change_keyframe, number, {"centre": Point(Decimal(number), Decimal(1))}),
        (edits.change_keyframe, number, {"palette": EMBER, "iterations": chance.choice((None, 70)), "motion": "stop"}),
        (edits.change_palette, named_palette(chance.choice(("gold", "viridis")))),
        (recolouring.change_colouring, {"offset": chance.random(), "method": "bands"}),
        (recolouring.change_colouring, {"density": chance.choice((0.5, 4.0)), "look": "glossy"}, number),
        (recolouring.change_one_colouring, number, {"density": 1.5, "look": chance.choice(("flat", "silk"))}),
        (edits.change_keyframe, number, {"caption": chance.choice(("", "a: b"))}),
        (pacing.change_hold, number, Fraction(chance.randrange(3 * (len(scene.keyframes) == 1), 4), 3)),
        *[(pacing.change_time, number, scene.keyframes[number - 1].departure + time)] * (number > 0),
        *[(pacing.change_speed, number, 0.7), (pacing.make_steady, 2.0)] * bool(pacing.leg_speed(scene, number)),
        *[(pacing.change_length, chance.choice((time + 5, None)))] * bool(scene.duration),
        (edits.change_settings, "video", {"quality": "high"}),
        (edits.change_settings, "", {"title": "a: #b"}),
        *[(edits.delete_keyframe, number)] * 2 * (len(scene.keyframes) > 1),
    ]
    edit, *arguments = chance.choice(choices)
    try:
        return edit(scene, *arguments)
    except InputError as error:
        assert "already" in str(error)  # the time lies within a hold
        return random_change(scene, chance)


SAMPLES = [ROOT / "scenes" / "seahorse_valley.yaml", ROOT / "zoomer" / "scene" / "starter.yaml"]


@pytest.mark.parametrize("start", [BLOCK, FLOW, *ODD, *SAMPLES], ids=range(len(ODD) + 4))
def test_any_edits_in_any_layout_read_back_and_keep_the_comments(start):
    chance, parse = random.Random(8), functools.cache(parse_scene)  # each text is asked for four times
    for _ in range(8):
        text = start.read_text(encoding="utf-8") if isinstance(start, Path) else start
        for _ in range(6):
            scene = parse(text)
            change = random_change(scene, chance)
            comments, text = re.findall("# .*", text), rewritten(text, change, parse)
            assert parse(text) == change.scene
            if set(change.origins) >= set(range(len(scene.keyframes))):
                assert sorted(re.findall("# .*", text)) == sorted(comments)
