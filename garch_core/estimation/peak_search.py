"""The peaks that a run of windows follows, and the two ways in which it looks for others."""

import ctypes
import math

from garch_core.engine.arithmetic import copy, total
from garch_core.engine.compiler import Kernel, inline
from garch_core.engine.frame import Frame, frame_at
from garch_core.engine.structs import Doubles, Integers, call, shift, struct
from garch_core.estimation.optimiser import CARRIED, MEASURE, REMEMBERED, Climb, climb_at
from garch_core.estimation.peaks import CONVERGED, POINT, VALUE, distance, length, peak_at

PEAKS = 6
CUSPS = 40
_REACH = 5.0  # log-likelihood below the best at which a peak is given up
_ROUGH = 0.02  # tolerance of a first climb from a starting point
_FOLLOWED, _PROMISING = 4, 0.1  # trials climbed from, and how far below the peak a cusp may be
_ON_CUSP = 1e-12
_NUDGES = (-3e-3, -3e-4, 3e-4, 3e-3)  # of mu, to see whether the likelihood rises beside a cusp
SPARE_TRIALS = CUSPS + len(_NUDGES)


@struct
class Track(ctypes.Structure):
    """Days are positions in ``returns``; day ``stop - 1`` may be the one after the last return."""

    returns: Doubles
    first: int
    stop: int
    window: int
    growing_from: int  # the first day of an expanding window, or -1
    refit_every: int

    day: int  # of the next refit
    pause: int  # the tracker returns before a refit for this day or a later one
    scale: float  # of the returns in ``scaled``; 0 before there is one
    owed: float  # tries of starting points
    surprised: int  # by the last refit

    starts: Doubles
    start_count: int
    centred_starts: int  # how many of them, from the first, take mu from the window
    start_curvatures: Doubles  # each as it was last measured; zero before that
    frugal: int  # whether to cut climbs short, as pays where tries are many
    patience: float  # days between tries of one starting point

    trials: Doubles  # coordinate, value and likelihood: the model's scans, then room for cusps
    scan_count: int

    scaled: Doubles
    covariates: Doubles  # from the same day as ``scaled``
    peaks: Doubles  # room for two more than are kept
    peak_count: int
    trying: int  # the starting point that ``explore`` takes
    centre: float

    refits: Doubles  # out: a row for each refit
    mean: Doubles  # out: an entry for each day
    sigma: Doubles
    control: Integers  # [0] is set to cancel the run
    done: int

    climb: int
    ascend: int
    explore: int
    sort: int
    scan: int


@inline
def ascend(t: Track, c: Climb, peak: Doubles, cold: int, verify: int) -> None:
    c.x, c.curvature = shift(peak, POINT), shift(peak, POINT + c.size)
    c.cold, c.verify = cold, verify
    call(t.ascend, c)
    peak[VALUE], peak[CONVERGED] = c.value, c.converged


@inline
def height_to_beat(t: Track) -> float:
    return t.peaks[VALUE] if t.frugal and t.peak_count and t.peaks[CONVERGED] else -math.inf


@inline
def sits_on_cusp(m: Frame, peak: Doubles) -> bool:
    """Whether a peak's mu equals one of the window's returns, and ``scan`` can move it off."""
    y, mu, count = m.y, peak[POINT], 0
    for day in range(m.n if m.foresee else 0):
        count += abs(y[day] - mu) <= _ON_CUSP
    return count > 0


@Kernel
def sort(t: Track) -> None:
    """Order the peaks, best first, dropping repeats, those out of reach and unfinished climbs."""
    k = climb_at(t.climb).size
    for i in range(1, t.peak_count):
        for back in range(i):
            a, b = peak_at(t.peaks, k, i - back - 1), peak_at(t.peaks, k, i - back)
            if (b[CONVERGED], b[VALUE]) > (a[CONVERGED], a[VALUE]):
                for n in range(length(k)):
                    a[n], b[n] = b[n], a[n]
    kept = 0
    for i in range(t.peak_count):
        peak = peak_at(t.peaks, k, i)
        keep = kept < PEAKS and peak[VALUE] > t.peaks[VALUE] - _REACH
        keep = keep and peak[CONVERGED] == t.peaks[CONVERGED]
        for j in range(kept):
            higher = peak_at(t.peaks, k, j)
            keep = keep and higher[VALUE] - peak[VALUE] > 1e-4
            keep = keep and distance(higher, shift(peak, POINT), k) > 0.1
        if keep:
            copy(peak, peak_at(t.peaks, k, kept), length(k))
            kept += 1
    t.peak_count = kept


