"""One run of `minimize`: rounds of accelerated steps, each followed by a look for the answer."""

import math
from collections.abc import Callable
from enum import Enum
from itertools import islice
from typing import Any

import numpy as np

from fo._numbers import Array, p_norm
from fo.geometry import Entropy, exponent
from fo.solvers.adaptive import restarting
from fo.solvers.certificate import certificate, polished
from fo.solvers.constants import (
    DIGIT,
    HUGE,
    IDLE,
    LOOKS,
    MANY,
    MARGIN,
    NEWCOMERS,
    NUDGE,
    PROBE,
    PROGRESS,
    ROUND,
    SHRINK,
    STRIDE,
    TINY,
)
from fo.solvers.differences import Differences
from fo.solvers.gauge import residual
from fo.solvers.look import Goal, look
from fo.solvers.oracle import Point
from fo.solvers.slopes import wrong_gradient, wrong_prox
from fo.solvers.steps import MirrorSteps, Steps, separable
from fo.solvers.units import natural_units


class Outcome(Enum):
    """How a run ends. The order gives `status`, so add new members at the end."""

    CONVERGED = "Converged, as estimated: a search for a better point found none beyond tol."
    OUT_OF_STEPS = (
        "Reached max_steps. Go on from x, or centre and rescale the variables. "
        "It may also be that f is not smooth, or has no minimum."
    )
    STALLED = (
        "Stalled: no step makes progress. Rounding error may hide it (centre and rescale the "
        "variables), or noise (raise tol). Or f is not smooth here (move its corners into a "
        "penalty or a set, or use fo.mirror_descent), or has no minimum, as when a column "
        "separates the classes (add a penalty)."
    )
    UNDEFINED = "f or its gradient is NaN or not finite at x0: start inside the domain of f."
    UNBOUNDED = "f seems to have no minimum: it keeps falling as x grows. It may be unbounded."
    WRONG_GRADIENT = "The gradient does not match f: it is wrong or noisy. See fo.diagnose."
    STOPPED = "Stopped by the callback."
    INTERRUPTED = "Interrupted. x is the best point so far."
    WRONG_PROX = "The penalty's prox(x, step) does not match its value. See fo.diagnose."


