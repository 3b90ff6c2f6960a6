"""The sources' identities and equivalences, on random data."""

from math import ceil, sqrt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import approx_fprime
from scipy.special import xlogy

import fo
from tests.solver import SETS, N, vectors

TINY = 1e-9
MIRRORS = {  # each with its mirror map, written again
    "euclidean": (fo.Euclidean(), lambda x: x @ x / 2),
    "box": (fo.Euclidean(fo.Box(-1, 1)), lambda x: x @ x / 2),
    "entropy": (fo.Entropy(2), lambda x: xlogy(x, x).sum()),
    "l1.5": (fo.PNorm(1.5), lambda x: np.linalg.norm(x, 1.5) ** 2),
}
each_mirror = pytest.mark.parametrize(("geometry", "psi"), MIRRORS.values(), ids=MIRRORS)
steps = st.floats(0.05, 2)


@st.composite
def problems(draw):
    """A strongly convex quadratic."""
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    root = random.standard_normal((N, N))
    return fo.problems.quadratic(root @ root.T / N + 0.1 * np.eye(N), random.standard_normal(N))


def conjugate(geometry, psi, z):
    return z @ geometry.to_primal(z) - psi(geometry.to_primal(z))


def dual_divergence(geometry, psi, z, base):
    rise = conjugate(geometry, psi, z) - conjugate(geometry, psi, base)
    return rise - geometry.to_primal(base) @ (z - base)


def square(v):
    return v @ v


@given(x=vectors, g=vectors, u=vectors, eta=steps)
def test_lee_7_3_1(x, g, u, eta):
    p = fo.Euclidean().mirror_step(x, eta * g)
    right = eta / 2 * square(g) + (square(x - u) - square(p - u)) / (2 * eta)
    assert g @ (x - u) == pytest.approx(right, abs=TINY)


@pytest.mark.parametrize("name", SETS)
@given(a=vectors, outside=vectors)
def test_bg_2_2(name, a, outside):
    a, b = (SETS[name][0].project(point) for point in (a, outside))
    assert (a - b) @ (outside - b) <= TINY
    assert square(a - b) <= square(a - outside) + TINY


@pytest.mark.parametrize("name", ["box", "entropy"])
@given(a=vectors, z=vectors, xi=vectors)
def test_bg_4_1_and_that_4_4_equals_4_5(name, a, z, xi):
    geometry = MIRRORS[name][0]
    a, x, D = geometry.to_primal(a), geometry.to_primal(z), geometry.divergence
    free = x - xi if name == "box" else x * np.exp(-xi)
    b = np.clip(free, -1, 1) if name == "box" else 2 * free / free.sum()
    assert_allclose(geometry.mirror_step(x, xi), b, atol=1e-14)
    assert (geometry.to_dual(free) - geometry.to_dual(b)) @ (a - b) <= TINY
    assert D(a, b) + D(b, free) <= D(a, free) + TINY


@each_mirror
@given(z=vectors)
def test_axgd_fact_6(geometry, psi, z):
    slope = approx_fprime(z, lambda z: conjugate(geometry, psi, z), 1e-7)
    assert_allclose(slope, geometry.to_primal(z), atol=1e-5)


@each_mirror
@given(start=vectors, total=vectors, u=vectors)
def test_axgd_7(geometry, psi, start, total, u):
    x0, u = geometry.to_primal(start), geometry.to_primal(u)
    best = geometry.to_primal(geometry.to_dual(x0) - total)
    assert total @ (best - u) + geometry.divergence(best, x0) <= geometry.divergence(u, x0) + TINY


@each_mirror
@given(z=vectors, y=vectors, w=vectors)
def test_axgd_12_15_16_and_17(geometry, psi, z, y, w):
    v, sigma = geometry.to_primal, geometry.modulus

    def D(z, base):
        return dual_divergence(geometry, psi, z, base)

    assert abs((z - y) @ (v(z) - v(y))) <= geometry.dual_norm(z - y) ** 2 / sigma + TINY
    assert D(z, y) >= sigma / 2 * geometry.norm(v(z) - v(y)) ** 2 - TINY
    assert D(z, y) == pytest.approx(D(w, y) + (v(w) - v(y)) @ (z - w) + D(z, w), abs=TINY)
    assert geometry.divergence(v(z), v(y)) == pytest.approx(D(geometry.to_dual(v(y)), z), abs=TINY)


