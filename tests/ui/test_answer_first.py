import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from garch_ui import answer_first
from garch_ui.answer_first import AnswerFirst


def part(kind, *path, key=None):
    message = ForwardMsg()
    message.metadata.delta_path[:] = path
    if kind == "container":
        message.delta.add_block.id = f"$$ID-0123abcd-{key}"
    elif kind == "end":
        message.script_finished = ForwardMsg.FINISHED_SUCCESSFULLY
    else:
        getattr(message.delta.new_element, kind).SetInParent()
    return message.SerializeToString()


PAGE = {
    "row": part("container", 0, 0, key="navigation"),
    "sidebar": part("container", 1, 0, key="settings"),
    "field": part("selectbox", 1, 0, 0),
    "link": part("page_link", 0, 0, 0, 0),
    "verdict": part("html", 0, 1),
    "chart": part("plotly_chart", 0, 2),
    "table": part("html", 0, 3),
    "end": part("end"),
}
NAMES = {content: name for name, content in PAGE.items()}
ANSWER, REST = ["row", "sidebar", "verdict", "chart"], ["field", "link", "table", "end"]


def exchange(said_before, page, said_after):
    """What the browser has before and after it says more, and all that Streamlit hears."""
    arrived, heard, early = [], [], []

    async def run():
        said = asyncio.Queue()

        async def hear(receive, words):
            for word in words:
                field = "bytes" if isinstance(word, bytes) else "text"
                said.put_nowait({"type": "websocket.receive", field: word})
            said.put_nowait({"type": "end of these"})
            while (message := await receive())["type"] != "end of these":
                heard.append(message.get("bytes") or message["text"])

        async def streamlit(scope, receive, send):
            await hear(receive, said_before)
            for name in page:
                await send({"type": "websocket.send", "bytes": PAGE[name]})
            early.extend(arrived)
            await hear(receive, said_after)
            await asyncio.sleep(0.01)

        async def deliver(message):
            arrived.append(NAMES[message["bytes"]])

        await AnswerFirst(streamlit)({"type": "websocket"}, said.get, deliver)

    with ThreadPoolExecutor(1) as pool:  # a browser test may have left a loop on this thread
        pool.submit(asyncio.run, run()).result()
    return early, arrived[len(early) :], heard


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    monkeypatch.setattr(answer_first, "_SECONDS_TO_CHART", 600)
    monkeypatch.setattr(answer_first, "_SECONDS_TO_PAINT", 600)


def test_the_rest_follows_in_order_once_the_chart_is_painted():
    assert exchange(["answer first", b"run"], PAGE, []) == (ANSWER, [], [b"run"])
    assert exchange(["answer first", b"run"], PAGE, ["painted"]) == (ANSWER, REST, [b"run"])


def test_a_click_ends_the_wait():
    assert exchange(["answer first"], PAGE, [b"click"]) == (ANSWER, REST, [b"click"])


def test_a_browser_that_does_not_ask_gets_everything_at_once():
    assert exchange([b"run"], PAGE, ["other"]) == ([*PAGE], [], [b"run", "other"])


def test_a_page_without_a_chart_is_whole_when_its_run_ends():
    page = [name for name in PAGE if name != "chart"]
    whole = ["row", "sidebar", "verdict", "table", "field", "link", "end"]
    assert exchange(["answer first"], page, []) == (whole, [], [])


def test_a_chart_that_is_never_painted_holds_nothing_up_for_long(monkeypatch):
    monkeypatch.setattr(answer_first, "_SECONDS_TO_PAINT", 0)
    assert exchange(["answer first"], PAGE, [])[:2] == (ANSWER, REST)


def test_the_controls_come_during_a_long_computation(monkeypatch):
    monkeypatch.setattr(answer_first, "_SECONDS_TO_CHART", 0)
    early, late, _ = exchange(["answer first"], ["row", "sidebar", "field", "link"], [])
    assert (early, late) == (["row", "sidebar"], ["field", "link"])
