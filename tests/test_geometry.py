import cvxpy as cp
import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose

import fo
from tests.solver import SETS, assert_solves, vectors


def free(y):
    return []


def half_square(p):
    return lambda y: (cp.sum_squares(y) if p == 2 else cp.square(cp.norm(y, p))) / 2


# Each geometry with its p, its set and its mirror map, written again for cvxpy.
GEOMETRIES = {
    "euclidean": (fo.Euclidean(), 2, free, half_square(2)),
    **{name: (fo.Euclidean(Q), 2, rules, half_square(2)) for name, (Q, rules) in SETS.items()},
    "entropy": (fo.Entropy(1.5), 1, SETS["simplex"][1], lambda y: -cp.sum(cp.entr(y))),
    "l1.5": (fo.PNorm(1.5), 1.5, free, lambda y: 2 * half_square(1.5)(y)),
    **{f"l{p}": (fo.PNorm(p), p, free, None) for p in (1, 3, np.inf)},
}
MIRRORS = [name for name, row in GEOMETRIES.items() if row[3]]


@pytest.mark.parametrize("name", GEOMETRIES)
@given(x=vectors, g=vectors)
def test_gradient_step(name, x, g):
    geometry, p, constraints, _ = GEOMETRIES[name]
    x = geometry.constraint.project(x) if geometry.constraint else x
    step = geometry.gradient_step(x, g, 0.8)
    assert_solves(step, lambda y: g @ (y - x) + 0.8 * half_square(p)(y - x), constraints)


@pytest.mark.parametrize("name", GEOMETRIES)
@given(g=vectors)
def test_norms(name, g):
    geometry, p, _, _ = GEOMETRIES[name]
    v = cp.Variable(len(g))
    support = cp.Problem(cp.Maximize(g @ v), [cp.norm(v, p) <= 1]).solve(solver=cp.CLARABEL)
    assert geometry.dual_norm(g) == pytest.approx(support, abs=1e-6)
    for scale in (1e-300, 1, 1e300):
        assert geometry.norm(scale * g) / scale == pytest.approx(np.linalg.norm(g, p))


@pytest.mark.parametrize("name", MIRRORS)
@given(z=vectors, xi=vectors)
def test_mirror_map(name, z, xi):
    geometry, _, constraints, w = GEOMETRIES[name]
    x = geometry.to_primal(z)
    assert_solves(x, lambda y: w(y) - z @ y, constraints)

    def value(y):
        return w(cp.Constant(y)).value

    dual, y = geometry.to_dual(x), geometry.mirror_step(x, xi)
    assert_solves(y, lambda u: (xi - dual) @ u + w(u), constraints)
    assert_allclose(geometry.to_primal(dual), x, atol=1e-12)
    divergence = geometry.divergence(y, x)
    assert divergence == pytest.approx(value(y) - value(x) - dual @ (y - x), abs=1e-10)
    assert divergence >= geometry.modulus / 2 * geometry.norm(y - x) ** 2 - 1e-12


def test_entropic_step_is_stable():
    step = fo.Entropy().mirror_step
    assert_allclose(step([0.5, 0.5], [-1000, -999]), [0.731059, 0.268941], atol=1e-6)
    assert_allclose(step([0.3, 0.7], [1e300, 1e300]), [0.3, 0.7])
    assert_allclose(step([0.5, 0.5], [1.7e308, -1.7e308]), [0, 1], atol=1e-15)


def test_a_crushed_weight_can_come_back():
    step = fo.Entropy().mirror_step
    assert step(step([0.5, 0.5], [5000, 0]), [0, 5000])[0] == 1


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: fo.PNorm(0.5), "p must"),
        (lambda: fo.PNorm(3).mirror_step([1.0], [1.0]), "1 < p ≤ 2"),
        (lambda: fo.PNorm(1).divergence([1.0], [1.0]), "1 < p ≤ 2"),
        (lambda: fo.Entropy(0), "radius"),
        (lambda: fo.Euclidean(fo.Ball), "constraint"),
        (lambda: fo.Euclidean().gradient_step([1, 2], [[1], [2]], 1), r"\(2,\) and \(2, 1\)"),
    ],
)
def test_bad_arguments(make, message):
    with pytest.raises(ValueError, match=message):
        make()
