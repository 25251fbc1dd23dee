"""A long run's deadline, its Ctrl-C, and its news for a progress display."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_Listener = Callable[[str], None]
_command: ContextVar[tuple[float, _Listener] | None] = ContextVar("command", default=None)


@contextmanager
def command(listener: _Listener) -> Iterator[None]:
    """Within this, clocks count from now and their news goes to the listener."""
    token = _command.set((time.monotonic(), listener))
    try:
        yield
    finally:
        _command.reset(token)


class Clock:
    def __init__(self, seconds: float = math.inf) -> None:
        watched = _command.get()
        self._started = watched[0] if watched else time.monotonic()
        self._listener = watched[1] if watched else None
        self.seconds = seconds
        self.interrupted = False

    @classmethod
    def silent(cls) -> "Clock":
        clock = cls()
        clock._listener = None
        return clock

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def remaining(self) -> float:
        return 0.0 if self.interrupted else self.seconds - self.elapsed

    @property
    def expired(self) -> bool:
        return self.remaining <= 0

    def say(self, news: str) -> None:
        if self._listener:
            self._listener(news)

    @contextmanager
    def step(self, name: str) -> Iterator[None]:
        """Within this, new clocks count from now, and their news comes under the name."""
        with command(lambda news: self.say(f"{name}: {news}")):
            yield

    @contextmanager
    def catching_interrupt(self) -> Iterator[None]:
        """Make the first Ctrl-C end the time allowed. A second one interrupts as usual."""
        if threading.current_thread() is not threading.main_thread():
            yield
            return

        def stop_soon(*_: object) -> None:
            self.interrupted = True
            signal.signal(signal.SIGINT, usual)

        usual = signal.signal(signal.SIGINT, stop_soon)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, usual)
