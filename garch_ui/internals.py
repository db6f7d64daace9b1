"""All that is used of Streamlit's private modules, so that a renamed one is mended here alone."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime.scriptrunner import get_script_run_ctx


def main_script() -> Path | None:
    """The entry script of the page that this thread is drawing, if it is drawing one."""
    context = get_script_run_ctx(suppress_warning=True)
    return Path(context.main_script_path) if context else None


class PagePart(NamedTuple):
    """What a message to the browser holds."""

    place: tuple[int, ...] = ()
    """An element's or container's: the main area is 0, and the rest count children."""
    digest: str = ""
    is_repeat: bool = False
    """Whether it only names, by its digest, what was sent before."""
    key: str = ""
    """A container's."""
    is_chart: bool = False
    """Whether it is a chart of the page itself, and not of a tab."""
    sets_value: bool = False
    """Whether it is a widget that is told what to hold."""
    starts_page: str | None = None
    """The page whose run begins with it."""
    ends_run: bool = False


def page_part(message: bytes) -> PagePart:
    """Should these names move, every message reads as the end of a run."""
    try:
        read = ForwardMsg.FromString(message)
        element = read.delta.new_element
        kind = element.WhichOneof("type")
        return PagePart(
            tuple(read.metadata.delta_path),
            read.ref_hash or read.hash,
            bool(read.ref_hash),
            read.delta.add_block.id.split("-", 2)[-1],
            kind == "plotly_chart" and not read.delta.fragment_id,
            bool(kind and getattr(getattr(element, kind), "set_value", False)),
            read.new_session.page_script_hash if read.HasField("new_session") else None,
            read.HasField("script_finished"),
        )
    except (AttributeError, ValueError):
        return PagePart(ends_run=True)


def run_streamlit(arguments: list[str], middleware: Callable[..., Any]) -> None:
    """``streamlit run``, with ``middleware(app, site)`` inside Streamlit's own.

    ``site`` is the folder of its front end. Should these names move, it runs without.
    """
    from streamlit import delta_generator
    from streamlit.web import cli

    # Or the first element drawn looks through every loaded module, to see if this is a prompt.
    delta_generator._use_warning_has_been_displayed = True
    with suppress(ImportError, AttributeError):
        from starlette.middleware import Middleware
        from streamlit.file_util import get_static_dir
        from streamlit.web.server.starlette import starlette_app

        usual, site = starlette_app.create_streamlit_middleware, Path(get_static_dir())
        if (site / "index.html").is_file():
            added = Middleware(middleware, site=site)
            starlette_app.create_streamlit_middleware = lambda: [*usual(), added]
    cli.main(["run", *arguments], prog_name="streamlit")
