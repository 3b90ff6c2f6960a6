"""A class of problems, as one problem whose oracles answer with PEPit's unknowns."""

import math
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np

from fo.geometry import Euclidean
from fo.pep.symbols import NotSymbolic, SymbolicPoint, coordinates, find, in_hull
from fo.problem import Problem

# The solver's work grows like the sixth power of the number of unknown vectors.
MOST_VECTORS = 45


@dataclass(frozen=True)
class ProblemClass:
    """The arguments of `worst_case` that describe the problems, checked."""

    smooth: bool
    strong_convexity: float
    lipschitz: float | None
    constrained: bool
    diameter: float | None
    penalty: bool
    relative: bool


class Adversary:
    """Plays f, the set and the penalty, and records what their answers must satisfy.

    The minimiser is the origin, and h is the penalty or the indicator of the set. PEPit works in
    units that keep its numbers near 1: `length` for distances and `bend` for curvatures.
    """

    def __init__(self, kind: ProblemClass) -> None:
        from PEPit import PEP, Expression, Point, functions

        self.kind, self.pep = kind, PEP()
        self.length = kind.diameter or 1.0
        self.bend = kind.lipschitz / self.length if kind.lipschitz and not kind.smooth else 1.0
        mu, declare = kind.strong_convexity / self.bend, self.pep.declare_function
        if kind.smooth:
            self._f = declare(functions.SmoothStronglyConvexFunction, mu=mu, L=1.0)
        else:
            self._f = declare(functions.StronglyConvexFunction, mu=mu)
        self._h = None
        if kind.penalty:
            self._h = declare(functions.ConvexFunction)
        elif kind.constrained:
            self._h = declare(functions.ConvexIndicatorFunction, D=1 if kind.diameter else math.inf)

        # PEPit's own null_point would keep its value, and its dimension, from an earlier program.
        zero = Point(is_leaf=False, decomposition_dict={})
        self.x0, self._x_star = SymbolicPoint(Point(), 1.0), SymbolicPoint(zero, 1.0)
        slope = zero if self._h is None else Point()
        self._f.add_point((zero, slope, Expression()))
        if self._h is not None:
            self._h.add_point((zero, -slope, Expression()))
        if kind.constrained:
            self._h_point(self.x0, zero)
        self._queries = [self._x_star]
        self._feasible = [self._x_star, self.x0]
        self._projected: list[SymbolicPoint] = []
        self._projections: list[SymbolicPoint] = []

        oracles: Any = self  # typed for symbols, where a Problem expects arrays
        self.problem = Problem(
            oracles.value,
            oracles.grad,
            geometry=Euclidean(oracles if kind.constrained else None),
            penalty=oracles if kind.penalty else None,
            smoothness=1.0 if kind.smooth else None,
            strong_convexity=kind.strong_convexity,
            lipschitz=kind.lipschitz,
        )

    def __repr__(self) -> str:
        return "of worst_case"  # as in "has no place for the constraint of worst_case"

    # What the method sees. It may change its points in place, so it shares none with the record.

    def value(self, x: SymbolicPoint) -> NoReturn:
        raise NotSymbolic("it asks for a function's value")

    def grad(self, x: SymbolicPoint) -> SymbolicPoint:
        return self.bend * SymbolicPoint(self._f.gradient(self._query(x)), 0.0)

    def prox(self, x: SymbolicPoint, step: float) -> SymbolicPoint:
        from PEPit.primitive_steps import proximal_step

        nearest, _, _ = proximal_step(self._place(x).point, self._h, float(step) * self.bend)
        self._feasible.append(SymbolicPoint(nearest, 1.0))
        return self._feasible[-1].copy()

    def project(self, x: SymbolicPoint) -> SymbolicPoint:
        # An unknown that is forced to equal another costs the solver half of its digits.
        if in_hull(self._place(x), self._feasible):
            return x.copy()
        if (i := find(x, self._projected)) is not None:
            return self._projections[i].copy()
        self._projected.append(x.copy())
        self._projections.append(self.prox(x, 1 / self.bend))
        return self._projections[-1].copy()

    def linear_minimizer(self, g: SymbolicPoint) -> SymbolicPoint:
        from PEPit import Point

        if not self.kind.diameter:
            raise ValueError("a linear minimiser needs a bounded set: give worst_case a diameter")
        if abs(g.weight) > 1e-9:
            raise ValueError("the method gives linear_minimizer a place, where a gradient belongs")
        self._feasible.append(SymbolicPoint(Point(), 1.0))
        self._h_point(self._place(self._feasible[-1]), -g.point / self.bend)
        return self._feasible[-1].copy()

    def diameter(self, n: int) -> float:
        return self.kind.diameter or math.inf

    # The program.

    def is_start(self, x: Any) -> bool:
        return isinstance(x, SymbolicPoint) and find(x, [self.x0]) is not None

    def pose(self, output: SymbolicPoint) -> None:
        """Ask for the largest error at `output`."""
        kind = self.kind
        if self._h is not None and not in_hull(self._place(output), self._feasible):
            raise ValueError(
                "the method's output is not an average of the start and of projected or proximal "
                "points, so it can lie outside the set or where the penalty is infinite"
            )
        self.pep.set_performance_metric(self._error(output))
        if kind.relative:
            self.pep.set_initial_condition(self._error(self.x0) <= 1)
        elif not kind.diameter:
            self.pep.set_initial_condition(self.x0.point**2 <= 1)
        if kind.lipschitz:
            G = kind.lipschitz / (self.bend * self.length)
            for x, g, _ in self._f.list_of_points:
                # A strongly convex function can be Lipschitz on the set, but not everywhere.
                if not kind.strong_convexity or in_hull(SymbolicPoint(x, 1.0), self._feasible):
                    self.pep.add_constraint(g**2 <= G**2)

    def answers(self) -> list[tuple[Any, Any, Any]]:
        """Return (x, gradient, f − f*) in PEPit's terms, for the minimiser and then each query."""
        _, _, least = self._f.list_of_points[0]
        return [(x, g, value - least) for x, g, value in self._f.list_of_points]

    def _error(self, x: SymbolicPoint) -> Any:
        point, origin = self._query(x), self._x_star.point
        error = self._f.value(point) - self._f.value(origin)
        if self.kind.penalty and self._h is not None:
            i = find(x, self._feasible)
            error += self._h.value(x.point if i is None else self._feasible[i].point)
            error -= self._h.value(origin)
        return error

    def _h_point(self, x: SymbolicPoint, normal: Any) -> None:
        from PEPit import Expression

        assert self._h is not None
        self._h.add_point((x.point, normal, Expression()))

    def _query(self, x: SymbolicPoint) -> Any:
        """Return PEPit's point for x, or for an earlier query that differs by rounding error."""
        if (i := find(self._place(x), self._queries)) is not None:
            return self._queries[i].point
        self._queries.append(x.copy())
        return x.point

    def _place(self, x: Any) -> SymbolicPoint:
        from PEPit import Point

        if not isinstance(x, SymbolicPoint):
            raise ValueError(f"the method uses {x!r} as a point, which does not come from x0")
        if not np.isfinite(coordinates([x])).all():
            raise ValueError("the method takes a step whose length is not finite")
        if abs(x.weight - 1) > 1e-9:
            raise ValueError(
                f"the method mixes its points with weights that sum to {x.weight:.10g}, not 1. "
                "So it depends on where the origin is, and has no finite worst case"
            )
        if Point.counter > MOST_VECTORS:
            raise ValueError(
                f"this horizon is too long to solve: it needs more than {MOST_VECTORS} unknown "
                "vectors, one for each gradient, projection and proximal step. Take fewer steps"
            )
        return x
