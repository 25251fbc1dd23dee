"""One line of progress on a terminal, for work that takes more than a moment."""

import os
import shutil
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from plantopt.base import clock

_QUIET_SECONDS, _TICK_SECONDS = 0.7, 0.2


@contextmanager
def progress() -> Iterator[None]:
    latest = ["Starting"]
    done = threading.Event()
    ticker = None
    if sys.stderr.isatty():
        # Pyomo redirects standard error during a solve, so the line goes to a copy of it.
        ticker = threading.Thread(target=_tick, args=(os.dup(sys.stderr.fileno()), latest, done))
        ticker.start()
    try:
        with clock.command(lambda news: latest.__setitem__(0, news)):
            yield
    finally:
        done.set()
        if ticker:
            ticker.join()


def _tick(descriptor: int, latest: list[str], done: threading.Event) -> None:
    started, width = time.monotonic(), min(shutil.get_terminal_size().columns, 80) - 1
    with os.fdopen(descriptor, "w", encoding="ascii", errors="replace") as terminal:
        if done.wait(_QUIET_SECONDS):
            return
        while not done.is_set():
            line = f"{time.monotonic() - started:3.0f} s  {latest[0]}"
            print(f"\r{line[:width]:{width}}", end="", file=terminal, flush=True)
            done.wait(_TICK_SECONDS)
        print(f"\r{'':{width}}\r", end="", file=terminal)
