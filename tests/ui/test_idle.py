import queue

import pytest

from garch_ui import idle
from garch_ui.idle import Chores


@pytest.fixture
def pauses(monkeypatch):
    """Put in whether each pause finds the server idle."""
    answers = queue.Queue()
    monkeypatch.setattr(idle, "_stays_idle", lambda seconds: answers.get())
    return answers


def test_the_latest_work_is_done_first_and_the_oldest_is_dropped(pauses):
    chores, done = Chores(pause=0, most=2), queue.Queue()
    for name in "abc":
        chores.offer(lambda name=name: done.put(name))
    chores.start()
    for answer in (False, True, False, True):
        pauses.put(answer)
    assert [done.get(timeout=30), done.get(timeout=30)] == ["c", "b"]
    assert pauses.empty(), "a busy pause must start nothing"
    chores.offer(lambda: done.put("d"))
    pauses.put(True)
    assert done.get(timeout=30) == "d"


def test_work_that_fails_does_not_stop_the_rest(pauses):
    chores, done = Chores(pause=0), queue.Queue()
    chores.offer(lambda: done.put("after"))
    chores.offer(lambda: 1 / 0)
    chores.start()
    pauses.put(True)
    pauses.put(True)
    assert done.get(timeout=30) == "after"


@pytest.mark.parametrize(
    ("own_seconds", "loads", "expected"),
    [
        (0.0, [5, 10], True),
        (0.0, [10], True),
        (0.0, [100, 100, 0, 0], True),
        (0.0, [100, 0], False),
        (0.0, [90], False),
        (0.05, [10, 0, 0, 0], False),
    ],
)
def test_a_server_is_not_idle_while_it_or_its_machine_works(
    monkeypatch, own_seconds, loads, expected
):
    clock = iter([0.0, own_seconds])
    monkeypatch.setattr(idle, "process_time", lambda: next(clock))
    monkeypatch.setattr(idle.psutil, "cpu_percent", lambda seconds, percpu: loads)
    assert idle._stays_idle(0.25) is expected
