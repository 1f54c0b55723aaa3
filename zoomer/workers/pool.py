"""The first process's side: it renders its own share, hands the others to workers, and reports the progress of all."""

import pickle
import queue
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from zoomer.common.caches import cache_folder, source_digest
from zoomer.common.machine import core_count
from zoomer.common.progress import Monitor
from zoomer.film import Film, Renderer, grow_orbits
from zoomer.sampling import DiskStore, Sampler
from zoomer.video import Output, Work
from zoomer.workers.estimate import frame_costs
from zoomer.workers.messages import Finished, Given, Made, Order, ThreadCount, Wanted, Warned
from zoomer.workers.process import WorkerProcess
from zoomer.workers.rendering import make_segments
from zoomer.workers.shares import Shares
from zoomer.workers.sizing import Costs, process_count, room_for

RENDERING = "Rendering"
_SUMMED_STAGES = ("escape", "colour", "resample", "screen")
_POLL_SECONDS = 0.05


def render_missing(film: Film, output: Output, key: str, work: Work, sampler: Sampler, store: DiskStore | None) -> None:
    """Makes the missing segments of the output that was opened with `key`, in as many processes as pay."""
    monitor, renderer = sampler.monitor, Renderer(film, sampler, output.dtype)
    costs = frame_costs(film, work.missing, sampler.threads, store)
    tally = _Tally(costs, output.frames, work.missing, monitor)
    processes, pickled = _process_count(film, costs, output, work.missing, sampler)
    if processes > 1:
        stores = store.split(processes - 1) if store else [None] * (processes - 1)
        orders = [Order(output, key, part, sampler.threads.count) for part in stores]
        with _Pool(Shares(work.missing, costs.frames, processes), pickled, orders, tally, sampler).running() as pool:
            make_segments(renderer, work, pool.own_segments(), monitor, pool.made)
            pool.wait()
        work.collect()
        tally = _Tally(costs, output.frames, work.missing, monitor)
    make_segments(renderer, work, work.missing, monitor, tally.add)  # after workers, what a failed one has left
    tally.close()


def _process_count(
    film: Film, costs: Costs, output: Output, missing: list[range], sampler: Sampler
) -> tuple[int, bytes]:
    """Returns the number of processes, and the pickled film if that is more than one."""
    cores, work = min(sampler.threads.count, core_count()), sum(map(costs.of, missing))
    best = process_count(work, costs.start, len(missing), cores, cores, costs.fresh)
    if best == 1 or room_for(film, output.recipe, cores) < 2:
        return 1, b""
    if not cache_folder("kernels"):  # each worker would have to compile
        return 1, b""
    grow_orbits(film, missing, sampler.threads)
    pickled = pickle.dumps(film, pickle.HIGHEST_PROTOCOL)
    room = room_for(film, output.recipe, cores, len(pickled))
    return process_count(work, costs.start, len(missing), cores, room, costs.fresh), pickled


class _Tally:
    """Reports progress, in which each frame weighs as much as it is expected to cost."""

    def __init__(self, costs: Costs, frames: range, missing: list[range], monitor: Monitor) -> None:
        self._costs, self._count, self._monitor = costs, len(frames), monitor
        self._total = costs.of(frames)
        self._done = max(0.0, self._total - sum(map(costs.of, missing)))
        self._made = len(frames) - sum(map(len, missing))

    def add(self, frame: int) -> None:
        self._monitor.report(RENDERING, self._done, self._total, (self._made, self._count))
        self._done += float(self._costs.frames[frame])
        self._made += 1

    def close(self) -> None:
        self._monitor.report(RENDERING, self._total, self._total)


class _Pool:
    """The first process is number 0. A thread answers each worker, but only the caller's thread tells the monitor."""

    def __init__(self, shares: Shares, film: bytes, orders: list[Order], tally: _Tally, sampler: Sampler) -> None:
        self._shares, self._film, self._tally = shares, film, tally
        self._unsent = dict(enumerate(orders, 1))
        self._threads, self._monitor, self._cores = sampler.threads, sampler.monitor, sampler.threads.count
        self._workers: dict[int, WorkerProcess] = {}  # that have not finished
        self._has_encoded = False
        self._ready: set[int] = set()  # the processes that have ever asked for a segment
        self._busy = {0}  # the processes that have a segment
        self._news: queue.SimpleQueue[tuple[int, object]] = queue.SimpleQueue()
        self._warnings: set[str] = set()
        self._stack = ExitStack()

    @contextmanager
    def running(self) -> Iterator["_Pool"]:
        with self._stack:
            try:
                yield self
            finally:
                self._threads.count = self._cores
                for worker in self._workers.values():  # all at once, before any is waited for
                    worker.stop()

    def own_segments(self) -> Iterator[range]:
        return iter(lambda: self._take(0), None)

    def made(self, frame: int) -> None:
        """Counts one of this process's frames. Workers start after the first, which compiles their kernels."""
        while self._has_encoded and self._unsent:
            self._start(*self._unsent.popitem())
        self._has_encoded = True
        self._tally.add(frame)
        while not self._news.empty():
            self._heed(*self._news.get())
        self._threads.count = self._threads_of(0)

    def wait(self) -> None:
        """Returns when all workers have finished, but for those that are still starting and so come too late."""
        while self._ready.intersection(self._workers) or not self._news.empty():
            self._monitor.check()
            with suppress(queue.Empty):
                self._heed(*self._news.get(timeout=_POLL_SECONDS))

    def _take(self, number: int) -> range | None:
        self._ready.add(number)
        segment = self._shares.take(number)
        (self._busy.add if segment else self._busy.discard)(number)
        return segment

    def _threads_of(self, number: int) -> int:
        """Divides the cores among the busy processes, so that none idles while others start or have finished."""
        busy = sorted(self._busy | {number})
        return len(range(busy.index(number), self._cores, len(busy)))

    def _start(self, number: int, order: Order) -> None:
        try:
            worker = self._workers[number] = WorkerProcess()
        except OSError as error:
            self._news.put((number, Finished(0, {}, f"it could not be started: {error}")))
        else:
            self._stack.callback(worker.close)
            threading.Thread(target=self._answer, args=(number, worker, order), daemon=True).start()

    def _answer(self, number: int, worker: WorkerProcess, order: Order) -> None:
        last, told = Finished(0, {}, "it ended without a word, perhaps for lack of memory"), 0
        try:
            with suppress(OSError):  # a worker that stops reading may yet say why
                worker.send(source_digest())
                worker.send_pickled(self._film)
                worker.send(order)
            while not isinstance(message := worker.receive(), Finished):
                if isinstance(message, Wanted):
                    worker.send(Given(self._take(number), told := self._threads_of(number)))
                    continue
                self._news.put((number, message))
                if told != (told := self._threads_of(number)):
                    worker.send(ThreadCount(told))
            last = message
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            pass  # it has died, or was stopped
        finally:
            self._busy.discard(number)
            self._news.put((number, last))

    def _heed(self, number: int, news: object) -> None:
        match news:
            case Made(frame):
                self._tally.add(frame)
            case Warned(warning):
                self._warn(warning)
            case Finished(samples, seconds, failure):
                self._workers.pop(number, None)
                self._monitor.count_samples(samples)
                for stage in seconds.keys() & _SUMMED_STAGES:
                    self._monitor.seconds[stage] += seconds[stage]
                if failure:
                    self._warn(f"A worker process failed ({failure.rstrip('.')}). The others make its frames.")

    def _warn(self, warning: str) -> None:
        if warning not in self._warnings:
            self._warnings.add(warning)
            self._monitor.warn(warning)
