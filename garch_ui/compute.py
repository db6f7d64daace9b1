"""Calling the library from a page: cached by content, with a progress bar, and cancellable."""

import datetime as dt
import hashlib
import inspect
import logging
import time
import weakref
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from functools import partial
from numbers import Number
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import streamlit as st

from garch_core import limits
from garch_core.engine.compiler import COMPILING, is_compiling
from garch_core.work import Progress, with_progress
from garch_ui import internals, url
from garch_ui.cache import ResultCache
from garch_ui.idle import Chores
from garch_ui.text import escape

T = TypeVar("T")

CACHE = ResultCache(int(limits.from_environment("GARCH_VAR_CACHE_MB", limits.CACHE_MB) * 2**20))
ANTICIPATED = Chores(pause=0.25, most=3)
_QUIET_SECONDS = 0.5
_REDRAW_SECONDS = 0.35  # a browser on the same machine takes its time from the computation
# The key of every live result, by its id, so that a result can be the argument of another call.
_origins: dict[int, str] = {}
_log = logging.getLogger(__name__)


def compute(label: str, function: Callable[..., T], /, *args: Any, **kwargs: Any) -> T:
    """``function(*args, **kwargs)``, computed once for everyone who passes equal arguments.

    ``function`` is defined at the top level of an importable module (not in a page), calls nothing
    of Streamlit's, and is given ``progress`` if it has that parameter. It may also be a method of
    an earlier result. Arguments are plain values, dataclasses, arrays, tables or earlier results.
    The result is shared between users: never change it. ``label`` names the wait on the page.
    """
    key = _digest((function, args, sorted(kwargs.items())))

    def work(progress: Progress) -> T:
        began = time.monotonic()
        result = with_progress(function, progress)(*args, **kwargs)
        seconds = time.monotonic() - began
        _log.info("Computed %s [%s] in %.2f s", function.__qualname__, key[:12], seconds)
        if hasattr(result, "__dict__") and id(result) not in _origins:
            _origins[id(result)] = key
            weakref.finalize(result, _origins.pop, id(result), None)
        return result

    on_a_page = internals.main_script() is not None
    result = _wait_in_view(label, key, work) if on_a_page else CACHE.get(key, work)
    return result.copy(deep=False) if isinstance(result, pd.DataFrame | pd.Series) else result


def anticipate(function: Callable[..., object], /, *args: Any) -> None:
    """Have the result ready for ``compute``, if the server has time to spare before it is asked.

    It is for a fraction of a second's work, as a click that comes meanwhile shares the processor.
    """
    ANTICIPATED.offer(partial(compute, "", function, *args))


def _wait_in_view(label: str, key: str, work: Callable[[Progress], T]) -> T:
    url.publish()
    slot = st.empty()
    started = time.monotonic()
    due = started + _QUIET_SECONDS

    def show(share: float) -> None:
        nonlocal due
        # Streamlit stops a script only inside one of its own calls, so this is also where a
        # changed setting or a closed tab ends the wait.
        if time.monotonic() > due:
            due = time.monotonic() + _REDRAW_SECONDS
            done = f" {share:.0%}" if share > 0 else ""
            wait = COMPILING if is_compiling() else label
            slot.progress(min(max(float(share), 0.0), 1.0), f"{escape(wait)}…{done}")

    try:
        return CACHE.get(key, work, show)
    finally:
        if time.monotonic() - started > _QUIET_SECONDS:
            slot.empty()


def _digest(value: object) -> str:
    return hashlib.sha256(repr(_identity(value)).encode()).hexdigest()


def _identity(value: Any) -> object:
    """Plain values that are equal exactly when ``value`` would give the same result."""
    if value is None or isinstance(value, str | Number | np.generic | dt.date | dt.time | range):
        return value
    if isinstance(value, bytes):
        return ("bytes", hashlib.sha256(value).hexdigest())
    if isinstance(value, np.ndarray):
        content = value.tolist() if value.dtype == object else value.tobytes()
        return (str(value.dtype), value.shape, _identity(content))
    if isinstance(value, pd.DataFrame | pd.Series | pd.Index):
        names = list(value.columns) if isinstance(value, pd.DataFrame) else value.name
        rows = pd.util.hash_pandas_object(value).to_numpy()
        return (type(value).__name__, names, _identity(rows), repr(getattr(value, "attrs", None)))
    if isinstance(value, list | tuple):
        return [_identity(item) for item in value]
    if isinstance(value, Mapping):
        return {name: _identity(item) for name, item in value.items()}
    if id(value) in _origins:
        return ("result", _origins[id(value)])
    if inspect.ismethod(value):
        return (_identity(value.__self__), value.__name__)
    if inspect.isfunction(value) or inspect.isclass(value):
        # A closure or a page's own function can read values that the key would not hold, and one
        # user would then be served another's result.
        if "<" in value.__qualname__ or value.__module__ == "__main__":
            raise TypeError(f"Define {value.__qualname__} at the top level of a module.")
        return (value.__module__, value.__qualname__)
    if is_dataclass(value):
        return (_identity(type(value)), [_identity(getattr(value, f.name)) for f in fields(value)])
    raise TypeError(f"A {type(value).__name__} cannot be part of a cache key.")
