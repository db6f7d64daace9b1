"""This machine's workers: threads at first, and processes once a run proves to be long.

Reading, testing and writing hold the GIL. The processes are started as plain commands, since
``multiprocessing`` would run the caller's script again in each, and would outlive a killed run.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any, Self

from garch_core.batch.job import failure
from garch_core.batch.orders import Order, Report, carry_out
from garch_core.code_digest import code_digest
from garch_core.errors import DataError
from garch_core.work import Progress

WORTH_SECONDS = 4.0
"""The work that must be left for processes to repay their start."""
_POLL_SECONDS = 0.2
_PROGRAM = f"from garch_core.lazy import import_program; import_program({__name__!r}).serve()"


class LocalWorkers:
    """``count`` orders are carried out at once. A process, when ready, takes a thread's place."""

    def __init__(self, count: int) -> None:
        self._count, self._lock = count, threading.Lock()
        self._idle: queue.SimpleQueue[_Process | None] = queue.SimpleQueue()
        """None stands for a thread of this process."""
        self._processes: list[_Process] = []
        self._spare_threads, self._closed = 0, False
        for _ in range(count):
            self._idle.put(None)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.stop()
        for process in self._processes:
            process.close()

    def stop(self) -> None:
        """End the processes, and with them the orders that they have."""
        with self._lock:
            self._closed = True
            for process in self._processes:
                process.kill()

    def expect(self, seconds: float) -> None:
        """Be told how long the rest would take at this pace."""
        if seconds > WORTH_SECONDS and self._count > 1 and not self._processes:
            for _ in range(self._count):
                self._start()

    def run(self, order: Order, progress: Progress) -> Report:
        worker = self._take(progress)
        try:
            return carry_out(order, progress) if worker is None else worker.ask(order)
        except (OSError, EOFError, pickle.UnpicklingError):
            if worker is None:
                raise
            worker = None
            progress(0.0)
            self._start()
            cure = "run the command again, with fewer --threads if memory is short"
            return Report(failure(DataError(f"The process that took this series died: {cure}.")))
        finally:
            self._idle.put(worker)

    def _take(self, progress: Progress) -> "_Process | None":
        while True:
            progress(0.0)
            with suppress(queue.Empty):
                worker = self._idle.get(timeout=_POLL_SECONDS)
                with self._lock:
                    if worker is not None or not self._spare_threads:
                        return worker
                    self._spare_threads -= 1

    def _start(self) -> None:
        """Where no process can be started, the thread goes on working."""
        with self._lock, suppress(OSError):
            if not self._closed and sys.executable:
                self._processes.append(_Process())
                threading.Thread(target=self._enlist, args=self._processes[-1:]).start()

    def _enlist(self, process: "_Process") -> None:
        with suppress(OSError, EOFError, ValueError, pickle.UnpicklingError):
            if process.answer() == code_digest(__name__):
                with self._lock:
                    self._spare_threads += 1
                self._idle.put(process)


class _Process:
    def __init__(self) -> None:
        self._popen: Any = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        )

    def ask(self, order: Order) -> Report:
        self._popen.stdin.write(pickle.dumps(order))
        self._popen.stdin.flush()
        return self.answer()

    def answer(self) -> Any:
        return pickle.load(self._popen.stdout)

    def kill(self) -> None:
        self._popen.kill()

    def close(self) -> None:
        self._popen.wait()
        for pipe in (self._popen.stdin, self._popen.stdout):
            with suppress(OSError):
                pipe.close()


def serve() -> None:
    """Carry out the orders that come on standard input, for as long as their sender lives."""
    answers, parent = os.fdopen(os.dup(1), "wb"), os.getppid()
    os.dup2(2, 1)  # so that nothing that is printed gets among the answers

    def check_parent(share: float) -> None:
        if os.getppid() != parent:
            raise SystemExit

    answer: object = code_digest(__name__)
    with suppress(EOFError, BrokenPipeError):
        while True:
            answers.write(pickle.dumps(answer))
            answers.flush()
            answer = carry_out(pickle.load(sys.stdin.buffer), check_parent)
