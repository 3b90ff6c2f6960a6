"""Whether a point is the answer. We look for a better one, by Newton's step in natural units."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from fo._numbers import EPSILON, Array, inner, p_norm
from fo.solvers.differences import BLUR, Differences
from fo.solvers.newton import FAINT, FLAT, ROUGH, Newton
from fo.solvers.oracle import Point
from fo.solvers.slopes import NOISE
from fo.solvers.stationarity import bend_towards_origin, noise, residual
from fo.solvers.trials import MARGIN, NUDGE, jitter, lowest, moved, nudged
from fo.solvers.units import PROBE, PROBES

# A look examines every axis of FEW variables, or of MANY if it has cause for doubt.
FEW, MANY = 50, 300
# If x lies along a direction that bends less than this, f has under five digits left.
LOST = 1e-24
# The most conjugate gradient steps in one look: enough to exhaust a few dozen variables.
LOOK = 500
# Across the kinks of a gradient such as Huber's, a quadratic may miss all but this share of a gain.
KINKS = 1e-3


class Verdict(NamedTuple):
    settled: bool | None  # None if the set leaves no room to look
    better: Point | None = None
    flat: bool = False  # whether it met a direction that hardly bends


class Step(NamedTuple):
    move: Array  # in the reader's units
    rest: Array  # the slope that the quadratic predicts at its end


@dataclass
class Look:
    """Three questions: are we near, is the quadratic to be trusted, and is there nothing better?"""

    here: Point
    units: Array
    tol: float
    patience: int  # the most conjugate gradient steps to spend on a point that is not near
    proved: bool  # whether a gap vouches for the value already
    hold: Any = False  # marks the variables that must stay as they are
    few: int = FEW

    def __post_init__(self) -> None:
        r, free, self.doubt = residual(self.here, self.units)
        self.rough = isinstance(self.here.oracle.problem.grad, Differences)
        # A gradient from differences can round to zero.
        self.r = r if r.any() or not self.rough else self.doubt * free
        self.free = free & ~np.asarray(self.hold)
        self.slope, self.size = p_norm(self.r), p_norm(self.units * self.here.x)
        self.every_axis = bool(np.count_nonzero(self.free) <= self.few)
        self.flat: Array = np.zeros(r.shape)
        self.outward = bend_towards_origin(self.here, self.units)

    def verdict(self) -> Verdict:
        here, blind = self.here, self.outward <= (BLUR if self.rough else LOST)
        if self.doubt == math.inf:
            return Verdict(None)
        if not self.r.any():
            return Verdict(not (blind and (self.rough or here.f < 0)))
        step, short = self._solve()
        if not (self.k or self.flat.any()):
            return Verdict(self.outward > BLUR and (self.arrived or None))
        faint = bool(self.flat.any()) or self.newton.flattest < FAINT
        level = self._level()
        if self.newton.blurred:  # f seems to fall for ever along a rounding error: do not follow it
            step = (short or Step(0 * self.r, self.free * self.r)) if self.arrived else step
            self.flat = self.flat * (not level)

        there = moved(here, step.move)
        better = lowest(here, there, step.move, self.flat, self.units, self.rounding)
        if short and not self.near:  # the long step was only a trial
            step, there = short, moved(here, short.move)
        after = residual(there, self.units)[0]
        no_higher = there.objective <= here.objective + self.rounding
        flatter = no_higher and p_norm(after) < self.slope / 2
        if better is here and flatter:
            better = there  # values can no longer tell, but gradients can

        invisible = not flatter and self._invisible(step)
        settled = (self.arrived and self._trusted(step, after)) or invisible
        settled &= level and self._negligible(here.objective - better.objective, step)
        settled &= not (blind or self._overlooked())
        first = Verdict(settled, None if better is here else better, faint)
        return self._second_opinion(first, step, there) or first

    @cached_property
    def rounding(self) -> float:
        """The rounding error of a value, from that of a slope. If it matters, it is measured."""
        size = abs(self.here.f)
        error = self.floor * (self.floor + math.sqrt(size))
        if error <= self.tol * size or self.here.oracle.model:
            return error
        return min(error, max(self.tol * size, MARGIN * jitter(self.here)))

    def _solve(self) -> tuple[Step, Step | None]:
        """Return Newton's step, and the first stage of it that was both complete and short.

        We have `arrived` if there is such a stage, or if the slope is under `floor`, its rounding
        error. We are `near` if the last stage is short. `flat` is a way down that does not bend.
        """
        part, index = self.here.oracle.working_set(self.here, self.free)
        free, units = self.free[index], self.units[index]
        self.floor = min(noise(part, free, units), NOISE * self.size) + self.doubt
        self.newton, short = Newton(part, free, units), None
        self.arrived, self.near, self.k = self.slope <= self.floor, True, 0
        move, rest = np.zeros(self.r.shape), np.zeros(self.r.shape)
        stages = self.newton.steps(free * self.r[index], self.every_axis)
        for self.k, (p, left) in enumerate(stages, start=1):
            move[index], rest[index], miss = p / units, left, p_norm(left)
            self.near = p_norm(p) <= self.tol * self.size + self.doubt
            if not self.arrived and self.near and (miss <= self.floor or self.k == LOOK):
                self.arrived, short = True, Step(move.copy(), rest.copy())
            # Without a proof, go on below the rounding error: it may hide a very flat direction.
            if self.k == LOOK or miss <= EPSILON * self.slope or (self.arrived and self.proved):
                break
            enough = self.k >= self.patience or miss <= max(ROUGH * self.slope, self.floor)
            if enough and not (self.near or self.arrived):
                break
        self.flat[index] = self.newton.flat * self.slope / units
        return Step(move, rest), short

    def _level(self) -> bool:
        """Return whether the flat direction has no slope to speak of."""
        here = self.here
        # If bends are blurred, none is known to be under EPSILON. This slope gains less than tol.
        slight = self.floor + self.newton.blurred * math.sqrt(EPSILON * self.tol * abs(here.f))
        if not (self.arrived or self.every_axis) and self.slope <= slight:
            self.arrived, self.floor = True, slight
        slope, length = abs(inner(self.r, way := self.units * self.flat)), p_norm(way)
        if not slope <= slight * length:
            return False
        least = MARGIN * math.sqrt(FLAT * abs(here.f)) * length
        if slope <= least or self.newton.blurred or here.oracle.model or self.rough:
            return True
        # Where f is straight, as Huber's loss is, rounding in x does nothing to this slope.
        changes = (nudged(here, self.free, seed).g - here.g for seed in range(PROBES))
        return any(slope <= MARGIN * abs(inner(change, self.flat)) for change in changes)

    def _trusted(self, step: Step, after: Array) -> bool:
        """Return whether the slope after the step is as predicted, and frees no held variable."""
        foreseen = p_norm(self.free * after - step.rest) <= self.slope / 2 + self.floor
        return self.slope <= self.floor or (foreseen and p_norm(~self.free * after) <= self.floor)

    def _invisible(self, step: Step) -> bool:
        """Return whether the whole of Newton's step promises a gain that rounding would hide."""
        smooth = self.newton.error <= ROUGH  # a corner would make any step look tiny
        gain = -inner(self.r, self.units * step.move)
        least = self.slope * self.slope / MARGIN / self.r.size  # or it leaves out the slope
        return smooth and not step.rest.any() and least <= gain <= self.rounding

    def _negligible(self, gain: float, step: Step) -> bool:
        """Return whether the best trial gains nothing that matters. A long step may only creep."""
        allowed = self.tol * abs(self.here.objective)
        if self.near or self.here.oracle.model:
            return gain <= self.rounding + self.near * allowed
        promise = -inner(self.r, self.units * step.move) - MARGIN * self.floor * self.floor
        return gain <= self.rounding and promise <= KINKS * (self.rounding + allowed)

    def _overlooked(self) -> bool:
        """Return whether a direction that matters may have escaped measurement."""
        newton, allowed = self.newton, self.tol * abs(self.here.f)
        if newton.hidden or (newton.missed and self.slope * self.slope > FAINT * allowed):
            return True
        if newton.blurred and self.outward < MARGIN * NUDGE:
            return True
        # Values show a gentle direction through x, which a look at all of x should have met.
        whole = self.every_axis and not (self.here.x * ~self.free).any()
        if whole and self.outward < min(BLUR, KINKS * newton.flattest):
            return True
        return min(newton.flattest, self.outward) <= BLUR and (self.rough or self._coarse(allowed))

    def _coarse(self, allowed: float) -> bool:
        """Return whether the gradient's own formula loses digits, and enough to matter."""
        if self.here.oracle.model:
            return False
        jump = max(noise(self.here, self.free, self.units, seed) for seed in range(PROBES))
        # Rounding in n variables can add up to n times as much. A blurred f gets less benefit.
        margin = self.r.size + (math.sqrt(MARGIN) if self.newton.blurred else MARGIN)
        return jump > margin * self.doubt and jump * jump > EPSILON * allowed

    def _second_opinion(self, first: Verdict, step: Step, there: Point) -> Verdict | None:
        """Look again where there is cause, and return that verdict if it overrules this one."""
        x, free, (settled, better, faint) = self.here.x, self.free, first
        # A variable that the step pushes against its bound spoils it for the others, so hold it.
        blocked = free & (there.x == x) & (x + step.move != x)
        if blocked.any() and (free * self.r * ~blocked).any() and x.size <= FEW and not self.proved:
            rival = replace(self, hold=self.hold | blocked).verdict().better
            if rival and rival.objective < (better or self.here).objective - self.rounding:
                return Verdict(False, rival)
        if self.k == LOOK and not settled and np.count_nonzero(free) <= MANY:
            return replace(self, few=MANY).verdict()
        # Conjugate gradients lose a gentle direction beside a flat one, or where entries cancel.
        if settled and (faint or self.outward < BLUR) and not (self.proved or self.every_axis):
            hold = self._minor(x if self.outward < BLUR else self.flat)
            if not (other := replace(self, hold=hold, few=MANY).verdict()).settled:
                return other
        return None

    def _minor(self, way: Array) -> Any:
        """Mark all but MANY variables: those with most part in a direction, and the chief's kin."""
        here, part = self.here, self.free * abs(self.units * way)
        probe = moved(here, -PROBE * here.x * (part == part.max()))
        kin = np.nan_to_num(abs(probe.g - here.g) / self.units)
        rank = np.where(self.free, part / (part.max() or 1.0) + kin / (kin.max() or 1.0), -1)
        return np.argsort(np.argsort(-rank, axis=None)).reshape(part.shape) >= MANY
