"""Running the tracker over a schedule: blocks, threads, progress and cancelling."""

import ctypes
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass

import numpy as np

from garch_core.engine.structs import address_of
from garch_core.errors import InputError
from garch_core.estimation import optimiser, passes, peak_search, tracker
from garch_core.estimation.bookmarks import BlockInputs, Bookmarks, restore, state_of
from garch_core.estimation.covariates import Covariates, Units
from garch_core.estimation.layout import ParameterLayout
from garch_core.estimation.peaks import POINT
from garch_core.estimation.schedule import Schedule, next_day_only
from garch_core.estimation.workspace import Workspace
from garch_core.models.spec import ModelSpec
from garch_core.models.variance.base import Family
from garch_core.settings import SHORTEST_WINDOW
from garch_core.work import Progress, thread_count

ROLLING_TOLERANCE = 2e-5
"""Log-likelihood left unclaimed; it puts an estimate within 0.01 of a standard error."""
SINGLE_TOLERANCE = 1e-9
_RETURNS_PER_PARAMETER = 5
_USUAL_WINDOW = 1000


@dataclass(frozen=True)
class Refits:
    """What the tracker found: NaN where a window has no finite likelihood."""

    table: np.ndarray
    """A row for each refit, laid out as ``tracker`` says."""
    mean: np.ndarray
    """An entry for each forecast day."""
    sigma: np.ndarray
    evaluations: int
    units: Units
    """Of the covariates, by refit."""

    @property
    def points(self) -> np.ndarray:
        return np.hsplit(self.table[:, tracker.FIGURES :], 2)[0]

    @property
    def coefficients(self) -> np.ndarray:
        return np.hsplit(self.table[:, tracker.FIGURES :], 2)[1]


def check_length(layout: ParameterLayout, days: int) -> None:
    needed = max(SHORTEST_WINDOW, _RETURNS_PER_PARAMETER * layout.free)
    if days < needed:
        raise InputError(
            f"{days:,} returns are too few to estimate {layout.spec}, which needs at least "
            f"{needed}: widen the dates or the window."
        )


def _tries(spec: ModelSpec) -> int:
    """New peaks appear often where weight can move between lags."""
    return spec.family.tries * (10 if max(spec.p, spec.q) > 1 else 1)


def _patience(spec: ModelSpec, window: int) -> float:
    """Days between tries of one starting point.

    Short windows have more peaks, and their cheaper passes pay for the extra tries.
    """
    return window * min(window / _USUAL_WINDOW, 1.0) / _tries(spec)


