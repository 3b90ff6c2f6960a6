"""Worst cases that are known from elsewhere, and worst functions that real runs confirm."""

import copy
from collections import namedtuple
from math import sqrt

import numpy as np
import pytest

import fo

State = namedtuple("State", "output")

# After 1, 2 and 5 steps, from separate programs written directly for PEPit.
TABLE = [
    (fo.gradient_descent, False, [0.1667, 0.1000, 0.0455]),
    (fo.gradient_descent, True, [0.2500, 0.1250, 0.0500]),
    (fo.linear_coupling, False, [0.1667, 0.1000, 0.0357]),
    (fo.linear_coupling, True, [0.2500, 0.1250, 0.0385]),
    (fo.agm2, False, [0.1667, 0.1154, 0.0441]),
    (fo.agm2, True, [0.2500, 0.1500, 0.0484]),
    (fo.agm1, False, [0.1667, 0.1667, 0.0468]),
    (fo.agd, False, [0.1667, 0.1000, 0.0364]),
    (fo.agd, True, [0.2500, 0.1250, 0.0392]),
    (fo.axgd, False, [0.1667, 0.1042, 0.0377]),
    (fo.axgd, True, [0.2500, 0.1341, 0.0419]),
    (fo.aggressive_gradient_descent, False, [0.2500, 0.1250, 0.0653]),
]


def near(value):
    return pytest.approx(value, rel=1e-6, abs=1e-7)


@pytest.mark.parametrize(("method", "constrained", "known"), TABLE)
def test_the_reference_table(method, constrained, known):
    found = [fo.worst_case(method, k, constrained=constrained) for k in (1, 2, 5)]
    assert found == pytest.approx(known, abs=5e-5)


def test_the_aggressive_method_turns_round_at_its_sixth_step():
    assert fo.worst_case(fo.aggressive_gradient_descent, 6) == pytest.approx(0.248, abs=5e-4)


@pytest.mark.parametrize("k", [0, 1, 2, 3, 5, 10])
def test_gradient_descent(k):
    assert fo.worst_case(fo.gradient_descent, k) == near(1 / (4 * k + 2))


@pytest.mark.parametrize("k", [1, 3])
def test_each_class_has_its_known_value(k):
    assert fo.worst_case(fo.proximal_gradient, k, penalty=True) == near(1 / (4 * k))
    contraction = fo.worst_case(fo.gradient_descent, k, strong_convexity=0.2, relative=True)
    assert contraction == near(0.8 ** (2 * k))
    mean = fo.worst_case(fo.mirror_descent, k, lipschitz=1.0, step=1 / sqrt(k))
    assert mean == near(1 / sqrt(k))


@pytest.mark.parametrize("scale", [1e-6, 1e6])
def test_the_constants_scale_the_answer(scale):
    mean = fo.worst_case(fo.mirror_descent, 4, lipschitz=scale, step=0.5 / scale)
    assert mean / scale == near(0.5)
    assert fo.worst_case(fo.frank_wolfe, 1, diameter=scale) / scale**2 == near(0.5)


@pytest.mark.parametrize("eta", [0.5, np.float64(1.5), 1.9, 3])
def test_a_readers_own_generator(eta):
    def mine(problem, x, eta):
        while True:
            yield State(x)
            x = x - eta * problem.grad(x)

    assert fo.worst_case(mine, 2, eta=eta) == near(max(1 / (8 * eta + 2), (1 - eta) ** 4 / 2))


def test_a_generator_may_start_a_sum_from_zero_and_change_it_in_place():
    def mine(problem, x0):
        total, x = np.zeros_like(x0), x0.copy()
        while True:
            yield State(x)
            total += problem.grad(x)
            x = sum([x0, -total])

    assert fo.worst_case(mine, 3) == near(1 / 14)


@pytest.mark.parametrize("method", [fo.gradient_descent, fo.linear_coupling, fo.agm2, fo.axgd])
def test_a_real_run_on_the_worst_example_has_the_worst_error(method):
    example = fo.worst_example(method, 4)

    def nearest(x):
        distances = np.linalg.norm(example.x - x, axis=1)
        assert distances.min() < 1e-4
        return distances.argmin()

    problem = fo.Problem(lambda x: 0.0, lambda x: example.gradients[nearest(x)], smoothness=1.0)
    output = fo.run(method, problem, example.x[1], 4).output[-1]
    assert np.linalg.norm(example.x[1]) == pytest.approx(1, abs=1e-4)
    assert example.values[nearest(output)] == pytest.approx(fo.worst_case(method, 4), abs=2e-6)


@pytest.mark.parametrize(
    ("method", "k", "mu"), [(fo.linear_coupling, 5, 0), (fo.strongly_convex_agm, 3, 0.1)]
)
def test_a_smooth_convex_function_fits_the_worst_example(method, k, mu):
    _, x, g, f = fo.worst_example(method, k, strong_convexity=mu)
    for i in range(len(x)):
        least = f[i] + (x - x[i]) @ g[i] + ((g - g[i]) ** 2).sum(axis=1) / 2
        assert (f >= least - 1e-5).all()


@pytest.mark.parametrize("constrained", [False, True])
@pytest.mark.parametrize("keep", [lambda x: x, np.copy, copy.copy, lambda x: x + 0])
def test_a_change_in_place_acts_on_symbols_as_on_arrays(keep, constrained):
    def momentum(problem, x, in_place):
        last = x.copy()
        while True:
            yield State(x)
            move = (x - last) / 2 - problem.grad(x)
            last = keep(x)
            if in_place:
                x += move
            else:
                last = x + move if last is x else last
                x = x + move
            x = problem.geometry.to_primal(x)

    mine, twin = (fo.worst_case(momentum, 3, constrained=constrained, in_place=b) for b in (1, 0))
    assert mine == pytest.approx(twin, abs=1e-6)


def test_a_method_that_skips_its_start_is_told():
    def hasty(problem, x):
        while True:
            x = x - problem.grad(x)
            yield State(x)

    with pytest.warns(UserWarning, match="yield the start before"):
        fo.worst_case(hasty, 2)
