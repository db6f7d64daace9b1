"""The tracker's state before a run's last refit, from which a run with more days can go on.

Without it, one more day would take all the refits of its block again.
"""

import ctypes
import hashlib
from dataclasses import dataclass, field

import numpy as np

_CARRIED = ("day", "scale", "owed", "surprised", "peak_count", "trying")
"""With the peaks and the starts' curvatures, all that one refit of a ``Track`` hands on."""


@dataclass(frozen=True, eq=False)
class Bookmarks:
    """Those of an ``earlier`` run, and those ``made`` by this one, which each model adds to.

    A state starts with its day. It is filed under a digest of all that led to it, so one that is
    found is the very state that the refits of its block would reach.
    """

    earlier: dict[str, np.ndarray] = field(default_factory=dict)
    made: dict[str, np.ndarray] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class BlockInputs:
    """What the refits of one block depend on. The arrays start on the day ``origin``."""

    settings: tuple[object, ...]
    origin: int
    returns: np.ndarray
    covariates: np.ndarray

    def digest(self, day: int) -> str:
        """Of what is known before the refit for this day."""
        digest, days = hashlib.sha256(repr((self.settings, day)).encode()), day - self.origin
        digest.update(self.returns[:days].tobytes())
        digest.update(self.covariates[:, :days].tobytes())
        return digest.hexdigest()

    def find(self, bookmarks: Bookmarks, latest: int) -> np.ndarray | None:
        """A state of this block, for a day up to ``latest``."""
        for digest, state in bookmarks.earlier.items():
            if self.origin < state[0] <= latest and digest == self.digest(int(state[0])):
                return state
        return None


def state_of(track: ctypes.Structure, *arrays: np.ndarray) -> np.ndarray:
    return np.concatenate([[getattr(track, name) for name in _CARRIED], *arrays], None)


def restore(state: np.ndarray, track: ctypes.Structure, *arrays: np.ndarray) -> None:
    """The inverse of ``state_of``."""
    figures, *parts = np.split(state, np.cumsum([len(_CARRIED), *(a.size for a in arrays)]))
    for name, value in zip(_CARRIED, figures.tolist(), strict=True):
        setattr(track, name, type(getattr(track, name))(value))
    for array, part in zip(arrays, parts, strict=False):
        array[:] = part.reshape(array.shape)
