"""A problem as a line search needs it: counted, and safe to ask outside the domain of f."""

import math
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from fo._numbers import Array, real_value, same_shape
from fo.penalties import L1
from fo.problem import Problem, attempt, value_at
from fo.problems.fits import Fit
from fo.problems.matrix import Model
from fo.solvers.constants import NUDGE, NUDGES
from fo.solvers.steps import Steps


class Oracle:
    """Makes points, and counts the values and gradients that they ask for."""

    def __init__(self, problem: Problem, calls: Counter[str] | None = None) -> None:
        self.problem, self.calls = problem, Counter() if calls is None else calls
        both = problem.value_and_grad
        self.model: Any = both if isinstance(both, Model) else None
        self.part: tuple[Oracle, Any] | None = None
        self.project = Steps(problem).project
        self.edged = False  # whether f has had a value but no gradient, as √x has at zero

    def at(self, x: Array) -> "Point":
        return Point(self, np.asarray(x))

    def image(self, x: Array) -> Array:
        """Return Ax, from the working set if x is zero outside it."""
        if self.part and np.count_nonzero(x[self.part[1]]) == np.count_nonzero(x != 0):
            return self.part[0].image(x[self.part[1]])
        if x.shape == self.model.A.shape[1:] and not x.any():
            return np.zeros(self.model.A.shape[0])
        return np.array(self.model.A.times(x))  # an operator may reuse its buffer

    def working_set(self, here: "Point", chosen: Array) -> tuple["Point", Any]:
        """Return the point in a fit with little more than the chosen variables, and their index.

        Under an ℓ1 penalty the others are zero. Unless they are half of all, the fit stays whole.
        """
        fit, h, count = self.model, self.problem.penalty, np.count_nonzero(chosen)
        if not (isinstance(fit, Fit) and type(h) is L1 and 0 < 2 * count <= chosen.size):
            return here, ...
        if not (self.part and self.part[1].size / 2 < count == chosen[self.part[1]].sum()):
            index, self.part = np.flatnonzero(chosen), None  # one copy of the columns at a time
            penalty = L1(h.weight[index]) if np.ndim(h.weight) else h
            self.part = Oracle(fit.columns(index).problem(None, penalty=penalty), self.calls), index
        part, index = self.part
        point = part.at(here.x[index])
        point.image, point.g = here.image, here.g[index]
        return point, index


class Point:
    """A point x that works out `f` and `g` when first asked. Outside the domain, g is NaN."""

    def __init__(self, oracle: Oracle, x: Array) -> None:
        self.oracle, self.x = oracle, x

    @cached_property
    def image(self) -> Array:
        """Ax, for a problem built from data."""
        return self.oracle.image(self.x)

    @cached_property
    def f(self) -> float:
        self.oracle.calls["f"] += 1
        model = self.oracle.model
        return model.value(self.x, self.image) if model else value_at(self.oracle.problem.f, self.x)

    @cached_property
    def g(self) -> Array:
        oracle, problem = self.oracle, self.oracle.problem
        if oracle.model:
            oracle.calls["g"] += 1
            return np.array(oracle.model.gradient(self.x, self.image))
        outside = self.x * np.nan
        if problem.value_and_grad and "f" not in vars(self):
            oracle.calls.update("fg")
            value, gradient = attempt(problem.value_and_grad, self.x, (math.inf, outside))
            self.f = real_value(value)
        elif math.isfinite(self.f):
            oracle.calls["g"] += 1
            gradient = attempt(problem.grad, self.x, outside)
        if not math.isfinite(self.f):
            return outside
        return same_shape("the gradient", gradient, self.x).copy()  # its buffer may be reused

    @property
    def defined(self) -> bool:
        smooth, inside = bool(np.isfinite(self.g).all()), math.isfinite(self.f)
        self.oracle.edged |= inside and not smooth
        return smooth and inside

    @cached_property
    def objective(self) -> float:
        h = self.oracle.problem.penalty
        return self.f if h is None else self.f + h.value(self.x)

    def nudged(self) -> Iterator["Point"]:
        """Yield the point with its last digits changed at random: often, in case of luck."""
        random, oracle = np.random.default_rng(0), self.oracle
        for _ in range(NUDGES):
            nudge = NUDGE * random.standard_normal(self.x.shape)
            yield oracle.at(oracle.project(self.x + nudge * self.x))

    @cached_property
    def jitter(self) -> float:
        """The rounding error of the objective."""
        jumps = np.nan_to_num([abs(near.f - self.f) for near in self.nudged()], posinf=0)
        return float(jumps.max()) + NUDGE * (abs(self.f) + abs(self.objective))

    def towards(self, other: "Point", t: float) -> "Point":
        """Return (1 − t)·self + t·other. Its image is the same mixture, which saves a product."""
        if t == 1:
            return other
        point = self.oracle.at(self.x + t * (other.x - self.x))  # exact where they agree
        if self.oracle.model:
            point.image = self.image + t * (other.image - self.image)
        return point
