import asyncio
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from starlette.responses import FileResponse, Response
from streamlit.file_util import get_static_dir

from garch_ui.scripts import EarlyScripts

SITE = Path(get_static_dir())


def get(response, path):
    sent = []

    async def send(message):
        sent.append(message)

    scope = {"type": "http", "method": "GET", "path": path, "headers": []}
    with ThreadPoolExecutor(1) as pool:  # a browser test may have left a loop on this thread
        answer = EarlyScripts(response, SITE)(scope, asyncio.Event().wait, send)
        pool.submit(asyncio.run, answer).result()
    headers, body = dict(sent[0]["headers"]), b"".join(each["body"] for each in sent[1:])
    assert int(headers[b"content-length"]) == len(body)
    return sent[0]["status"], body


def test_the_page_names_the_widgets_scripts_and_they_are_sent_as_they_are():
    _, page = get(FileResponse(SITE / "index.html"), "/var/compare")
    named = re.findall(r'modulepreload" crossorigin href="\./(.+?)"', page.decode())
    assert len(named) == len(set(named))
    (chart,) = (name for name in named if "/PlotlyChart." in name)
    (metric,) = (name for name in named if "/Metric." in name)
    (control,) = (name for name in named if "/PageLink." in name)
    places = [page.decode().index(part) for part in (chart, metric, '<template id="gv-', control)]
    assert places == sorted(places), "Plotly's comes first, and the controls' wait in a template"
    assert get(Response(status_code=404), f"/var/{metric}") == (200, (SITE / metric).read_bytes())
    comment, plotly = get(Response(status_code=404), f"/{chart}")[1].split(b"\n", 1)
    assert comment.startswith(b"//") and plotly == (SITE / chart).read_bytes()


@pytest.mark.parametrize("path", ["/media/report.html", "/static/js/unknown.js"])
def test_other_answers_pass_unchanged_even_at_the_length_of_the_page(path):
    body = b"</head>".ljust((SITE / "index.html").stat().st_size)
    assert get(Response(body), path) == (200, body)
