"""One problem and one start, in the vocabulary that statements are written in."""

from collections.abc import Callable, Iterator
from functools import cached_property
from math import inf, sqrt
from types import SimpleNamespace
from typing import Any

from fo._geometry import feasible_point
from fo._methods.contract import Scope, same_shape
from fo._numbers import Array, inner
from fo._problem import Problem
from fo._run import Trace, record
from fo._theorems.rounding import ZERO, Rounded


class Row(SimpleNamespace):
    """One state of a run."""

    def __getattr__(self, name: str) -> Any:
        raise ValueError(f"the statement speaks of {name}, so the method must yield that field")


class Case:
    """What a statement is checked on.

    Whatever is computed from iterates is `Rounded` on the scale |f| + L‖x‖², where ‖x‖ is the
    largest norm so far. An iterate near the origin still carries the errors of its way there.
    """

    def __init__(self, problem: Problem, x0: Array, T: int, method: Callable[..., Any]) -> None:
        self.problem, self.geometry, self.method = problem, problem.geometry, method
        self.x0, self.T, self.sigma = x0, T, problem.geometry.modulus
        self.k = 0  # the step that is being checked
        self.trace: Trace | None = None
        self.potential: list[float] = []
        self.rise = ZERO  # the potential's change in that step
        self._outputs = [x0]  # those that R has yet to look at
        self._reach, self._farthest = self.geometry.norm(x0), 0.0

    # The constants.

    @property
    def L(self) -> float:
        return self.problem.smoothness

    @property
    def G(self) -> float:
        return self.problem.lipschitz

    @property
    def mu(self) -> float:
        return self.problem.strong_convexity

    @cached_property
    def x_star(self) -> Array:
        point = feasible_point(self.geometry, "minimizer", self.problem.minimizer)
        self._reach = max(self._reach, self.geometry.norm(point))
        return point

    @cached_property
    def r0(self) -> float:
        """‖x₀ − x*‖."""
        return self.distance(self.x0)

    @property
    def R(self) -> float:
        """The largest distance from an output so far to x*."""
        while self._outputs:
            self._farthest = max(self._farthest, self.distance(self._outputs.pop()))
        return self._farthest

    @cached_property
    def diameter(self) -> float:
        Q = self.geometry.constraint
        return inf if Q is None else Q.diameter(self.x0.size)

    @cached_property
    def theta(self) -> float:
        """The divergence from x₀ to x*."""
        return self.geometry.divergence(self.x_star, self.x0)

    @cached_property
    def delta0(self) -> Rounded:
        """The error at the start."""
        return self.error(self.x0)

    def above_zero(self, length: float) -> float:
        """A length that bounds this one, for formulas that divide by it."""
        return length or 1e-16 * (self._reach or 1.0)

    @cached_property
    def some_step(self) -> float:
        """A step of a sensible size, for statements that hold for every step."""
        slope = self._first_slope or self._slope or 1.0
        step = self.sigma * (self.r0 or self._reach or 1.0) / (slope * sqrt(self.T))
        return min(step, self.sigma / self.L) if self.L else step

    # The run.

    def run(
        self, potential: Callable[[int, Row], Rounded | float] | None = None, **options: Any
    ) -> Iterator[tuple[int, Row, Row]]:
        """Run the method, and yield k = 1, …, T with the states before and after step k."""
        self.trace, failure = record(self.method, self.problem, self.x0, self.T, options)
        columns = vars(self.trace)
        rows = (Row(**{name: columns[name][k] for name in columns}) for k in range(self.T + 1))
        old = next(rows)
        Phi = self.note(potential(0, old)) if potential else ZERO
        for k, new in enumerate(rows, start=1):
            self.k = k
            if failure and k == failure.step:
                raise failure
            self._reach = max(self._reach, self.geometry.norm(new.output))
            self._outputs.append(new.output)
            if potential:
                before, Phi = Phi, self.note(potential(k, new))
                self.rise = Phi - before
            yield k, old, new
            old = new

    def note(self, potential: Rounded | float) -> Rounded:
        """Record the next value of the potential, and return it."""
        self.potential.append(float(potential))
        return ZERO + potential

    def need(self, who: str, *needs: str) -> None:
        """Ask for something that only one of a statement's options calls for."""
        Scope(needs).require(who, self.problem, self.x0)

    def count(self) -> Iterator[int]:
        """Yield k = 1, …, T, for a statement that has made its own run."""
        for k in range(1, self.T + 1):
            self.k = k
            yield k

    def epoch(self, length: int) -> int:
        """Return the length of an epoch, refusing a run too short to finish one."""
        if length > self.T:
            raise ValueError(f"the statement speaks of whole epochs: give steps ≥ {length}")
        return length

    # The terms.

    def grad(self, x: Array) -> Array:
        return same_shape("the gradient", self.problem.grad(x), x).copy()

    def distance(self, x: Array) -> float:
        """‖x − x*‖."""
        return self.geometry.norm(x - self.x_star)

    def f(self, x: Array, loss: Problem | None = None) -> Rounded:
        """The objective, or one round's loss."""
        self._reach = max(self._reach, self.geometry.norm(x))
        return self.value((loss or self.problem).objective(x))

    def value(self, value: float) -> Rounded:
        """A number on the scale of the objective."""
        return Rounded(value, abs(value) + self._slope * self._reach)

    def error(self, x: Array) -> Rounded:
        """The objective less its minimum. It is infinite for a point that beats x* by cheating."""
        error = self.f(x) - self.value(self._minimum)
        if error.value < -1e-6 * error.size:
            try:
                feasible_point(self.geometry, "x", x)
            except ValueError:
                return Rounded(inf, inf)
            raise ValueError(
                f"the problem's minimizer is not one: by step {self.k} the run found a point "
                f"that is lower by {-error.value:.3g}"
            )
        return error

    def inner(self, g: Array, v: Array) -> Rounded:
        """⟨g, v⟩, for a gradient and a difference of points."""
        return Rounded(inner(g, v), self._gradient_size(g) * self._point_size(v))

    def norm2(self, v: Array) -> Rounded:
        """‖v‖², for a difference of points."""
        return Rounded(self.geometry.norm(v) ** 2, self._point_size(v) ** 2)

    def distance2(self, x: Array) -> Rounded:
        """‖x − x*‖²."""
        return self.norm2(x - self.x_star)

    def dual_norm(self, g: Array) -> Rounded:
        """A gradient's dual norm."""
        return Rounded(self.geometry.dual_norm(g), self._gradient_size(g))

    def dual_norm2(self, g: Array) -> Rounded:
        """The square of a gradient's dual norm."""
        length = self.geometry.dual_norm(g)
        return Rounded(length**2, length * self._gradient_size(g))

    def V(self, x: Array, u: Array | None = None) -> Rounded:
        """The divergence from x to u, which is x* unless given."""
        value = self.geometry.divergence(self.x_star if u is None else u, x)
        return Rounded(value, value + (self.sigma * self._reach + self._dual_reach) * self._reach)

    def pairing(self, z: Array, v: Array) -> Rounded:
        """⟨z, v⟩, for a point of the dual space and a difference of points."""
        size = self.geometry.dual_norm(z) + self._dual_reach
        return Rounded(inner(z, v), size * self._point_size(v))

    @cached_property
    def _minimum(self) -> float:
        return self.problem.objective(self.x_star)

    @cached_property
    def _dual_reach(self) -> float:
        return self.geometry.dual_norm(self.geometry.to_dual(self.x0))

    @cached_property
    def _first_slope(self) -> float:
        return self.geometry.dual_norm(self.grad(self.x0))

    @cached_property
    def _bend(self) -> float:
        if self.L or self.problem.coordinate_smoothness is None:
            return self.L or 0.0
        return float(self.problem.coordinate_smoothness.sum())

    @property
    def _slope(self) -> float:
        """The size of the numbers that a gradient is computed from."""
        return self._first_slope + (self._bend * self._reach if self._bend else self.G or 0.0)

    def _gradient_size(self, g: Array) -> float:
        return self.geometry.dual_norm(g) + self._slope

    def _point_size(self, v: Array) -> float:
        return self.geometry.norm(v) + self._reach
