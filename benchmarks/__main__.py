"""`python -m benchmarks [NAME ...]` runs these benchmarks, or all, and prints one Markdown table."""

import importlib
import sys

from benchmarks.harness import report

_NAMES = (
    "frames",
    "formulas",
    "release",
    "clean",
    "looks",
    "memory",
    "cores",
    "estimates",
    "cluster",
    "find",
    "music",
    "studio",
    "flight",
    "startup",
    "projections",
)

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(_NAMES):
        sys.exit(f"No benchmark is called {unknown.pop()}. There are: {', '.join(_NAMES)}.")
    modules = (importlib.import_module(f"benchmarks.{name}") for name in sys.argv[1:] or _NAMES)
    report(figure for module in modules for figure in module.measure())