@pytest.mark.parametrize("name", ["euclidean", "entropy", "l1.5"])
@given(problem=problems(), z=vectors)
def test_mirror_descent_equals_dual_averaging(name, problem, z):
    geometry = MIRRORS[name][0]
    problem, x0 = problem.replace(geometry=geometry), geometry.to_primal(z)
    first, second = (
        fo.run(method, problem, x0, 10, step=lambda k: 0.2 / (k + 1)).x
        for method in (fo.mirror_descent, fo.dual_averaging)
    )
    assert_allclose(first, second, atol=TINY)


@given(step=st.floats(1.1, 1.9))
def test_mirror_descent_differs_from_dual_averaging_on_a_box(step):
    problem = fo.problems.quadratic([[1]], [0.95], geometry=fo.Euclidean(fo.Box(0, 1)))
    assert fo.run(fo.mirror_descent, problem, [0], 2, step=step).x[2] == pytest.approx(
        1 - step / 20
    )
    lazy = fo.run(fo.dual_averaging, problem, [0], 2, step=step).x[2]
    assert lazy == pytest.approx(min(0.9 * step, 1))


@given(losses=st.lists(vectors, min_size=1, max_size=8), step=steps)
def test_hedge_equals_entropic_mirror_descent(losses, step):
    uniform, best = np.full(N, 1 / N), np.eye(N)[np.sum(losses, axis=0).argmin()]
    online = fo.online_mirror_descent(losses, uniform, step, geometry=fo.Entropy(), comparator=best)
    plays, regret = fo.hedge(losses, step)
    assert_allclose(plays, online.x[:-1], atol=1e-14)
    assert regret[-1] == pytest.approx(online.regret[-1], abs=TINY)


@given(problem=problems(), x0=vectors)
def test_bg_5_2_and_its_potential(problem, x0):
    beta, lam = problem.smoothness, [0.0]
    for _ in range(12):
        lam.append((1 + sqrt(1 + 4 * lam[-1] ** 2)) / 2)
    first = fo.run(fo.agm1, problem, x0, 12)
    second = fo.run(
        fo.agm2, problem, x0, 12, step=lambda t: lam[t] / beta, tau=lambda t: 1 / lam[t]
    )
    assert_allclose([first.x, first.y], [second.x, second.y], atol=TINY)
    errors = second.values - problem.objective(problem.minimizer)
    distances = np.sum((second.z - problem.minimizer) ** 2, axis=1)
    assert np.diff(np.square([0, *lam[:-1]]) * errors + beta / 2 * distances).max() <= TINY


@given(problem=problems(), x0=vectors)
def test_bg_5_6(problem, x0):
    alpha, root = problem.strong_convexity, sqrt(problem.smoothness / problem.strong_convexity)
    trace = fo.run(fo.strongly_convex_agm, problem, x0, 8)
    g = np.array([problem.grad(x) for x in trace.x])
    expected = (1 - 1 / root) * trace.z + trace.x / root - g / (alpha * root)
    assert_allclose(trace.z[1:], expected[:-1], atol=TINY)


@given(problem=problems(), x0=vectors)
def test_bg_distance_shrinks_when_well_conditioned(problem, x0):
    kappa = problem.smoothness / problem.strong_convexity
    distances = np.sum((fo.run(fo.gradient_descent, problem, x0, 60).x - problem.minimizer) ** 2, 1)
    assert (distances <= kappa * np.exp(-np.arange(61) / kappa) * distances[0] + TINY).all()


@given(problem=problems(), x=vectors, y=vectors)
def test_bg_claim_3_5_with_strong_convexity(problem, x, y):
    problem = problem.replace(geometry=fo.Euclidean(fo.Ball()))
    x, y, beta = fo.Ball().project(x), fo.Ball().project(y), problem.smoothness
    new = fo.run(fo.gradient_descent, problem, x, 1).x[1]
    bound = beta * (x - new) @ (x - y) - beta / 2 * square(x - new)
    assert (
        problem.f(new) - problem.f(y) <= bound - problem.strong_convexity / 2 * square(x - y) + TINY
    )


@given(problem=problems(), x0=vectors)
def test_restarts_halve_the_distance_for_bg_and_the_error_for_lee(problem, x0):
    m = ceil(4 * sqrt(problem.smoothness / problem.strong_convexity))
    ends = fo.run(fo.restarted(fo.agm2, m), problem, x0, 3 * m).output[::m]
    distances = np.linalg.norm(ends - problem.minimizer, axis=1)
    assert (distances[1:] <= distances[:-1] / 2 + TINY).all()
    values = fo.run(fo.restarted(fo.composite_coupling, m), problem, x0, 3 * m).values[::m]
    errors = values - problem.objective(problem.minimizer)
    assert (errors[1:] <= errors[:-1] / 2 + TINY).all()
