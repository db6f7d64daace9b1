"""Work that nobody has asked for yet, done a piece at a time while the server is idle."""

import logging
import threading
from collections import deque
from collections.abc import Callable
from time import process_time

import psutil

_IDLE_SECONDS = 0.03  # of processor time: less than any click takes
_log = logging.getLogger(__name__)


class Chores:
    """Keeps the ``most`` latest pieces of work, and does each after an idle ``pause``."""

    def __init__(self, pause: float, most: int | None = None) -> None:
        self._pause = pause
        self._waiting: deque[Callable[[], object]] = deque(maxlen=most)
        self._offered = threading.Event()

    def offer(self, work: Callable[[], object]) -> None:
        self._waiting.append(work)
        self._offered.set()

    def start(self, delay: float = 0.0) -> None:
        thread = threading.Timer(delay, self._serve)
        thread.daemon = True
        thread.start()

    def _serve(self) -> None:
        while self._offered.wait():
            self._offered.clear()
            while self._waiting:
                if _stays_idle(self._pause):
                    self._do_latest()

    def _do_latest(self) -> None:
        try:
            self._waiting.pop()()
        except Exception:  # whoever does ask for it will be told
            _log.debug("Work done ahead failed", exc_info=True)


def _stays_idle(seconds: float) -> bool:
    """Whether no page is drawn meanwhile, here or by a browser that needs the processors."""
    before = process_time()
    loads = psutil.cpu_percent(seconds, percpu=True)
    spare = len(loads) - sum(loads) / 100
    return process_time() - before < _IDLE_SECONDS and spare > min(len(loads), 2) - 0.6
