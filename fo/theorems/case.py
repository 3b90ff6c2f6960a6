"""One problem and one start, in the vocabulary that statements are written in."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, cached_property
from typing import Any

import numpy as np

from fo._contract import AHEAD, Scope, is_ours
from fo._numbers import Array, inner, same_shape
from fo.geometry import Euclidean, feasible_point
from fo.problem import Problem
from fo.theorems.rounding import TOLERANCE, ZERO, Inequality, Rounded
from fo.trace import Trace, heeds_the_set, outside, record


class Row:
    """One state of a run. A field that the method does not yield is noted, and reads as NaN."""

    def __init__(self, trace: Trace, k: int, absent: list[str]) -> None:
        vars(self).update({name: rows[k] for name, rows in vars(trace).items()}, _absent=absent)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__array"):
            raise TypeError("a state is not a point: give one of its fields, such as new.output")
        self._absent.append(name)
        return math.nan if name == "A" else self.output * math.nan


class Case:
    """The `c` that a statement is given: a problem, a start, and the terms to speak of them.

    A term is a number that knows its rounding error. Combine terms and plain numbers by `+ - * /`,
    `**` and `abs`, and compare them with `<=` or `>=` to get a claim. `float` gives a term's value,
    for `min` or `log`. Norms are the geometry's.

    Attributes:
        problem: The problem.
        x0: The start.
        T: The number of steps.
        mu: μ, the strong convexity of f, or 0.
        sigma: σ, the modulus of the mirror map.
    """

    def __init__(self, problem: Problem, x0: Array, T: int, own: Any, method: Any) -> None:
        self.problem, self.x0, self.T, self.sigma = problem, x0, T, problem.geometry.modulus
        self._own, self._method = own, method
        self._rise: Rounded | None = None
        self._strayed = False  # whether an output has left the set
        self._unyielded = 0  # claims that `in_proof` has made, and the check has not seen
        self._k = 0  # the step that is being checked
        self._trace: Trace | None = None
        self._potential: list[float] = []
        self._absent: list[str] = []
        self._radii: list[Callable[[], Array]] = []
        # Rounding is on the scale |f| + L‖x‖², with the largest ‖x‖ so far: an iterate near the
        # origin still carries the errors of its way there.
        self._norm, self._dual_norm = problem.geometry.norm, problem.geometry.dual_norm
        self._reach = self._norm(x0)

    def _given(self, name: str) -> Any:
        if getattr(self.problem, name) is None:
            Scope((name,)).require("the statement", self.problem)
        return getattr(self.problem, name)

    @property
    def L(self) -> float:
        """The smoothness."""
        return self._given("smoothness")

    @property
    def G(self) -> float:
        """The Lipschitz constant."""
        return self._given("lipschitz")

    @cached_property
    def mu(self) -> float:
        return self.problem.strong_convexity

    @cached_property
    def x_star(self) -> Array:
        """The minimiser x*."""
        point = feasible_point(self.problem.geometry, "minimizer", self._given("minimizer"))
        self._reach = max(self._reach, self._norm(point))
        return point

    @cached_property
    def r0(self) -> float:
        """‖x₀ − x*‖."""
        return self._norm(self.x0 - self.x_star)

    @cached_property
    def theta(self) -> float:
        """Θ, the divergence from x₀ to x*."""
        return self.problem.geometry.divergence(self.x_star, self.x0)

    @property
    def rise(self) -> Rounded:
        """The potential's change in the latest step of `run`."""
        if self._rise is None:
            raise ValueError("c.rise exists only inside the loop `for ... in c.run(potential)`")
        return self._rise

    def run(
        self, potential: Callable[[int, Any], Rounded | float] | None = None, **options: Any
    ) -> Iterator[tuple[int, Any, Any]]:
        """Run the method, and yield k = 1, …, T with the states before and after step k.

        `potential(k, state)` is recorded for the verdict, and sets `rise`.
        """
        trace, failure, read = record(self._method, self.problem, self.x0, self.T, options)
        self._strayed = not heeds_the_set(self._method, self.problem, trace, read)
        self._trace, old = trace, Row(trace, 0, self._absent)
        self._radii.append(cache(lambda: self._farthest(trace, options)))
        Phi = self._note(potential(0, old)) if potential else ZERO
        for k in self._count():
            if failure and k == failure.step:
                raise failure
            new = Row(trace, k, self._absent)
            self._reach = max(self._reach, self._norm(new.output))
            if potential:
                before, Phi = Phi, self._note(potential(k, new))
                self._rise = Phi - before
            yield k, old, new
            old = new
        self._rise = None
        timed = not is_ours(self._method) and {"r0", "theta"} & vars(self).keys()  # from the start
        if timed and not np.allclose(trace.output[0], self.x0, 1e-9, 0):
            warnings.warn(AHEAD, stacklevel=2)

    def in_proof(self, claim: Inequality) -> Inequality:
        """Mark a claim as a step of the proof. It must hold, but is left out of `lhs` and `rhs`."""
        self._unyielded += 1
        return replace(claim, hidden=True)

    def grad(self, x: Array) -> Array:
        """Return the gradient at x, as a plain array."""
        return same_shape("the gradient", self.problem.grad(x), x).copy()

    def f(self, x: Array) -> Rounded:
        """Return the objective at x."""
        self._reach = max(self._reach, self._norm(x))
        return self._value(self.problem.objective(x) if np.isfinite(x).all() else math.nan)

    def error(self, x: Array) -> Rounded:
        """Return the objective less its minimum: infinite if the run has left the set for x."""
        error = self.f(x) - self._value(self._minimum)
        beaten = error.value < -1e-6 * error.size
        if (beaten or self._strayed) and outside(self.problem, x):
            return Rounded(math.inf, math.inf)
        if beaten:
            raise ValueError(
                f"the problem's minimizer is not one: by step {self._k} the run found a point "
                f"that is lower by {-error.value:.3g}"
            )
        return error

    def inner(self, g: Array, v: Array) -> Rounded:
        """Return ⟨g, v⟩, for a gradient and a difference of points."""
        size = (self._dual_norm(g) + self._slope) * (self._norm(v) + self._reach)
        return Rounded(inner(g, v), size)

    def norm2(self, v: Array) -> Rounded:
        """Return ‖v‖², for a difference of points."""
        length = self._norm(v)
        size = (length + self._reach) ** 2
        if self.problem.smoothness and (mu := self.problem.strong_convexity):
            blur = self._reach * self.L / mu  # rounding moves a fixed point κ times as far
            size = min(size, length * (length + 2 * blur) + TOLERANCE * blur * blur)
        return Rounded(length**2, size)

    def distance2(self, x: Array) -> Rounded:
        """Return ‖x − x*‖²."""
        return self.norm2(x - self.x_star)

    def dual_norm2(self, g: Array) -> Rounded:
        """Return the square of a gradient's dual norm."""
        length = self._dual_norm(g)
        return Rounded(length**2, length * (length + self._slope))

    def V(self, x: Array, u: Array | None = None) -> Rounded:
        """Return the divergence from x to u, which is x* unless given."""
        u = self.x_star if u is None else u
        value = self.problem.geometry.divergence(u, x)
        if type(self.problem.geometry) is Euclidean:
            return Rounded(value, self.norm2(np.subtract(u, x)).size)
        return Rounded(value, value + (self.sigma * self._reach + self._dual_reach) * self._reach)

    # For the statements that make a run of their own, and the sizes behind the terms.

    def _count(self) -> Iterator[int]:
        for k in range(1, self.T + 1):
            self._k = k
            yield k

    def _note(self, potential: Rounded | float) -> Rounded:
        self._potential.append(float(potential))
        if isinstance(potential, Rounded):
            return potential
        # A plain number does not know what cancelled in it, so it is given the first one's size.
        first = ZERO + self._potential[0]
        return Rounded(0.0, first.size) + potential

    def _farthest(self, trace: Trace, options: dict[str, Any]) -> Array:
        """For each k, the largest distance to x* so far. A variation cannot earn a larger one."""
        runs = [trace]
        if self._method is not self._own:
            runs.append(record(self._own, self.problem, self.x0, self.T, options)[0])
        distances = [[self._norm(x - self.x_star) for x in run.output] for run in runs]
        return np.fmax.accumulate(distances, axis=1).min(axis=0)

    def _value(self, value: float) -> Rounded:
        return Rounded(value, abs(value) + self._slope * self._reach)

    @cached_property
    def _minimum(self) -> float:
        return self.problem.objective(self.x_star)

    @cached_property
    def _dual_reach(self) -> float:
        return self._dual_norm(self.problem.geometry.to_dual(self.x0))

    @cached_property
    def _first_slope(self) -> float:
        return self._dual_norm(self.grad(self.x0))

    @cached_property
    def _bend(self) -> float:
        if (L := self.problem.smoothness) or self.problem.coordinate_smoothness is None:
            return L or 0.0
        return float(self.problem.coordinate_smoothness.sum())

    @property
    def _slope(self) -> float:
        """The size of the numbers that a gradient is computed from."""
        return self._first_slope + (
            self._bend * self._reach if self._bend else self.problem.lipschitz or 0.0
        )
