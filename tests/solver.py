"""cvxpy's view of each set, as an independent judge of projections and steps."""

import cvxpy as cp
import numpy as np
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import fo

N = 4
LOWER, UPPER = np.array([-1.0, 0.0, -2.0, 0.5]), np.array([1.0, 0.0, 3.0, 0.75])
SETS = {
    "box": (fo.Box(LOWER, UPPER), lambda y: [y >= LOWER, y <= UPPER]),
    "ball": (fo.Ball(1.5), lambda y: [cp.norm(y, 2) <= 1.5]),
    "l1 ball": (fo.L1Ball(1.5), lambda y: [cp.norm(y, 1) <= 1.5]),
    "simplex": (fo.Simplex(1.5), lambda y: [y >= 0, cp.sum(y) == 1.5]),
}

# A coarse grid, so that ties and zeros are common.
vectors = arrays(float, N, elements=st.integers(-24, 24).map(lambda i: i / 8), fill=st.nothing())


def assert_solves(point, objective, constraints=lambda y: []):
    """Assert that `point` is feasible, and as good as cvxpy's answer."""
    y = cp.Variable(len(point))
    program = cp.Problem(cp.Minimize(objective(y)), constraints(y))
    best = program.solve(solver=cp.CLARABEL)
    y.value = point
    assert all(np.max(constraint.violation()) <= 1e-12 for constraint in program.constraints)
    assert abs(program.objective.value - best) <= 1e-6 * (1 + abs(best))
