import pytest

from zoomer.common.messages import suggestion

NAMES = ("time", "zoom", "rotation", "iterations", "palette", "Paired", "viridis", "twilight")


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("tiem", "time"),
        ("zoon", "zoom"),
        ("zoom_level", "zoom"),
        ("pallete", "palette"),
        ("max_iter", "iterations"),
        ("Virdis", "viridis"),
    ],
)
def test_a_slip_gets_the_name_that_was_meant(typed, meant):
    assert suggestion(typed, NAMES) == f"Did you mean {meant!r}? "


@pytest.mark.parametrize("typed", ["duration", "location", "fire", "title", "midnight"])
def test_another_word_gets_none(typed):
    assert suggestion(typed, NAMES) == ""


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        *(
            ("music", "soundtrack"),
            ("Framerate", "fps"),
            ("fire", "ember"),
            ("mandelbar", "tricorn"),
            ("360", "sphere"),
        ),
        *(("fier", "ember"), ("flames", "ember"), ("framrate", "fps")),
    ],
)
def test_an_everyday_word_leads_to_its_name_where_that_is_a_choice(typed, meant):
    assert suggestion(typed, (*NAMES, meant)) == f"Did you mean {meant!r}? "
    assert suggestion(typed, NAMES) == ""
