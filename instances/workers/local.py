"""The pool on this computer: a thread for each job, which waits on a sandbox."""

import pickle
import threading
from collections.abc import Generator, Iterable
from concurrent.futures import Future
from itertools import islice
from queue import SimpleQueue
from typing import TypeVar

from pebble import ThreadPool

from .records import Measurement, Order
from .sandbox import Sandboxes

T = TypeVar("T")


def run_locally(
    order: Order, tasks: Iterable[T], jobs: int, ahead: bool
) -> Generator[tuple[T, Measurement[bytes]], None, None]:
    waiting = iter(tasks)
    running: dict[Future[Measurement[bytes]], T] = {}
    finished: SimpleQueue[Future[Measurement[bytes]]] = SimpleQueue()
    sandboxes, stopping = Sandboxes(), threading.Event()
    pool = ThreadPool(jobs)  # Unlike those of the standard pool, its threads never delay an exit.
    try:
        while True:
            for task in islice(waiting, (2 * jobs if ahead else jobs) - len(running)):
                future = pool.submit(sandboxes.run, order, pickle.dumps(task), stopping.is_set)
                running[future] = task
                future.add_done_callback(finished.put)
            if not running:
                return
            future = finished.get()
            yield running.pop(future), future.result()
    finally:
        stopping.set()
        pool.stop()  # type: ignore[no-untyped-call]
        pool.join()
        sandboxes.close_idle()
