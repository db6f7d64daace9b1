"""Letting the browser draw a page's answer before it draws everything around that.

Sent together, they are drawn together, and the rest takes the longer. So what is in the containers
``CAN_WAIT``, and all that follows the run's first new chart, is kept back until the browser says
that it has painted that chart. A click, or a long wait, sends it at once. Nothing is dropped, and
the pages' own code runs as it would without this.
"""

import asyncio
from contextlib import suppress
from typing import Any

from garch_ui.internals import PagePart, page_part
from garch_ui.scripts import App, Message, Send

CAN_WAIT = ("navigation", "settings")
"""The keys of containers."""
_MAIN = 0
_PATIENCE_SECONDS = 1.0
"""For a chart to be computed, and again for it to be painted."""
_LOADING_SECONDS = 1.5
"""More for a visit's first chart, while the browser loads Plotly."""

Place = tuple[int, ...]


class AnswerFirst:
    """ASGI middleware. It keeps nothing back unless ``assets/answer_first.js`` asks for that."""

    def __init__(self, app: App) -> None:
        self.app = app

    async def __call__(self, scope: Message, receive: Any, send: Send) -> None:
        if scope["type"] != "websocket":
            await self.app(scope, receive, send)
            return
        visit = _Visit(receive, send)
        try:
            await self.app(scope, visit.receive, visit.send)
        finally:
            visit.stop_timer()


class _Visit:
    def __init__(self, receive: Any, send: Send) -> None:
        self._receive, self._send = receive, send
        self._asked = self._has_painted = self._holding = self._has_chart = False
        self._page: str | None = None
        self._shown: dict[Place, PagePart] = {}
        self._before: dict[Place, PagePart] = {}
        self._waiting: list[Place] | None = None
        """The containers whose contents wait; None in a run in which they may not."""
        self._held: list[Message] = []
        self._turn = asyncio.Lock()
        self._timer: asyncio.Task | None = None

    async def receive(self) -> Message:
        while (message := await self._receive()).get("text") in ("answer first", "painted"):
            self._asked = True
            if message["text"] == "painted":
                self._has_painted = True
                await self._release()
        await self._release()
        return message

    async def send(self, message: Message) -> None:
        async with self._turn:
            if self._asked and message.get("bytes"):
                part = page_part(message["bytes"])
                if part.starts_page is not None:
                    await self._send_held()
                    self._begin_run(part.starts_page)
                elif self._sets_field(part) or (part.ends_run and not self._has_chart):
                    await self._send_held()
                if self._can_wait(part):
                    self._held.append(message)
                    return
            await self._send(message)

    def _begin_run(self, page: str) -> None:
        # On turning to another page, the browser takes down the navigation and the sidebar.
        self._waiting = [] if self._page in (None, page) else None
        is_unknown = self._page is None and self._has_painted  # drawn over an earlier connection
        if page != self._page:
            self._shown.clear()
        self._page, self._before = page, dict(self._shown)
        self._holding, self._has_chart = not is_unknown, False
        self._release_in(_PATIENCE_SECONDS)

    def _sets_field(self, part: PagePart) -> bool:
        """That cannot wait, or the next click would bring the old value back as the user's."""
        is_new = part.digest != self._before.get(part.place, PagePart()).digest
        return part.sets_value and is_new and bool(self._before)

    def _can_wait(self, part: PagePart) -> bool:
        before = self._shown.get(part.place, PagePart())
        if part.is_repeat:  # the browser has it already, so it comes without its kind
            part = part._replace(is_chart=before.is_chart)
        self._shown[part.place] = part
        if not self._holding:
            return False
        inside = (part.place[: len(place)] == place for place in self._waiting or ())
        if self._has_chart or any(inside):
            return True
        if part.key in CAN_WAIT and self._waiting is not None:
            self._waiting.append(part.place)
        if part.is_chart and part.place[0] == _MAIN and part.digest != before.digest:
            self._has_chart = True
            self._release_in(_PATIENCE_SECONDS + _LOADING_SECONDS * (not self._has_painted))
        return False

    def _release_in(self, seconds: float) -> None:
        async def later() -> None:
            await asyncio.sleep(seconds)
            self._timer = None
            await self._release()

        self.stop_timer()
        self._timer = asyncio.create_task(later())

    def stop_timer(self) -> None:
        if self._timer:
            self._timer.cancel()

    async def _release(self) -> None:
        async with self._turn:
            with suppress(OSError, RuntimeError):  # the visitor has left, as Streamlit will find
                await self._send_held()

    async def _send_held(self) -> None:
        self._holding = False
        while self._held:
            await self._send(self._held.pop(0))
