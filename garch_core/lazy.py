"""Modules that are slow to import, and that most runs do not need."""

import gc
from importlib import import_module
from types import ModuleType
from typing import Any


class LazyModule:
    """Stands for a module, which is imported when the first of its names is asked for."""

    def __init__(self, name: str) -> None:
        self.__name = name

    def __getattr__(self, attribute: str) -> Any:
        if attribute.startswith("_"):  # such as the questions of doctest and pickle
            raise AttributeError(attribute)
        return getattr(import_module(self.__name), attribute)


def import_program(name: str, *, computes: bool = True) -> ModuleType:
    """Import the main module of a process that is all ours. One that ``computes`` needs SciPy.

    Imports make many objects and no garbage, and Python would go through them all again and again.
    """
    gc.disable()
    try:
        if computes:
            _import_special_functions()
        return import_module(name)
    finally:
        gc.freeze()
        gc.enable()


def _import_special_functions() -> None:
    """Import ``scipy.special`` in half the time.

    SciPy copies every name of NumPy's, and so would load its Fortran compiler and its test tools.
    """
    numpy = vars(import_module("numpy"))
    unused = {name: LazyModule(f"numpy.{name}") for name in {"f2py", "testing"} - {*numpy}}
    numpy.update(unused)
    try:
        import_module("scipy.special")
    finally:
        for name in unused:
            del numpy[name]
