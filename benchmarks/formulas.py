"""Deep frames of the other formulas beside Fraktaler 3, both at 640x360 and one sample a pixel, on all cores.

MORE_HYBRIDS may name further places, as `read_formula_places` takes them. They are the group "more hybrids".
`python -m benchmarks.formulas GROUP ...` times only those groups.
"""

import os
import sys
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from statistics import geometric_mean

from benchmarks.commands import scratch, still_text, zoomer
from benchmarks.formula_places import FOLDED, HYBRIDS, POWERS, read_formula_places
from benchmarks.harness import Figure, report, side_by_side
from benchmarks.peers import fraktaler
from benchmarks.places import Place
from zoomer import job
from zoomer.common.progress import Monitor
from zoomer.scene import parse_scene

_SIZE = 640, 360  # 720p would take the peer most of an hour


def _seconds(place: Place) -> float:
    """Returns the wall time for a place's counts, with a new reference orbit."""
    scene = parse_scene(f"video: {{size: {_SIZE[0]}x{_SIZE[1]}}}\n{still_text(place)}")
    return side_by_side(lambda: job.escape_frame(scene, Fraction(0), job.Settings(), Monitor()), rounds=4)[0]


def measure(chosen: Sequence[str] = ()) -> list[Figure]:
    binary, more = os.environ.get("FRAKTALER"), os.environ.get("MORE_HYBRIDS")
    groups = {"higher powers": (POWERS, 10), "folded formulas": (FOLDED, 4), "hybrids": (HYBRIDS, 4)}
    if more:
        groups["more hybrids"] = read_formula_places(Path(more)), 4
    if unknown := set(chosen) - set(groups):
        sys.exit(f"No group is called {unknown.pop()}. There are: {', '.join(groups)}.")
    figures, peaks = [], []
    for kind in chosen or groups:
        (places, target), leads = groups[kind], []
        for place in places:
            ours = _seconds(place)
            with scratch() as folder:
                (folder / "scene.yaml").write_text(still_text(place))
                command = "preview", folder / "scene.yaml", "-o", folder / "frame.npz"
                peaks.append(zoomer(*command, watch_memory=True).peak_bytes)
            if binary:
                timing = fraktaler.render(binary, place, _SIZE)
                leads.append(timing.render_seconds / ours)
                detail = f"zoomer {ours:.3f} s, Fraktaler {timing.render_seconds:.2f} s ({timing.setup})"
                figures.append(Figure(f"{place.name}, beside Fraktaler", leads[-1], at_least=1, detail=detail))
            else:
                figures.append(Figure(place.name, ours, "s"))
        if leads:
            figures.append(Figure(f"{kind}: geometric mean", geometric_mean(leads), at_least=target))
    return [*figures, Figure("peak memory of a 720p preview at those places", max(peaks) / 1e6, "MB", at_most=1000)]


if __name__ == "__main__":
    report(measure(sys.argv[1:]))
