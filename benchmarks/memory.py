"""Peak memory of zoomer and its encoders together."""

from benchmarks.commands import scratch, zoomer
from benchmarks.harness import Figure, report


def _peak(size: str, seconds: int, look: str) -> float:
    """In GB, for a dive of half a doubling a second."""
    with scratch() as folder:
        scene = folder / "scene.yaml"
        scene.write_text(f"keyframes: [{{centre: i, zoom: 1e9}}, {{time: {seconds}, zoom: {2 ** (seconds // 2)}e9}}]")
        return (
            zoomer(
                "run", scene, "--size", size, "--look", look, "-o", folder / "film.mp4", watch_memory=True
            ).peak_bytes
            / 1e9
        )


def _poster_peak(look: str, ending: str, bits: int, everything: bool = False) -> float:
    """In GB, for an A0 still. `everything` adds all that takes memory: alpha, a flip, a counter, an inset, a title."""
    video = f"size: A0, bits: {bits}" + ", counter: true, inset: true" * everything
    first = "zoom: 1.5, rotation: 90, iterations: 60" + ", caption: The Mandelbrot Set" * everything
    more = "flip: true\ncolouring: {inside: transparent}\n" * everything
    with scratch() as folder:
        scene, picture = folder / "scene.yaml", folder / f"poster{ending}"
        scene.write_text(f"video: {{{video}}}\n{more}keyframes: [{{{first}}}, {{time: 9, iterations: 60}}]")
        arguments = "--keyframe", 0, "--look", look, "-o", picture
        return zoomer("preview", scene, *arguments, watch_memory=True).peak_bytes / 1e9


def posters() -> list[Figure]:
    cases = [(look, ".png", 10, False) for look in ("flat", "glossy", "silk", "carved", "ink", "neon")]
    cases += [("silk", ".png", 8, False), ("silk", ".jpg", 8, False)]
    cases += [("glossy", ending, 10, True) for ending in (".png", ".tif", ".exr")]
    figures = []
    for look, ending, bits, everything in cases:
        name = f"peak memory of an A0 `{ending}`, `{look}`, `bits: {bits}`" + ", with alpha and a title" * everything
        figures.append(Figure(name, _poster_peak(look, ending, bits, everything), "GB", at_most=2))
    return figures


def measure() -> list[Figure]:
    figures = []
    for size, most in (("1080p", 1.5), ("4k", 4)):
        for seconds, look in ((6, "flat"), (24, "flat"), (6, "silk")):
            name = f"peak memory at {size}, {seconds} s long, `{look}`"
            figures.append(Figure(name, _peak(size, seconds, look), "GB", at_most=most))
    return figures + posters()


if __name__ == "__main__":
    report(measure())
