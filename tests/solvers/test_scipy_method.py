import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import Bounds, OptimizeWarning, basinhopping, minimize

import fo

C = np.array([2.0, -3.0, 0.5])


def f(x, c):
    return np.sum(np.cosh(x - c))


def grad(x, c):
    return np.sinh(x - c)


def solve(fun=f, x0=(0, 0, 0), **more):
    return minimize(fun, x0, args=(C,), method=fo.scipy_method, **{"jac": grad, **more})


@pytest.mark.parametrize(
    ("bounds", "answer"),
    [
        (None, C),
        ([(None, 1), (-1, None), (None, None)], [1, -1, 0.5]),
        (np.array([[0, 1]] * 3), [1, 0, 0.5]),
        (Bounds(0, 1), [1, 0, 0.5]),
        (Bounds([3, -np.inf, 0], [4, 9, 0]), [3, -3, 0]),  # the start lies outside
    ],
)
@pytest.mark.parametrize("jac", [grad, None, "2-point"])
def test_bounds_are_honoured(bounds, answer, jac):
    seen = []
    result = solve(lambda x, c: seen.append(x) or f(x, c), bounds=bounds, jac=jac)
    assert result.success
    assert_allclose(result.x, answer, atol=1e-7)
    assert_allclose(result.jac[:2], grad(result.x, C)[:2], atol=1e-7)
    assert result.nfev == len(seen)
    if isinstance(bounds, Bounds):
        assert all((bounds.lb <= x).all() and (x <= bounds.ub).all() for x in seen)
        assert (result.gap is None) == (jac is not grad or np.isinf(bounds.lb).any())


def test_bounds_may_be_an_iterator():
    assert_allclose(solve(bounds=zip([0] * 3, [1] * 3, strict=True)).x, [1, 0, 0.5], atol=1e-7)


def test_an_unknown_option_is_passed_over_with_a_warning():
    with pytest.warns(OptimizeWarning, match="gtol"):
        assert solve(options={"gtol": 1, "maxiter": 1e4}).success


def test_ctrl_c_reaches_the_caller():
    budget = iter(range(50))

    def impatient(x):
        if next(budget, None) is None:
            raise KeyboardInterrupt
        return grad(x, C)

    inner = {"method": fo.scipy_method, "jac": impatient}
    with pytest.raises(KeyboardInterrupt):
        basinhopping(lambda x: f(x, C), np.zeros(3), 3, minimizer_kwargs=inner)


def test_value_and_gradient_from_one_function():
    assert_allclose(solve(lambda x, c: (f(x, c), grad(x, c)), jac=True).x, C, atol=1e-7)


def test_options_reach_the_solver():
    assert solve(options={"maxiter": 3}).nit == 3
    assert solve(tol=1e-2).nit < solve().nit


def test_both_of_scipys_callbacks():
    points, values = [], []
    result = solve(callback=points.append)
    solve(callback=lambda intermediate_result: values.append(intermediate_result.fun))
    assert len(points) == result.nit
    assert values == [f(x, C) for x in points]


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"constraints": {"type": "eq", "fun": sum}}, "no constraints"),
        ({"bounds": [(0, 1)] * 2}, "2 entries"),
        ({"bounds": [(1, 0)] * 3}, "empty"),
    ],
)
def test_nothing_is_silently_ignored(more, words):
    with pytest.raises(ValueError, match=words):
        solve(**more)


def test_without_jac_no_gradient_is_blamed():
    rng = np.random.default_rng(0)
    for start in range(2, 8):
        result = minimize(lambda x: x @ x + rng.normal(0, 1e-4), [start, 1], method=fo.scipy_method)
        assert not result.success
        assert "noise (raise tol)" in result.message


@pytest.mark.parametrize("seed", range(3))
def test_without_jac_a_raw_year_is_no_obstacle(seed):
    rng = np.random.default_rng(seed)
    A = np.c_[np.ones(300), rng.integers(2015, 2024, 300), rng.random(300) < 0.5]
    b = A @ [-4000, 2, 5] + 5 * rng.standard_normal(300)
    result = minimize(lambda x: np.sum((A @ x - b) ** 2), np.zeros(3), method=fo.scipy_method)
    assert result.success
    assert result.fun == pytest.approx(np.linalg.lstsq(A, b, rcond=None)[1][0], rel=1e-8)
