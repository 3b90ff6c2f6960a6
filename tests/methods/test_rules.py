"""First steps worked by hand on f = x²/2, told that L = 2 and μ = 1/2, from x = 16."""

import cvxpy as cp
import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose

import fo
from tests.solver import SETS, assert_solves, vectors

LINE = fo.problems.quadratic([[1.0]], [0.0]).replace(smoothness=2.0, strong_convexity=0.5)


@pytest.mark.parametrize(
    ("method", "options", "outputs"),
    [
        (fo.proximal_gradient, {}, [8, 4, 2]),
        (fo.mirror_descent, {"step": 0.5}, [16, 12, 28 / 3]),
        (fo.dual_averaging, {"step": 0.5, "centre": [0]}, [16, 4, 4 / 3]),
        (fo.normalized_mirror_descent, {"theta": 400}, [-4, -4, -4 + 20 / 2**0.5 - 20 / 3**0.5]),
        (fo.strongly_convex_subgradient, {}, [16, -16 / 3, -8 / 3]),
        (fo.mapping_mirror_descent, {}, [8, 0, 0]),
        (fo.weighted_mapping_mirror_descent, {}, [8, -8 / 3, 0]),
        (fo.composite_coupling, {}, [8, 16 / 3, 32 / 9]),
        (fo.aggressive_gradient_descent, {}, [12, 6, 1.5]),
        (fo.agm1, {}, [8, 8, 4]),
        (fo.agm2, {}, [8, 16 / 3, 3]),
        (fo.strongly_convex_agm, {}, [8, 8 / 3, 4 / 9]),
        (fo.agd, {}, [8, 4, 14 / 9]),
    ],
)
def test_first_steps(method, options, outputs):
    assert_allclose(fo.run(method, LINE, [16], 3, **options).output[1:, 0], outputs, atol=1e-14)


def test_axgd_by_hand():
    trace = fo.run(fo.axgd, LINE, [16], 2)
    assert_allclose(trace.A, [0, 0.5, 1.25])
    assert_allclose(np.hstack([trace.x_hat, trace.z_hat])[1:], [[16, 8], [10.4, 4.2]])
    assert_allclose(np.hstack([trace.x, trace.z])[1:], [[8, 12], [5.72, 7.71]])
    assert trace.gradient_calls[-1] == 4


def test_frank_wolfe_repaired_and_as_printed():
    problem = fo.problems.quadratic([[1]], [0.5], geometry=fo.Euclidean(fo.Box(0, 1)))
    assert_allclose(fo.run(fo.frank_wolfe, problem, [1], 3).x[:, 0], [1, 0, 2 / 3, 1 / 3])
    assert fo.run(fo.frank_wolfe, problem, [1], 1, step=lambda t: 2 / (t + 1)).x[1, 0] == -1
    with pytest.raises(ValueError, match="bounded set"):
        fo.run(fo.frank_wolfe, LINE, [1], 1)


def test_normalized_steps_stay_at_a_minimiser():
    assert not fo.run(fo.normalized_mirror_descent, LINE, [0], 3, theta=1).x.any()


@pytest.mark.parametrize("name", [*SETS, "penalty"])
@given(x=vectors, c=vectors)
def test_gradient_mapping(name, x, c):
    Q, constraints = SETS.get(name, (None, lambda y: []))
    weight = 0 if Q else 0.7
    problem = fo.problems.quadratic(np.eye(4), c, geometry=fo.Euclidean(Q))
    p, g = fo.gradient_mapping(problem.replace(penalty=None if Q else fo.L1(weight)), x, 3)

    def model(y):
        return (x - c) @ y + 1.5 * cp.sum_squares(y - x) + weight * cp.norm(y, 1)

    assert_solves(p, model, constraints)
    assert_allclose(g, 3 * (x - p))
