"""The process behind ``garch-var app``: get the home page ready, then hand over to Streamlit.

    python -m garch_ui.server [--verbose] SCRIPT [STREAMLIT OPTIONS]

Left to itself, Streamlit imports nothing until the first visitor comes, who then waits for it all.
"""

import gc
import logging
import sys
import threading
from contextlib import suppress
from functools import partial
from importlib import import_module

from garch_core.errors import GarchVarError
from garch_core.settings import PREPARING, Settings
from garch_ui import internals, url
from garch_ui.answer_first import AnswerFirst
from garch_ui.idle import Chores
from garch_ui.scripts import EarlyScripts

_PATIENCE_SECONDS = 4
_HOME_PAGE_IMPORTS = (
    "PIL.Image",  # for the logo
    *(f"garch_ui.views.backtest.{name}" for name in ("exports", "method", "result")),
)
_LATER_IMPORTS = ("scipy.stats", "arch.bootstrap", "arch.unitroot", "pandas.io.formats.style")
_OPENING_SECONDS = 15  # a browser on this machine may still be starting


def main(arguments: list[str]) -> None:
    if arguments[0] == "--verbose":
        arguments = arguments[1:]
        _log_computations()
    try:
        _load_engine()
        prepare_page(Settings(model=url.OPENING_MODEL))
    except GarchVarError as error:
        print(f"garch-var: {error}", file=sys.stderr)
        sys.exit(2)
    gc.collect()
    gc.freeze()  # so that later collections need not search the libraries
    _use_idle_time()
    internals.run_streamlit(arguments, lambda app, site: EarlyScripts(AnswerFirst(app), site))


def prepare_page(settings: Settings) -> None:
    """Do the Backtest page's imports and work, so that a visitor finds them cached."""
    from garch_core.charts import backtest as charts
    from garch_core.charts.theme import for_browser
    from garch_core.data.series import prepare
    from garch_core.workflows.backtest import run_backtest
    from garch_core.workflows.request import Request
    from garch_ui import sources
    from garch_ui.compute import compute

    for module in _HOME_PAGE_IMPORTS:
        import_module(module)
    with suppress(GarchVarError):  # the page will explain it
        data = prepare(sources.cached(settings.source), **settings.pick(*PREPARING))
        request = Request(settings.source, settings, data)
        tested = run_backtest(request.inputs, request.settings, compute)
        for chart in (
            charts.exceedances(tested.table, tested.result),
            charts.cumulative(tested.result),
        ):
            for_browser(chart).to_json()


def _use_idle_time() -> None:
    """Compute what the pages anticipate, and import the slow libraries of the other pages."""
    from garch_ui.compute import ANTICIPATED

    ANTICIPATED.start()
    imports = Chores(pause=2)
    for module in reversed(_LATER_IMPORTS):
        imports.offer(partial(import_module, module))
    imports.start(_OPENING_SECONDS)


def _load_engine() -> None:
    """Load the compiled kernels. If that takes long they are being compiled, so say so."""
    from garch_core.warmup import warm_up_in_background

    message = "Getting the engine ready. The first time, it has to be compiled."
    notice = threading.Timer(_PATIENCE_SECONDS, print, [message], {"flush": True})
    notice.start()
    try:
        warm_up_in_background()
    finally:
        notice.cancel()


def _log_computations() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    log = logging.getLogger("garch_ui")
    log.addHandler(handler)
    log.setLevel(logging.INFO)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
