import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from garch_ui import answer_first
from garch_ui.answer_first import AnswerFirst


def element(kind, digest, *place, **fields):
    delta = {"new_element": {kind: fields}}
    return ForwardMsg(hash=digest, metadata={"delta_path": place}, delta=delta)


def container(key, *place):
    delta = {"add_block": {"id": f"$$ID-0123abcd-{key}"}}
    return ForwardMsg(hash=key, metadata={"delta_path": place}, delta=delta)


SENT = {
    "run": ForwardMsg(new_session={"page_script_hash": "backtest"}),
    "other-page": ForwardMsg(new_session={"page_script_hash": "forecast"}),
    "row": container("navigation", 0, 0),
    "sidebar": container("settings", 1, 0),
    "date": element("date_input", "date", 1, 0, 0, set_value=True),
    "new-date": element("date_input", "new date", 1, 0, 0, set_value=True),
    "link": element("page_link", "link", 0, 0, 0, 0),
    "verdict": element("html", "verdict", 0, 1),
    "chart": element("plotly_chart", "chart", 0, 2),
    "new-chart": element("plotly_chart", "new chart", 0, 2),
    "chart-again": ForwardMsg(ref_hash="chart", metadata={"delta_path": (0, 2)}),
    "table": element("html", "table", 0, 3),
    "end": ForwardMsg(script_finished=ForwardMsg.FINISHED_EARLY_FOR_RERUN),
}
NAMES = {message.SerializeToString(): name for name, message in SENT.items()}
SAID = {"ASK": {"text": "answer first"}, "PAINTED": {"text": "painted"}, "CLICK": {"bytes": b"x"}}
PAGE = "run row sidebar date link verdict chart table end"
VISIT = f"ASK {PAGE} PAINTED"


def seen(events):
    """What a browser says (in capitals) and gets, in order, when Streamlit sends the others."""
    log, heard = [], []

    async def run():
        said = asyncio.Queue()

        async def streamlit(scope, receive, send):
            for event in events.split():
                if event in SENT:
                    await send({"type": "websocket.send", "bytes": SENT[event].SerializeToString()})
                    continue
                log.append(event)
                listening = asyncio.create_task(receive())
                if event in SAID:
                    said.put_nowait({"type": "websocket.receive", **SAID[event]})
                for _ in range(20):
                    await asyncio.sleep(0)
                if not listening.cancel():
                    heard.append(event)

        async def deliver(message):
            log.append(NAMES[message["bytes"]])

        await AnswerFirst(streamlit)({"type": "websocket"}, said.get, deliver)

    with ThreadPoolExecutor(1) as pool:  # a browser test may have left a loop on this thread
        pool.submit(asyncio.run, run()).result()
    assert heard == ["CLICK"] * events.count("CLICK"), "Streamlit hears the clicks and no more"
    return " ".join(log)


def after_a_visit(events):
    return seen(f"{VISIT} CLICK {events}").partition("CLICK ")[2]


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    monkeypatch.setattr(answer_first, "_PATIENCE_SECONDS", 600)


@pytest.mark.parametrize("word", ["PAINTED", "CLICK"])
def test_the_rest_follows_in_order_once_the_chart_is_painted_or_on_a_click(word):
    expected = f"ASK run row sidebar verdict chart {word} date link table end"
    assert seen(f"ASK {PAGE} {word}") == expected


def test_a_browser_that_does_not_ask_gets_everything_at_once():
    assert seen(PAGE) == PAGE


def test_a_page_without_a_chart_is_whole_when_its_run_ends():
    page = "run row sidebar date link verdict end"
    assert seen(f"ASK {page}") == "ASK run row sidebar verdict date link end"


def test_a_later_run_waits_for_a_chart_that_has_changed():
    shown = after_a_visit("run row sidebar date link new-chart table end PAINTED")
    assert shown == "run row sidebar new-chart PAINTED date link table end"


@pytest.mark.parametrize("chart", ["chart", "chart-again"])
def test_a_chart_that_stays_as_it_is_is_not_waited_for(chart):
    shown = after_a_visit(f"run row sidebar date {chart} table end")
    assert shown == f"run row sidebar {chart} table date end"


def test_a_chart_that_comes_back_from_the_browsers_cache_is_waited_for():
    shown = after_a_visit("run new-chart end PAINTED run chart-again end PAINTED")
    assert shown == "run new-chart PAINTED end run chart-again PAINTED end"


def test_a_field_that_the_page_changes_is_not_kept_back():
    events = "run row link sidebar new-date new-chart end"
    assert after_a_visit(events) == "run row sidebar link new-date new-chart end"


def test_another_page_gets_its_frame_at_once():
    shown = after_a_visit("other-page row sidebar date link chart end PAINTED")
    assert shown == "other-page row sidebar date link chart PAINTED end"


def test_nothing_of_one_run_arrives_in_the_next():
    shown = after_a_visit("run sidebar date new-chart end run verdict")
    assert shown == "run sidebar new-chart date end run verdict"


def test_nothing_is_kept_for_long(monkeypatch):
    monkeypatch.setattr(answer_first, "_PATIENCE_SECONDS", 0)
    monkeypatch.setattr(answer_first, "_LOADING_SECONDS", 0)
    assert seen("ASK run sidebar date WAIT verdict") == "ASK run sidebar WAIT date verdict"
    assert seen("ASK run chart table end WAIT") == "ASK run chart WAIT table end"


def test_after_a_lost_connection_the_first_run_is_sent_as_it_comes():
    shown = seen(f"PAINTED {PAGE} run new-chart end PAINTED")
    assert shown == f"PAINTED {PAGE} run new-chart PAINTED end"
