"""Views to escape data: which reference orbit serves a view, its grids, and stores for what they gave."""

from zoomer.sampling.disk_store import DiskStore
from zoomer.sampling.memory_store import MemoryStore
from zoomer.sampling.patches import escape_view, patches_of
from zoomer.sampling.references import References
from zoomer.sampling.sampler import Sampler, open_sampler

__all__ = [
    "DiskStore",
    "MemoryStore",
    "References",
    "Sampler",
    "escape_view",
    "open_sampler",
    "patches_of",
]
