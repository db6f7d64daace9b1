"""Letting a new visitor's browser draw the answer before the controls around it.

Sent together, they are drawn together, and the controls take the longer. So in a visit's first run,
what is in the containers ``CAN_WAIT`` or follows the first chart is kept back until the browser
says that it has painted that chart. The page's own code runs as it always does.
"""

import asyncio
from contextlib import suppress
from typing import Any

from garch_ui import internals
from garch_ui.scripts import App, Message, Send

CAN_WAIT = ("navigation", "settings")
"""The keys of containers."""
_MAIN = 0
_SECONDS_TO_CHART, _SECONDS_TO_PAINT = 1.0, 2.5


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
        self._holding = self._running = self._has_chart = False
        self._held: list[Message] = []
        self._waiting: list[tuple[int, ...]] = []
        self._turn = asyncio.Lock()
        self._timer: asyncio.Task | None = None

    async def receive(self) -> Message:
        while (message := await self._receive()).get("text") in ("answer first", "painted"):
            if message["text"] == "painted":
                await self._release()
            else:
                self._holding = not self._running
        if self._running and message["type"] == "websocket.receive":  # a click
            await self._release()
        return message

    async def send(self, message: Message) -> None:
        async with self._turn:
            if self._holding and message.get("bytes"):
                part = internals.page_part(message["bytes"])
                if self._can_wait(part):
                    self._held.append(message)
                    return
                if part.ends_run:
                    await self._send_held()
            await self._send(message)

    def _can_wait(self, part: internals.PagePart) -> bool:
        if self._has_chart or any(part.path[: len(path)] == path for path in self._waiting):
            return True
        if not self._running:
            self._running = True
            self._release_in(_SECONDS_TO_CHART)
        if part.key in CAN_WAIT:
            self._waiting.append(part.path)
        elif part.is_chart and part.path[0] == _MAIN:
            self._has_chart = True
            self._release_in(_SECONDS_TO_PAINT)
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