@Kernel
def explore(t: Track) -> None:
    """Climb from the next starting point, and keep the peak if it is new."""
    c = climb_at(t.climb)
    k, peak = c.size, peak_at(t.peaks, c.size, t.peak_count)
    copy(shift(t.starts, t.trying * k), shift(peak, POINT), k)
    if frame_at(c.frame).has_mu and t.trying < t.centred_starts:
        peak[POINT] = t.centre
    c.known, c.known_count, c.rival = t.peaks, t.peak_count * t.frugal, height_to_beat(t)
    c.first_curvature = shift(t.start_curvatures, t.trying * k * k)
    # Most tries end on a known peak, which a rough climb is enough to tell.
    tolerance, c.tolerance = c.tolerance, _ROUGH
    ascend(t, c, peak, REMEMBERED if t.frugal else MEASURE, 0)
    c.tolerance, known = tolerance, c.is_known != 0
    for i in range(t.peak_count):
        other = peak_at(t.peaks, k, i)
        close = distance(other, shift(peak, POINT), k) < 10 * _ROUGH
        # Beside an unfinished climb, this one may yet finish.
        known |= close and peak[VALUE] < other[VALUE] and other[CONVERGED] + t.frugal > 0
    if not known:
        ascend(t, c, peak, MEASURE, 1)
        t.peak_count += not c.is_known
    c.known_count, c.rival = 0, -math.inf
    t.trying = (t.trying + 1) % t.start_count
    call(t.sort, t)
    c.current = 0


@inline
def _add_cusps(t: Track, m: Frame, count: int) -> int:
    """Each nearby mu that makes a residual zero, from a frame that holds the best peak."""
    pull, reach = 1 - total(shift(m.coefficients, 1), m.ar), 0.7 / math.sqrt(m.n)
    for day in range(m.n):
        if _ON_CUSP < abs(m.e[day]) < reach * pull and count < t.scan_count + CUSPS:
            t.trials[3 * count], t.trials[3 * count + 1] = 0.0, t.peaks[POINT] + m.e[day] / pull
            count += 1
    return count


@inline
def _foresee(m: Frame, nudge: float) -> float:
    m.nudge = nudge
    call(m.foresee, m)
    return m.foreseen


@Kernel
def scan(t: Track) -> None:
    """Try single coordinates of the best peak elsewhere, where small peaks lie close together.

    Those are the model's own scans and, under a power of |e| below 1, each nearby mu that makes
    a residual zero: the likelihood has a cusp there, which no gradient leads to.
    """
    c = climb_at(t.climb)
    m, k, count, trials = frame_at(c.frame), c.size, t.scan_count, t.trials
    best, before = shift(t.peaks, POINT), peak_at(t.peaks, k, PEAKS + 1)
    cusps_end = evaluated = count
    if m.cusps and m.has_mu:
        if not c.current:
            copy(best, m.point, k)
            call(c.evaluate, m)
        count = cusps_end = evaluated = _add_cusps(t, m, count)
        if m.foresee:
            for nudge in _NUDGES:
                trials[3 * count], trials[3 * count + 1] = 0.0, best[0] + nudge
                count += 1
            evaluated, level = t.scan_count, t.peaks[VALUE] - _foresee(m, 0.0)
            for i in range(evaluated, count):
                trials[3 * i + 2] = level + _foresee(m, trials[3 * i + 1] - best[0])
    for i in range(evaluated):
        copy(best, m.point, k)
        m.point[int(trials[3 * i])] = trials[3 * i + 1]
        call(c.evaluate, m)
        trials[3 * i + 2] = m.loglikelihood
        c.current = 0
    copy(t.peaks, before, length(k))
    for _ in range(_FOLLOWED):
        chosen, highest = -1, -math.inf
        for i in range(count):
            least = t.peaks[VALUE] + (-_PROMISING if t.scan_count <= i < cusps_end else 1e-3)
            if trials[3 * i + 2] > max(highest, least):
                chosen, highest = i, trials[3 * i + 2]
        if chosen < 0:
            break
        trials[3 * chosen + 2] = -math.inf
        trial = peak_at(t.peaks, k, t.peak_count)
        copy(before, trial, length(k))
        trial[POINT + int(trials[3 * chosen])] = trials[3 * chosen + 1]
        c.on_corner, c.rival = t.scan_count <= chosen < cusps_end, height_to_beat(t)
        ascend(t, c, trial, MEASURE if chosen < t.scan_count else CARRIED, 0)
        c.on_corner, c.rival, c.current = 0, -math.inf, 0
        if trial[VALUE] > t.peaks[VALUE]:
            t.peak_count += 1
            call(t.sort, t)
