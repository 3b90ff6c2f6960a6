"""An accelerated method that finds its own L, and restarts itself."""

from collections.abc import Iterator
from math import inf, isfinite, sqrt
from typing import NamedTuple

from fo._numbers import inner
from fo.solvers.constants import CLOSE, LEAP, RELAX, STREAK
from fo.solvers.oracle import Point
from fo.solvers.steps import Steps


class Iterate(NamedTuple):
    x: Point
    y: Point
    z: Point
    A: float
    L: float


def adaptive(start: Point, steps: Steps, L: float) -> Iterator[Iterate]:
    """Yield the state after each accepted step. The error of y is at most Θ/(σA)."""
    at, y, z, A, streak = start.oracle.at, start, start, 0.0, 0
    while 0 < 2 * L < inf:
        a = (1 + sqrt(1 + 4 * A * L)) / (2 * L)  # so that La² = A + a
        tau = a / (A + a)
        x = y.towards(z, tau) if A else y
        if not x.defined:  # outside the domain of f
            if not y.defined:
                return
            L = 2 * L
            continue
        if steps.mirror:
            z_new = at(steps.step(z.x, x.g, a))
            y_new = y.towards(z_new, tau)
        else:
            y_new = at(steps.step(x.x, x.g, 1 / L))
            z_new = _projected(y.towards(y_new, 1 / tau), steps)
        needed = _curvature(x, y_new, steps, L)
        if needed <= L and (not x.oracle.edged or y_new.defined):
            y, z, A = y_new, z_new, A + a
            yield Iterate(x, y, z, A, L)
            L, streak = L * RELAX ** (1 + streak // STREAK), streak + 1
        else:
            L, streak = max(2 * L, min(LEAP * L, needed / RELAX)), 0


def _projected(z: Point, steps: Steps) -> Point:
    return z if (nearest := steps.project(z.x)) is z.x else z.oracle.at(nearest)


def _curvature(x: Point, y: Point, steps: Steps, L: float) -> float:
    """Return the least guess with which the bowl at x covers f(y)."""
    move = y.x - x.x
    if (distance := steps.norm(move)) == 0:
        return 0.0
    if distance > CLOSE * (sqrt(abs(x.f) / L) + steps.norm(x.x)):
        needed = 2 * (y.f - x.f - inner(x.g, move)) / distance / distance
    else:  # gradients keep their digits, and give the same answer on a quadratic
        needed = inner(y.g - x.g, move / distance) / distance
    return needed if isfinite(needed) and isfinite(y.f) else inf


def restarting(y: Point, steps: Steps) -> Iterator[Iterate]:
    """Run the adaptive method, and start it afresh whenever its momentum points uphill."""
    # Low guesses, since L rises much faster than it falls. In natural units it is at least 1.
    slope = steps.problem.geometry.dual_norm(y.g) if steps.mirror else 0.0
    L = slope / (steps.norm(y.x) or 1.0) / LEAP or 1.0
    while True:
        for k, new in enumerate(adaptive(y, steps, L), start=1):
            yield new
            g = new.x.g if steps.mirror else steps.units**2 * (new.x.x - new.y.x)
            uphill, y, L = inner(g, new.y.x - y.x) > 0, new.y, new.L
            # With mirror steps y is an average, and can lag behind z. Look each time k doubles.
            if steps.mirror and k >= STREAK // 2 and k.bit_count() == 1 and new.z.f < y.f:
                y, uphill = new.z, True
            if uphill:
                break
        else:
            return
