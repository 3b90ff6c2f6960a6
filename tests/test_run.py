from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import fo


def q(c, **arguments):
    c = np.asarray(c, dtype=float)
    return fo.Problem(
        lambda x: np.sum((x - c) ** 2) / 2, lambda x: x - c, **{"smoothness": 2, **arguments}
    )


class Own(NamedTuple):
    g: object
    output: np.ndarray


def own(problem, x0, rate):
    x, g = x0, None
    while True:
        yield Own(g, x)
        g = problem.grad(x)
        x = x - rate * g


def test_rows_are_states_after_k_iterations():
    trace = fo.run(fo.gradient_descent, q([0]), [8], steps=3)
    assert_array_equal(trace.output, [[8], [4], [2], [1]])
    assert_array_equal(trace.values, [32, 8, 2, 0.5])
    assert_array_equal(trace.gradient_calls, [0, 1, 2, 3])
    with pytest.raises(AttributeError, match="no 'z'"):
        _ = trace.z


def test_a_readers_generator_is_trusted():
    trace = fo.run(own, q([0], geometry=fo.Euclidean(fo.Box(7, 9))), [8], 2, rate=0.5)
    assert_array_equal(trace.output, [[8], [4], [2]])
    assert_array_equal(trace.g, [[np.nan], [8], [4]])


@pytest.mark.parametrize("form", [list, tuple, np.array, np.float32, pd.Series])
def test_any_form_of_start(form):
    expected = fo.run(fo.linear_coupling, q([0.1, 0.2]), np.array([3.0, 4.0]), 5).output
    assert_array_equal(fo.run(fo.linear_coupling, q([0.1, 0.2]), form([3, 4]), 5).output, expected)


@pytest.mark.parametrize("c", [[[1, 2], [3, 4]], 3.0])
@pytest.mark.parametrize("geometry", [fo.Euclidean(), fo.Euclidean(fo.L1Ball(99)), fo.PNorm(1.5)])
def test_points_of_any_shape(c, geometry):
    trace = fo.run(fo.linear_coupling, q(c, geometry=geometry), np.zeros(np.shape(c)), 200)
    assert_allclose(trace.output[-1], c, atol=1e-4)


def test_a_start_that_misses_by_rounding_is_accepted():
    problem = q([1, 0, 0], geometry=fo.Entropy())
    trace = fo.run(fo.linear_coupling, problem, np.full(3, 1 / 3, np.float32), 3)
    assert_allclose(trace.output.sum(axis=1), 1, rtol=1e-15)


@pytest.mark.parametrize(
    ("problem", "x0", "steps", "message"),
    [
        (q([0, 0]), [1, 1], -1, "steps must be an integer of at least 0"),
        (q([0, 0]), [1, 1], 2.5, "steps"),
        (q([0, 0]), [1, np.nan], 1, "x0"),
        (q([0, 0]), [1, 1j], 1, "x0.*complex"),
        (q([0, 0]), [], 1, "x0 is empty"),
        (q([0, 0], smoothness=None), [1, 1], 1, "needs the problem's smoothness"),
        (q([0, 0], geometry=fo.Euclidean(fo.Ball())), [1, 1], 1, r"project\(x0\)"),
        (q([0, 0], geometry=fo.Entropy()), [1, 0], 1, "uniform point"),
        (q([0, 0], geometry=fo.PNorm(3)), [1, 0], 1, "mirror map"),
        (q([0, 0]).replace(grad=lambda x: x[:, None]), [1, 1], 1, r"\(2, 1\).*\(2,\)"),
        (q([0, 0]).replace(grad=lambda x: None), [1, 1], 1, "gradient must be an array"),
        (q([0, 0]).replace(f=lambda x: x), [1, 1], 1, "f must return one real number"),
        (q(0), np.ones(10**5), 10**6, "GB.*minimize"),
        (None, [1, 1], 1, "fo.Problem"),
    ],
)
def test_bad_input(problem, x0, steps, message):
    with pytest.raises(ValueError, match=message):
        fo.run(fo.linear_coupling, problem, x0, steps)


@pytest.mark.parametrize(
    ("method", "message"),
    [
        (lambda problem, x0: x0, "must be a generator"),
        (lambda problem, x0: iter([x0]), "NamedTuple"),
        (lambda problem, x0: iter([Own(0, x0)]), "stopped before step 1"),
        (fo.mirror_descent, "option step"),
    ],
)
def test_bad_method(method, message):
    with pytest.raises(ValueError, match=message):
        fo.run(method, q([0]), [1], 3)


def test_divergence_names_the_step_and_the_cause():
    with pytest.raises(FloatingPointError, match=r"at step \d+.*smoothness is too small"):
        fo.run(fo.gradient_descent, q([0], smoothness=1e-9), [1], 100)
    with pytest.raises(FloatingPointError, match="gradient is not finite at step 1"):
        fo.run(fo.gradient_descent, q([0]).replace(grad=lambda x: x * np.nan), [1], 100)