class Search:
    """It holds the best point apart from the loop, so that any exit can report it."""

    def __init__(
        self, start: Point, tol: float, max_steps: int, report: Callable[[Array, float], None]
    ) -> None:
        self.here, self.best, self.steps, self.flat = start, (start.x, math.nan), 0, False
        self._blind = False
        self._tol, self._max_steps, self._report, self._length = tol, max_steps, report, ROUND

    def run(self) -> Outcome:
        """Take rounds. Look after one whose steps became `short`, or that did not end `early`."""
        x0, problem = self.here.x, self.here.oracle.problem
        self.best = x0, self.here.objective
        if not self.here.defined:
            return Outcome.UNDEFINED
        self._huge, self._tiny = HUGE * max(p_norm(x0), 1), TINY * min(p_norm(self.here.g), 1)
        self._measure(self.here, None)
        # Mirror steps can be far quicker at first, but only Euclidean ones land on a boundary.
        mirror = two_kinds = problem.geometry.modulus > 0 and exponent(problem.geometry) != 2
        short = not separable(problem) or self._slope <= self._tol * self._size
        lowest, flattest, idle, early = math.inf, math.inf, 0, True
        while True:
            outcome = self._looks(short, early, idle == IDLE) if short or not early else None
            if outcome is Outcome.CONVERGED:
                self.best = self.here.x, self.here.objective
            elif self._endless():
                outcome = Outcome.UNBOUNDED
            elif not outcome and (idle == IDLE or self.steps == self._max_steps):
                outcome = Outcome.STALLED if idle == IDLE else Outcome.OUT_OF_STEPS
            if outcome:
                return self._fault() or outcome
            short, early = self._round(MirrorSteps if mirror else Steps)
            if not short and (fault := self._fault()):  # or a long run would be wasted on it
                return fault
            value, slope = self.here.objective, self._slope
            gained = value < lowest - NUDGE * abs(value) or slope < PROGRESS * flattest
            idle = 0 if gained else idle + 1
            lowest, flattest = min(lowest, value), min(flattest, slope)
            mirror ^= two_kinds and (idle > 0 or not (short and early))

    def _working_set(self) -> tuple[Point, Any, float]:
        """Choose the variables in use and those keenest to join, and how far to solve for them."""
        x = self.here.x
        wish = abs(self._r[(x == 0) & (self._r != 0)])
        places = max(x.size // NEWCOMERS, int(np.count_nonzero(x)), NEWCOMERS)
        bar = np.sort(wish)[-places - 1] if wish.size > places else 0
        part, index = self.here.oracle.working_set(self.here, (x != 0) | (abs(self._r) > bar))
        # Digits are wasted on a set that is still changing, the more so if it left some out.
        return part, index, 0 if index is ... or not wish.size else 1 / (SHRINK if bar else STRIDE)

    def _round(self, kind: type[Steps]) -> tuple[bool, bool]:
        """Take accelerated steps. Return whether they became short, and if it ended early."""
        oracle, x, short, first, early = self.here.oracle, self.here.x, True, 0.0, False
        part, index, enough = self._working_set()
        steps = kind(part.oracle.problem, self._units[index])
        tol = self._tol if index is ... else self._tol / SHRINK**2  # a duality gap lags behind
        limit = min(self._length, self._max_steps - self.steps)
        for k, new in enumerate(islice(restarting(part, steps), limit), start=1):
            x = new.y.x if index is ... else np.bincount(index, new.y.x, x.size).astype(float)
            self._count(x, new.y.objective)
            move = steps.norm(new.y.x - new.x.x)
            short, first = k * move <= tol * steps.norm(new.y.x), first or new.L * move
            early = new.L * move < (1 / SHRINK if short else enough) * first
            if early or self._escaped(new.y.x, new.x.g):
                break
        self._length *= 1 if early else 2
        if (end := oracle.at(x)).defined:  # afresh, with no rounding error carried in its image
            self._go(end)
        return short, early

    def _looks(self, short: bool, early: bool, stalled: bool) -> Outcome | None:
        """Look for a better point, and go on from there for as long as that pays."""
        for _ in range(LOOKS):
            here, slope = self.here, self._slope
            if here.objective == math.inf or self._endless():
                break
            gap, size = certificate(here), min(abs(here.objective), self._size * self._size)
            proved = gap is not None and (gap <= self._tol * size or self._exact(gap))
            entropic = isinstance(here.oracle.problem.geometry, Entropy) and not proved
            near = polished(here, self._tol, self._size * self._size) if entropic else None
            if near is here or (near and self.steps):
                self.here, self.flat = near, False
                return Outcome.CONVERGED
            if here.oracle.part and early and gap is not None and self.steps and not stalled:
                return Outcome.CONVERGED if proved else None  # rounds on a working set are cheap
            goal = Goal(self._tol, max(self.steps, MANY), proved, stalled)
            better, settled, blind, self.flat = look(here, self._units, goal)
            if better is not here and self.steps < self._max_steps and (self.steps or not settled):
                self._count(better.x, better.objective)
                self.here = better
            if settled or (proved and (stalled or blind or (short and better is here))):
                return Outcome.CONVERGED
            if blind and self._blind:  # once may be chance. So would a success, after many tries
                return Outcome.STALLED
            self._blind |= blind
            if self.here is here:
                break
            self._go(better)
            gain = here.objective - better.objective
            if self._slope > PROGRESS * slope and gain < self._tol * abs(here.objective):
                break
        return None

    def _exact(self, gap: float) -> bool:
        """Return whether f and its gap are both 0 but for rounding, as in an exact fit."""
        here, last_digits = self.here, MARGIN * NUDGE * self._size * self._size
        zero = (
            self.steps > 0 and abs(here.objective) <= NUDGE * last_digits
        )  # a start may be 0 anyway
        return zero and gap <= last_digits

    def _count(self, x: Array, value: float) -> None:
        self.steps, self.best = self.steps + 1, (x, value) if value <= self.best[1] else self.best
        self._report(x, value)

    def _go(self, point: Point) -> None:
        """Move there, or nearer the origin if that is lower: no relative test passes on the way."""
        half, origin = (point.oracle.at(point.oracle.project(t * point.x)) for t in (0.5, 0))
        point = half if half.objective < point.objective and half.defined else point
        rise = origin.objective - point.objective
        level = rise <= MARGIN * NUDGE * self._size * self._size and not origin.g.any()
        self._measure(origin if (rise < 0 or level) and origin.defined else point, self._units)

    def _measure(self, point: Point, last: Array | None) -> None:
        self.here, self._units = point, natural_units(point, last)
        self._r = residual(point, self._units)
        self._size, self._slope = p_norm(self._units * point.x), p_norm(self._r)

    def _escaped(self, x: Array, g: Array) -> bool:
        return p_norm(x) > self._huge or 0 < p_norm(g) < self._tiny

    def _endless(self) -> bool:
        """Return whether x has escaped, or has gone so far that f is coarse and still falls."""
        here, fall = self.here, -self.here.objective
        if fall > 0 and PROBE * fall < here.jitter < fall / DIGIT:  # rounding in xᵀAx would give 4
            return round(here.oracle.at(here.oracle.project(2 * here.x)).objective / fall, 0) == -2
        return self._escaped(here.x, here.g)

    def _fault(self) -> Outcome | None:
        if not self.here.oracle.model and wrong_gradient(self.here, self._units):
            ours = isinstance(self.here.oracle.problem.grad, Differences)  # then f is to blame
            return Outcome.STALLED if ours else Outcome.WRONG_GRADIENT
        return Outcome.WRONG_PROX if wrong_prox(self.here, self._units) else None
