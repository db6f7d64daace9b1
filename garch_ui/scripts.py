"""Getting Streamlit's JavaScript to a new visitor's browser sooner.

The browser asks for a widget's script only when the widget arrives, so a first visit waits on a
dozen rounds of requests. Each file is then read in pieces on other threads, which queue behind the
page that is being drawn. Here the HTML names the scripts at once, and they are sent from memory.
It also carries the browser's side of ``answer_first``.
"""

import re
from collections.abc import Awaitable, Callable, Iterable, MutableMapping
from pathlib import Path
from typing import Any

Message = MutableMapping[str, Any]
Send = Callable[[Message], Awaitable[None]]
App = Callable[[Message, Any, Send], Awaitable[None]]

_FOLDER = "static/js"
_OF_THE_ANSWER = ("Html", "Metric")
_OF_THE_CONTROLS = (
    *("PageLink", "Selectbox", "Multiselect", "TextInput", "FileUploader", "DateInput"),
    *("ButtonGroup", "MenuButton", "Radio", "NumberInput", "Checkbox", "DownloadButton"),
)
_PLOTLY, _TABLES = "PlotlyChart", "DataFrame"
# Chromium then compiles the whole script on another thread, and not bit by bit on the page's own.
_COMPILE_AHEAD = b"//# allFunctionsCalledOnLoad\n"
_IMPORT = re.compile(rb'(?:from|import)"\./([\w.-]+\.js)"')
_ANSWER_FIRST = (Path(__file__).parent / "assets" / "answer_first.js").read_text(encoding="utf-8")
_HEADERS = [
    (b"content-type", b"text/javascript; charset=utf-8"),
    (b"cache-control", b"public, immutable, max-age=31536000"),  # a name holds its content's hash
]


class EarlyScripts:
    """ASGI middleware around ``app``, which serves the front end that is in the folder ``site``.

    A script that it does not find is left to ``app``, so a renamed one costs only time.
    """

    def __init__(self, app: App, site: Path) -> None:
        self.app = app
        self.page = (site / "index.html").read_bytes()
        folder = site / _FOLDER
        named = re.findall(rf"{_FOLDER}/([\w.-]+\.js)", self.page.decode())
        first = _with_imports(folder, [*_OF_THE_ANSWER, _PLOTLY])
        later = _with_imports(folder, _OF_THE_CONTROLS)
        last = _with_imports(folder, [_TABLES])
        self.scripts = first | later | last | _with_imports(folder, named)
        for name in filter(lambda name: name.startswith(_PLOTLY), first):
            self.scripts[name] = _COMPILE_AHEAD + self.scripts[name]
        added = (
            f"{_preloads(first.keys() - named)}"
            f'<template id="gv-later">{_preloads(later.keys() - {*first, *named})}</template>'
            f'<template id="gv-last">{_preloads(last.keys() - {*later, *first, *named})}</template>'
            f"<script>{_ANSWER_FIRST}</script>"
        )
        self.longer_page = self.page.replace(b"</head>", f"{added}</head>".encode(), 1)

    async def __call__(self, scope: Message, receive: Any, send: Send) -> None:
        asked = scope["type"] == "http" and scope["method"] == "GET"
        folder, _, name = scope.get("path", "").rpartition("/")
        if asked and folder.endswith(f"/{_FOLDER}") and name in self.scripts:
            await _answer(send, _HEADERS, self.scripts[name])
        else:
            await self.app(scope, receive, self._announcing(send) if asked else send)

    def _announcing(self, send: Send) -> Send:
        held: list[Message] = []

        async def announce(message: Message) -> None:
            if message.get("status") == 200 and _length(self.page) in message["headers"]:
                held.append(message)  # until its body shows whether it is the page
            elif held and message.get("body") == self.page and not message.get("more_body"):
                headers = [each for each in held.pop()["headers"] if each != _length(self.page)]
                await _answer(send, headers, self.longer_page)
            else:
                if held:
                    await send(held.pop())
                await send(message)

        return announce


def _preloads(names: Iterable[str]) -> str:
    """Plotly's comes first, since compiling it is what the chart waits for."""
    ordered = sorted(names, key=lambda name: (not name.startswith(_PLOTLY), name))
    link = '<link rel="modulepreload" crossorigin href="./{}/{}">'
    return "".join(link.format(_FOLDER, name) for name in ordered)


async def _answer(send: Send, headers: list[tuple[bytes, bytes]], body: bytes) -> None:
    await send({"type": "http.response.start", "status": 200, "headers": [*headers, _length(body)]})
    await send({"type": "http.response.body", "body": body})


def _length(body: bytes) -> tuple[bytes, bytes]:
    return b"content-length", b"%d" % len(body)


def _with_imports(folder: Path, names: Iterable[str]) -> dict[str, bytes]:
    """The scripts with these names, whatever their hashes, and all that they import."""
    files = {file.name: file for file in folder.glob("*.js")}
    wanted = [file for name in names for file in files if f"{file}.".startswith(f"{name}.")]
    found: dict[str, bytes] = {}
    for name in wanted:
        if name in files and name not in found:
            found[name] = files[name].read_bytes()
            wanted += [each.decode() for each in _IMPORT.findall(found[name], 0, 20_000)]
    return found
