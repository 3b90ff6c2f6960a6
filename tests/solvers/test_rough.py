"""Functions on which Newton's step does not simply work, and which must be solved all the same."""

from types import SimpleNamespace

import cvxpy as cp
import numpy as np
import pytest
from numpy.testing import assert_allclose

import fo
from tests.solvers.cases import exact_fit

RNG = np.random.default_rng(0)
A, B, C = RNG.standard_normal((100, 8)), RNG.standard_normal(100), RNG.standard_normal(8)


@pytest.mark.parametrize("tol", [1e-8, 1e-3])
def test_a_function_in_single_precision(tol):
    M, b = np.float32(A), np.float32(B)
    problem = fo.Problem(
        lambda x: np.sum((M @ np.float32(x) - b) ** 2) / 2, lambda x: (M @ np.float32(x) - b) @ M
    )
    result = fo.minimize(problem, np.zeros(8), tol=tol)
    assert result.success
    assert_allclose(result.x, exact_fit(A, B), atol=max(tol, 1e-6))


@pytest.mark.parametrize("p", [1.2, 1.5, 3, 8])
def test_a_power_whose_bend_at_the_answer_is_infinite_or_zero(p):
    problem = fo.Problem(
        lambda x: np.sum(abs(A @ (x - C)) ** p) / p,
        lambda x: (np.sign(u := A @ (x - C)) * abs(u) ** (p - 1)) @ A,
    )
    result = fo.minimize(problem, np.zeros(8), max_steps=3000)
    assert result.success
    assert_allclose(result.x, C, atol=1e-7)


def test_squares_beside_fourth_powers():
    M, powers = A[:4, :4], np.array([2, 2, 4, 4])
    problem = fo.Problem(
        lambda x: np.sum((M @ (x - C[:4])) ** powers),
        lambda x: powers * (M @ (x - C[:4])) ** (powers - 1) @ M,
    )
    result = fo.minimize(problem, np.zeros(4), max_steps=3000)
    assert result.success
    assert_allclose(result.x, C[:4], atol=1e-6)


def test_a_penalty_fills_in_the_variables_that_f_ignores():
    table, seen = A[:10, :2] @ A[10:12], np.random.default_rng(1).random((10, 8)) < 0.6

    def prox(X, step):
        U, s, V = np.linalg.svd(X, full_matrices=False)
        return U * np.maximum(s - step, 0) @ V

    problem = fo.Problem(
        lambda X: np.sum((seen * (X - table)) ** 2) / 2,
        lambda X: seen * (X - table),
        penalty=SimpleNamespace(value=lambda X: np.linalg.norm(X, "nuc"), prox=prox),
    )
    X = cp.Variable(table.shape)
    objective = cp.sum_squares(cp.multiply(seen, X - table)) / 2 + cp.normNuc(X)
    result = fo.minimize(problem, 0 * table)
    assert result.success
    assert result.fun == pytest.approx(cp.Problem(cp.Minimize(objective)).solve(cp.CLARABEL))


@pytest.mark.parametrize("tol", [1e-8, 1e-3])
@pytest.mark.parametrize("outlier", [1e4, 1e8, 1e12])
def test_the_tail_of_an_outlier_is_not_taken_for_the_minimum(outlier, tol):
    X, y = A[:, :2].copy(), A[:, 0] + B > 0
    X[y.argmax(), 0] = outlier  # its loss vanishes at the answer, but rules the bend until then
    rest = np.arange(100) != y.argmax()
    least = fo.minimize(fo.problems.logistic(X[rest], y[rest]), [0, 0]).fun
    result = fo.minimize(fo.problems.logistic(X, y), [0, 0], tol=tol)
    assert result.success
    assert result.fun == pytest.approx(least, rel=tol)
