"""What every process does with its segments, whether it is the first, a worker, or part of a cluster."""

from collections.abc import Callable, Iterable, Iterator

from zoomer.colour import Frame
from zoomer.common.progress import Monitor
from zoomer.film import Renderer
from zoomer.flashing import measure_cells
from zoomer.video import Work


def measured_frames(
    renderer: Renderer, numbers: range, monitor: Monitor, keep: Callable[[int, bytes], None]
) -> Iterator[Frame]:
    """Yields the frames, and first gives `keep` the number of each with its cells, for the screening of flashes."""
    for number, frame in zip(numbers, renderer.frames(numbers), strict=True):
        with monitor.timing("screen"):
            keep(number, measure_cells(frame, renderer.projection))
        yield frame


def make_segments(
    renderer: Renderer, work: Work, segments: Iterable[range], monitor: Monitor, made: Callable[[int], None]
) -> None:
    """Renders and encodes segments into the working folder, and tells `made` the number of each frame."""

    def keep(number: int, cells: bytes) -> None:
        work.keep_measurement(number, cells)
        made(number)

    work.encode(lambda segment: measured_frames(renderer, segment, monitor, keep), segments)
