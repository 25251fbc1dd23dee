"""Sharing parts of a job among threads, processes or a Dask cluster."""

import os
import pickle
import signal
import time
from asyncio import CancelledError
from collections.abc import Callable, Iterator, Sequence
from concurrent import futures
from contextlib import contextmanager
from functools import partial
from multiprocessing import get_context
from typing import Any, TypeVar

from plantopt.base.clock import Clock
from plantopt.base.errors import InputError, PlantoptError, Problem, quoted

_Common = TypeVar("_Common")
_Part = TypeVar("_Part")
_Result = TypeVar("_Result")
MOST_WORKERS = 1024
_TICK_SECONDS, _CONNECT_SECONDS, _IDLE_SECONDS = 0.1, 3, 20


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_threads(
    work: Callable[[_Part], _Result],
    parts: Sequence[_Part],
    workers: int,
    clock: Clock,
    cancel: Callable[[], None],
) -> Iterator[tuple[int, _Result]]:
    """Each part's number and result, as they come. Ctrl-C ends it early, through `cancel`."""
    with futures.ThreadPoolExecutor(workers) as pool:
        try:
            yield from _gather(pool, work, parts, workers, clock)
        finally:
            cancel()


def in_processes(
    work: Callable[[_Part], _Result], parts: Sequence[_Part], workers: int, clock: Clock
) -> Iterator[tuple[int, _Result]]:
    deaf = (signal.SIGINT, signal.SIG_IGN)
    with futures.ProcessPoolExecutor(workers, get_context("spawn"), signal.signal, deaf) as pool:
        try:
            yield from _gather(pool, work, parts, workers, clock)
        except futures.BrokenExecutor:
            remedy = "In a script, put the call under `if __name__ == '__main__':`."
            raise PlantoptError([Problem("A worker process ended early.", remedy)]) from None


def _gather(
    pool: futures.Executor,
    work: Callable[[_Part], _Result],
    parts: Sequence[_Part],
    workers: int,
    clock: Clock,
) -> Iterator[tuple[int, _Result]]:
    waiting = list(enumerate(parts))[::-1]
    running: dict[futures.Future[_Result], int] = {}
    while (waiting or running) and not clock.interrupted:
        while waiting and len(running) < workers:
            number, part = waiting.pop()
            running[pool.submit(work, part)] = number
        for done in futures.wait(running, _TICK_SECONDS, futures.FIRST_COMPLETED).done:
            yield running.pop(done), done.result()


class Cluster:
    """A connection to a Dask scheduler. Get one from `connected`."""

    def __init__(self, client: Any) -> None:
        self._client = client

    def share(
        self,
        work: Callable[[_Common, _Part], _Result],
        common: _Common,
        parts: Sequence[_Part],
        clock: Clock,
    ) -> Iterator[tuple[int, _Result]]:
        """What is common travels as a task, which Dask can run again if it loses a worker."""
        client = self._client
        held = client.submit(partial(pickle.loads, pickle.dumps(common)), pure=False)
        running = {
            client.submit(partial(_apply, work, part), held, pure=False): number
            for number, part in enumerate(parts)
        }
        heard = time.monotonic()
        while running and not clock.interrupted:
            finished = [each for each in running if each.done()]
            if not finished:
                time.sleep(_TICK_SECONDS)
            if finished or self._has_workers():
                heard = time.monotonic()
            elif time.monotonic() - heard > _IDLE_SECONDS:
                raise _failed("It has lost all its workers.")
            for done in finished:
                try:
                    result = done.result()
                except PlantoptError:
                    raise
                except (Exception, CancelledError) as error:
                    raise _failed(f"{type(error).__name__}: {error}") from error
                yield running.pop(done), result

    def _has_workers(self) -> bool:
        try:
            return self._client.status == "running" and bool(self._client.nthreads())
        except OSError:
            return False


@contextmanager
def connected(address: str | None, clock: Clock) -> Iterator[Cluster | None]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise _refused("Dask is not installed.", 'Run pip install "plantopt[cluster]".') from None
    clock.say("Connecting to the cluster")
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception:  # Each of Dask's transports has errors of its own.
        remedy = "Start one with `dask scheduler`, and give the address that it prints."
        raise _refused(f"No Dask scheduler answers at {quoted(address)}.", remedy) from None
    try:
        try:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            remedy = f"Start some with `dask worker {address}`."
            raise _refused("The cluster has no workers.", remedy) from None
        yield Cluster(client)
    finally:
        client.close()


def _apply(work: Callable[[_Common, _Part], _Result], part: _Part, common: _Common) -> _Result:
    return work(common, part)


def _refused(cause: str, remedy: str) -> InputError:
    return InputError([Problem(cause, remedy, subject="scheduler")])


def _failed(cause: str) -> PlantoptError:
    remedy = "Check that it is running, with this version of plantopt on every worker."
    return PlantoptError([Problem(f"The cluster failed. {cause}", remedy, subject="scheduler")])
