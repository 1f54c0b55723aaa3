import numpy as np
import pytest

from tests.film.films import SEAHORSE, render, scene_of
from zoomer.common.errors import InputError
from zoomer.common.progress import Monitor
from zoomer.sampling.disk_store import DiskStore


def dive(head="", palette="ultra", limit=30000):
    first = f"time: 0, centre: {SEAHORSE}, zoom: 1e20, palette: {palette}, iterations: {limit}"
    return scene_of(first, f"time: 1, zoom: 3e20, iterations: {limit}", head=head)


def cached(scene, folder, monitor=None, **options):
    return render(scene, store=DiskStore(folder, monitor or Monitor(), **options))


@pytest.mark.parametrize(
    "other",
    [dive(palette="grey"), dive("colouring: {method: distance, relief: 1}"), dive("colouring: {method: bands}")],
)
def test_another_colouring_iterates_nothing_and_changes_no_pixel(tmp_path, other):
    assert cached(dive(), tmp_path)[1] > 0
    frames, samples = cached(other, tmp_path)
    assert samples == 0
    assert np.array_equal(frames, render(other)[0])


@pytest.mark.parametrize("other", [dive(limit=9000), dive("fractal: mandelbrot-minus")])
def test_other_escape_data_are_not_taken(tmp_path, other):
    cached(dive(), tmp_path)
    assert np.array_equal(cached(other, tmp_path)[0], render(other)[0])


def test_a_hybrids_data_are_kept_apart_from_those_of_its_steps_in_another_order(tmp_path):
    one, other = (
        scene_of("centre: -0.4, zoom: 1.2", "time: 1, zoom: 2", head=f"fractal: [{steps}]\ncolouring: {{look: silk}}")
        for steps in ("mandelbrot, celtic", "celtic, mandelbrot")
    )
    frames = cached(one, tmp_path)[0]
    assert not np.array_equal(cached(other, tmp_path)[0], frames)
    again, samples = cached(one, tmp_path)
    assert samples == 0 and np.array_equal(again, frames)


@pytest.mark.parametrize("damage", ["truncated", "flipped", "foreign", "empty"])
def test_a_damaged_entry_is_computed_again(tmp_path, damage):
    frames, samples = cached(dive(), tmp_path)
    files = sorted(tmp_path.iterdir())
    contents = [file.read_bytes() for file in files]
    for k, (file, data) in enumerate(zip(files, contents, strict=True)):
        flipped = data[:500] + bytes([data[500] ^ 4]) + data[501:]
        file.write_bytes({"truncated": data[:-3], "flipped": flipped, "foreign": contents[k - 1], "empty": b""}[damage])
    again, samples_again = cached(dive(), tmp_path)
    assert np.array_equal(again, frames)
    assert samples_again == samples
    assert cached(dive(), tmp_path)[1] == 0


def test_the_cap_holds_and_only_our_entries_make_room(tmp_path):
    (tmp_path / "notes.escape").write_text("mine")
    remarks = []
    for scene in (dive(limit=9000), dive()):
        frames, _ = cached(scene, tmp_path, Monitor(remarks.append), most_bytes=400_000)
        assert 200_000 < sum(file.stat().st_size for file in tmp_path.iterdir()) <= 400_004
    assert np.array_equal(frames, render(dive())[0])
    assert (tmp_path / "notes.escape").read_text() == "mine"
    assert any("size limit" in remark.message for remark in remarks)


def test_a_file_is_no_cache_folder(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="--cache"):
        DiskStore(tmp_path / "file", Monitor())