class _Refitting:
    """The shared inputs and outputs of a run; each block fills in its own part."""

    def __init__(
        self,
        returns: np.ndarray,
        layout: ParameterLayout,
        schedule: Schedule,
        tolerance: float,
        starts: np.ndarray,
        centred_starts: int,
        covariates: Covariates,
    ) -> None:
        self.returns = np.ascontiguousarray(returns, dtype=float)
        self.layout, self.schedule, self.tolerance = layout, schedule, tolerance
        self.starts, self.centred_starts = np.ascontiguousarray(starts), centred_starts
        self.table = np.full((len(schedule.refit_days), tracker.FIGURES + 2 * layout.size), np.nan)
        self.mean, self.sigma = np.full((2, schedule.rows), np.nan)
        self.covariates = covariates
        self.units = Units(*np.ones((2, len(covariates.values), len(self.table))))
        self.control = np.zeros(1, dtype=np.int64)
        self.tracks: list[peak_search.Track] = []

    def share_done(self) -> float:
        return sum(track.done for track in self.tracks) / self.schedule.rows

    def _load_covariates(self, workspace: Workspace, origin: int, first: int, stop: int) -> None:
        """In the units of the block's first window, and on the grid of the returns."""
        known, schedule = self.covariates.window(origin, first), self.schedule
        units = known.units(self.layout.spec)
        scaled = units.apply(self.covariates.values[:, origin:stop])
        workspace.covariates[:, : stop - origin] = np.rint(scaled * tracker.GRID) / tracker.GRID
        own = (schedule.refit_days >= first) & (schedule.refit_days < stop)
        self.units.centres[:, own] = units.centres[:, None]
        self.units.spreads[:, own] = units.spreads[:, None]

    def run(self, block: tuple[int, int]) -> int:
        """Estimate one block, and count its evaluations."""
        (first, stop), schedule, layout, k = block, self.schedule, self.layout, self.layout.size
        origin = int(schedule.window_starts(np.array(first)))
        workspace = Workspace(layout, stop - origin)
        starts = self.starts
        if layout.spec.covariate_count:
            self._load_covariates(workspace, origin, first, stop)
            # Nothing would move the coefficient of a regressor that has not varied off its start.
            steady = {f"variance_{x}" for x in self.covariates.window(origin, first).steady()}
            starts = np.where([c.name in steady for c in layout.coordinates], 0.0, starts)
        floats, integers = np.zeros((4 + 2 * k, k)), np.zeros((2, k), dtype=np.int64)
        vectors = ("gradient", "direction", "vector", "other", "matrix")
        climb = optimiser.Climb(
            size=k,
            lower=address_of(layout.lower),
            upper=address_of(layout.upper),
            steps=address_of(layout.steps),
            kinked=address_of(layout.kinked),
            tolerance=self.tolerance,
            rival=-np.inf,
            budget=200 + 40 * k,
            held=address_of(integers[0]),
            free=address_of(integers[1]),
            frame=ctypes.addressof(workspace.frame),
            evaluate=passes.evaluate.address,
            measure=optimiser.measure.address,
            propose=optimiser.propose.address,
            **{name: address_of(floats[i]) for i, name in enumerate(vectors)},
        )
        peaks = np.zeros((peak_search.PEAKS + 2, POINT + k + k * k))
        trials = np.vstack([layout.scans, np.zeros((peak_search.SPARE_TRIALS, 3))])
        start_curvatures = np.zeros((len(starts), k, k))
        row, sparse = first - schedule.first, schedule.refit_every >= 10
        track = peak_search.Track(
            returns=address_of(self.returns),
            first=first,
            stop=stop,
            day=first,
            pause=stop,
            window=schedule.window,
            growing_from=origin if schedule.expanding else -1,
            refit_every=schedule.refit_every,
            starts=address_of(starts),
            start_count=len(self.starts),
            start_curvatures=address_of(start_curvatures),
            centred_starts=self.centred_starts,
            frugal=_tries(layout.spec) > Family.tries and self.tolerance > SINGLE_TOLERANCE,
            patience=1.0 if sparse else _patience(layout.spec, first - origin),
            scan_count=len(layout.scans),
            trials=address_of(trials),
            scaled=workspace.frame.y,
            covariates=workspace.frame.x,
            peaks=address_of(peaks),
            refits=address_of(self.table[row // schedule.refit_every :]),
            mean=address_of(self.mean[row:]),
            sigma=address_of(self.sigma[row:]),
            control=address_of(self.control),
            climb=ctypes.addressof(climb),
            ascend=optimiser.climb.address,
            explore=peak_search.explore.address,
            scan=peak_search.scan.address,
            sort=peak_search.sort.address,
        )
        self.tracks.append(track)
        if schedule.bookmarks is not None:
            self._use_bookmarks(schedule.bookmarks, track, origin, peaks, start_curvatures)
        tracker.track(track)
        return workspace.frame.evaluations

    def _use_bookmarks(
        self, bookmarks: Bookmarks, track: peak_search.Track, origin: int, *arrays: np.ndarray
    ) -> None:
        """Skip to an earlier run's. In the last block, go on to the last refit and make one."""
        schedule = self.schedule
        settings = self.layout.spec, track.first, origin, schedule.expanding, schedule.refit_every
        known = self.returns[origin:], self.covariates.values[:, origin:]
        inputs = BlockInputs(settings, origin, *known)
        wanted = track.first + int(schedule.is_wanted[track.first - schedule.first :].argmax())
        if (state := inputs.find(bookmarks, wanted)) is not None:
            restore(state, track, *arrays)
        if track.stop > schedule.n:
            track.pause = schedule.n - (schedule.n - schedule.first) % schedule.refit_every
            tracker.track(track)
            bookmarks.made[inputs.digest(track.day)] = state_of(track, *arrays)
            track.pause = track.stop

    def result(self, evaluations: int) -> Refits:
        return Refits(self.table, self.mean, self.sigma, evaluations, self.units)


def refit_once(
    returns: np.ndarray,
    layout: ParameterLayout,
    starts: np.ndarray,
    cold: bool,
    covariates: Covariates,
) -> Refits:
    """Fit all the returns, from the given points and, if ``cold``, from the model's own too."""
    n, own = len(returns), layout.starts[: None if cold else 0]
    schedule = next_day_only(n, n)
    job = _Refitting(
        returns, layout, schedule, SINGLE_TOLERANCE, np.vstack([own, starts]), len(own), covariates
    )
    return job.result(job.run((n, n + 1)))


def refit_all(
    returns: np.ndarray,
    layout: ParameterLayout,
    schedule: Schedule,
    covariates: Covariates,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Refits:
    """Fit every window of a schedule."""
    check_length(layout, schedule.window)
    if len(returns) != schedule.n:
        raise ValueError(f"The schedule is for {schedule.n} returns, not {len(returns)}.")
    job = _Refitting(
        returns, layout, schedule, ROLLING_TOLERANCE, layout.starts, len(layout.starts), covariates
    )
    report = progress or (lambda share: None)
    report(0.0)
    if schedule.bookmarks is not None and len(runs := schedule.blocks()) == 1:
        return job.result(job.run(runs[0]))  # a day or two, which take less than a thread does
    pool = ThreadPoolExecutor(thread_count(threads), thread_name_prefix="garch-var")
    try:
        blocks = [pool.submit(job.run, block) for block in schedule.blocks()]
        while wait(blocks, timeout=0.05).not_done:
            report(job.share_done())
        evaluations = sum(block.result() for block in blocks)
    finally:
        job.control[0] = 1
        pool.shutdown(cancel_futures=True)
    report(1.0)
    return job.result(evaluations)
