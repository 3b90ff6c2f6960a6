"""The forms of a statement that an option selects, and the potentials that proofs report."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose

import fo
from tests.theorems.test_statements_hold import SETS
from tests.zoo import planted


@pytest.mark.parametrize("setting", SETS)
@pytest.mark.parametrize("scale", [1e-12, 1e12])
@pytest.mark.parametrize(
    ("label", "options"),
    [
        ("Lee 7.3.2", {"project": True}),
        ("Lee 7.3.3", {"project": True}),
        ("BG 2.1", {"anytime": True}),
        ("AXGD 13", {"fixed_horizon": True}),
    ],
)
def test_other_forms_hold(label, options, setting, scale):
    assert fo.check(label, *planted(setting, "soft ridge", scale), 100, **options).holds


@pytest.mark.parametrize("nu", [0.1, 0.5, 1])
@pytest.mark.parametrize("fixed", [False, True])
@pytest.mark.parametrize("distance", [None, 0.01, 100])
def test_holder_gradients(nu, fixed, distance):
    options = {"nu": nu, "fixed_horizon": fixed, "distance": distance}
    problem = fo.problems.power([1, 2], nu)
    assert fo.check("AXGD 13", problem, [0, 0], 200, constant=2 ** (1 - nu), **options).holds
    assert not fo.check("AXGD 13", problem, [0, 0], 200, constant=1e-4, **options).holds


@pytest.mark.parametrize("label", ["BG 2.1", "BG 2.3", "BG 4.2"])
def test_losses_that_change(label):
    centres = np.random.default_rng(0).uniform(-0.4, 0.4, (80, 5))
    losses = [fo.problems.quadratic(np.eye(5), centre) for centre in centres]
    problem, x0 = planted("ball", "round")
    problem = problem.replace(minimizer=centres.mean(axis=0))
    verdict = fo.check(label, problem, x0, 80, losses=losses)
    assert verdict.holds
    assert verdict.lhs[-1] > 0
    assert len(verdict.potential) == 81


def test_large_and_small_free_parameters():
    problem, x0 = planted("penalty", "soft ridge")
    assert fo.check("Lee 7.1.2", problem, x0, 100, gamma=1e6).holds
    problem, x0 = planted("entropy", "soft")
    for size in (1e-6, 1e6):
        assert fo.check("LC 2.2", problem, x0, 100, step=size).holds
        assert fo.check("AXGD 10", problem, x0, 100, weights=lambda k, a=size: a * k).holds


def test_a_rising_potential_is_a_violation_even_if_the_bound_holds():
    problem = fo.problems.quadratic([[0.9]], [0]).replace(smoothness=1)
    verdict = fo.check("BG 5.3", problem, [1], 10, method=partial(fo.agm2, step=lambda t: t + 1))
    assert (verdict.lhs <= verdict.rhs).all()
    assert verdict.first_violation == 5
    assert_allclose(verdict.potential[4:6], [4.02e-6, 5.84e-6], rtol=2e-3)


def test_potentials_by_hand():
    problem = fo.problems.quadratic([[1]], [0]).replace(smoothness=2)
    for label, potential in (("BG 3.1", [0, 2, 1]), ("BG 3.3", [16, 6, 2]), ("BG 3.8", [8, 4, 2])):
        assert_allclose(fo.check(label, problem, [4], 2).potential, potential)
    assert fo.check("LC 4.1", problem, [4], 2).potential is None


@pytest.mark.parametrize("label", ["BG 3.8", "BG 5.24"])
def test_exponential_weights_do_not_overflow_the_verdict(label):
    assert fo.check(label, *planted("free", "quadratic"), 4000).holds


@pytest.mark.parametrize(
    ("label", "options", "message"),
    [
        ("Lee 7.1.2", {"gamma": 0.5}, "gamma ≥ smoothness"),
        ("Lee 7.3.2", {"project": True}, "lipschitz"),
        ("AXGD 11", {"weights": lambda k: k**2}, "σ/L"),
        ("AXGD 13", {"nu": 0.5}, "Hölder constant"),
        ("AXGD 8", {"times": [1, 2]}, "6 times"),
        ("BG 4.2", {"losses": np.ones((2, 5))}, "too few"),
        ("BG 5.1", {"step": 1}, "no choice of step"),
    ],
)
def test_excluded_options(label, options, message):
    with pytest.raises(ValueError, match=message):
        fo.check(label, *planted("free", "round"), 5, **options)
