"""Modules that are slow to import, and that most runs do not need."""

from importlib import import_module
from typing import Any


class LazyModule:
    """Stands for a module, which is imported when the first of its names is asked for."""

    def __init__(self, name: str) -> None:
        self.__name = name

    def __getattr__(self, attribute: str) -> Any:
        if attribute.startswith("_"):  # such as the questions of doctest and pickle
            raise AttributeError(attribute)
        return getattr(import_module(self.__name), attribute)


def import_special_functions() -> None:
    """Import ``scipy.special`` in half the time, for a process that is all ours.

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
