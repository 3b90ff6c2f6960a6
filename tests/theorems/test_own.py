"""A reader's own method and statement, and the ways in which a check could mislead them."""

from collections import namedtuple
from itertools import count

import numpy as np
import pytest
from numpy.testing import assert_allclose

import fo

Bare, Fista = namedtuple("Bare", "output"), namedtuple("Fista", "z t output")
VALLEY, START = fo.problems.quadratic(np.diag([1, 0.01]), [1, 0.01]), np.array([3.0, -4.0])


@fo.declares(needs=("smoothness",))
def fista(problem, x0, alpha=0):
    y, z, t = x0, x0, 0.0
    while True:
        yield Fista(z, t, y)
        t = (1 + (1 + 4 * t * t) ** 0.5) / 2 + alpha
        x = y + (z - y) / t
        g = problem.grad(x) / problem.smoothness
        y, z = x - g, z - t * g


@fo.statement("my rate", fista)
def rate(c, alpha=0):
    """Let f be convex and L-smooth.

    Then the error is at most 2L‖x₀ − x*‖²/(k + 1)².
    """
    for k, _, new in c.run(
        lambda k, s: s.t**2 * c.error(s.output) + c.L / 2 * c.distance2(s.z), alpha=alpha
    ):
        yield c.in_proof(c.rise <= 0)
        yield 2 * c.L * c.r0**2 / (k + 1) ** 2 >= c.error(new.output)


def bare(method):
    return lambda problem, x0, **options: (Bare(s.output) for s in method(problem, x0, **options))


def still(problem, x0, **options):
    return (Bare(x0) for _ in count())


def test_a_readers_statement_is_checked_like_the_books():
    verdict = fo.check(rate, VALLEY, START, steps=100)
    assert verdict.holds is True
    assert_allclose(verdict.rhs[0], 29 / 2)
    assert verdict.potential[0] == pytest.approx(29 / 2)
    assert verdict.potential[-1] < 29 / 2
    assert fo.check(rate, VALLEY, START, 100, alpha=5).first_violation == 1
    assert fo.worst_case(fista, 3) <= 2 / 16
    assert (rate.label, rate.hypotheses) == ("my rate", "Let f be convex and L-smooth.")
    assert "my rate" not in fo.THEOREMS
    assert fo.check(fo.THEOREMS["LC 4.1"], VALLEY, START, 5)


def test_a_declaration_refuses_the_rest():
    with pytest.raises(ValueError, match="fista has no place for a penalty"):
        fo.run(fista, VALLEY.replace(penalty=fo.L1(1)), START, 1)
    with pytest.raises(ValueError, match="my rate needs the problem's smoothness"):
        fo.check(rate, VALLEY.replace(smoothness=None), START, 1)
    with pytest.raises(ValueError, match="but not 'smooth'"):
        fo.declares(needs=("smooth",))


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        (lambda c, s: [float(c.error(s.output)) <= 1], "no claim"),
        (lambda c, s: [], "nothing was tested"),
        (lambda c, s: [0 <= c.error(s.output) <= 1], "by itself"),
        (lambda c, s: [c.rise <= 0], "c.rise exists only"),
        (lambda c, s: [c.error(s.output) <= c.G], "lipschitz"),
        (lambda c, s: [c.in_proof(c.error(s.w) <= 1)], "speaks of w"),
    ],
)
def test_a_statement_that_could_not_fail_is_refused(claim, words):
    @fo.statement("mine", fista)
    def mine(c):
        for _, _, new in c.run():
            yield from claim(c, new)

    with pytest.raises(ValueError, match=words):
        fo.check(mine, VALLEY, START, 3)


def test_terms_multiply_divide_and_take_powers():
    @fo.statement("mine", fista)
    def mine(c):
        d = c.distance2(c.x0)
        yield d * d / d <= d**0.5 + 29 / d

    verdict = fo.check(mine, VALLEY, START, 1)
    assert_allclose([*verdict.lhs, *verdict.rhs], [29, 29**0.5 + 1])


@pytest.mark.parametrize(
    "label", ["LC B.1", "LC 4.1", "Lee 7.2.1", "BG 3.3", "BG 3.8", "BG 5.1", "BG 5.24", "AXGD 11"]
)
def test_a_bound_on_the_output_needs_only_the_output(label):
    verdict = fo.check(label, VALLEY, START, 300, method=bare(fo.THEOREMS[label].method))
    assert verdict.holds
    assert_allclose(verdict.lhs, fo.check(label, VALLEY, START, 300).lhs)
    assert fo.check(label, VALLEY, START, 300, method=still).holds is False


@pytest.mark.parametrize("label", ["LC B.1", "Lee 7.2.1", "BG 3.1", "BG 3.2", "BG 4.3"])
def test_drifting_along_a_flat_direction_earns_nothing(label):
    def drifting(problem, x0):
        return (Bare(x0 + np.array([0, 10 * k])) for k in count())

    trough = fo.problems.quadratic(np.diag([1, 0]), [0, 0])
    assert fo.check(label, trough, [1, 0], 100, method=drifting).holds is False


def test_a_claim_that_rounding_swamps_is_undecided():
    far = fo.problems.quadratic([[1]], [1e7])
    with pytest.warns(UserWarning, match="rounding error swamps"):
        verdict = fo.check("LC 4.1", far, [1e7 + 1], 100, method=still)
    assert (verdict.holds, verdict.first_violation, bool(verdict)) == (None, None, False)
    assert "rounding" in repr(verdict)
    assert fo.check("LC 4.1", far, [0], 100).holds is True


def test_a_rise_cannot_be_read_after_the_run():
    @fo.statement("mine", fista)
    def mine(c):
        for _ in list(c.run(lambda k, s: c.error(s.output))):
            yield c.rise <= 0

    with pytest.raises(ValueError, match=r"c\.rise exists only"):
        fo.check(mine, VALLEY, START, 3)


def test_a_statement_may_pass_on_any_options():
    @fo.statement("mine", fista)
    def mine(c, **options):
        yield from rate(c, **options)

    assert fo.check(mine, VALLEY, START, 9, alpha=5).first_violation == 1


@pytest.mark.filterwarnings("ignore:.*undecided")
@pytest.mark.parametrize(("centre", "far"), [(0, 0), (0, 1e6), (1e5, 0)])
def test_distance_does_not_excuse_a_false_claim(centre, far):
    @fo.statement("too quick", fo.gradient_descent)
    def quick(c):
        for k, _, new in c.run():
            yield c.error(new.output) <= 0.005 / k

    valley = fo.problems.quadratic(np.diag([1, 1e-4]), [centre, 0])
    assert not fo.check(quick, valley, [centre + far, 1.5], 100)


def test_an_output_outside_the_set_has_no_error_to_bound():
    box = fo.Euclidean(fo.Box(-1, 1))
    problem = fo.problems.quadratic(np.diag([1, 0]), [3, 0], geometry=box).replace(minimizer=[1, 0])

    def outsider(problem, x0):
        yield Bare(x0)
        while True:
            yield Bare(np.array([1.0, 50]))  # with the least value, and no lower

    with pytest.warns(UserWarning, match="outside the set"):
        assert fo.check("LC 4.1", problem, [0, 0], 5, method=outsider).first_violation == 1


def test_a_check_tells_of_a_penalty_that_is_ignored():
    problem = VALLEY.replace(penalty=fo.L1(0.02), minimizer=[0.98, 0])

    def descent(problem, x):
        while True:
            yield Bare(x)
            x = x - problem.grad(x)

    with pytest.warns(UserWarning, match="never looks at the penalty"):
        fo.check("Lee 7.2.1", problem, START, 5, method=descent)


@pytest.mark.filterwarnings("ignore:.*undecided")
@pytest.mark.parametrize("power", range(16))
def test_standing_still_passes_nowhere(power):
    far = fo.problems.quadratic(np.eye(2), [10.0**power] * 2)
    raised = fo.Problem(
        lambda x: 100.0**power + x @ x / 2, lambda x: x, smoothness=1, minimizer=[0, 0]
    )
    for problem in far, raised:
        assert not fo.check("LC 4.1", problem, problem.minimizer + 1, 100, method=still)
        assert fo.check("LC 4.1", problem, problem.minimizer, 100, method=still)


def test_a_start_at_another_minimiser_is_not_swamped():
    trough = fo.problems.quadratic(np.diag([1, 0]), [1, 0])
    assert fo.check("LC B.1", trough, [1, 5], 10).holds is True


@pytest.mark.filterwarnings("ignore:.*undecided")
@pytest.mark.parametrize(("centre", "holds"), [(0, False), (1e5, None)])
def test_a_false_rate_that_shows_after_three_digits_does_not_pass(centre, holds):
    @fo.statement("too quick", fo.gradient_descent)
    def quick(c):
        for k, _, new in c.run():
            yield c.error(new.output) <= 0.95**k * c.L * c.r0**2 / 2

    valley = fo.problems.quadratic(np.diag([1, 0.01]), [centre, 0])
    assert fo.check(quick, valley, [centre + 2, 2], 500).holds is holds


def test_an_infinite_bound_holds_and_a_missing_mu_is_named():
    @fo.statement("mine", fista)
    def mine(c, bound):
        yield c.error(c.x0) <= bound(c)

    assert fo.check(mine, VALLEY, START, 1, bound=lambda c: np.inf).holds is True
    assert fo.check(mine, VALLEY, START, 1, bound=lambda c: -np.inf).holds is False
    with pytest.raises(ValueError, match="needs the problem's strong_convexity"):
        fo.check(mine, VALLEY.replace(strong_convexity=0), START, 1, bound=lambda c: c.L / c.mu)


def test_a_check_tells_of_a_method_that_skips_its_start():
    def hasty(problem, x):
        while True:
            x = x - problem.grad(x)
            yield Bare(x)

    with pytest.warns(UserWarning, match="yield the start before"):
        fo.check("BG 3.3", VALLEY, START, 5, method=hasty)


def test_a_tight_first_step_is_not_swamped_by_the_blow_up_that_follows():
    bowl = fo.problems.quadratic(np.diag([0.1, 1]), [0, 0])
    usual = fo.smooth_weights(bowl)
    assert fo.check("AXGD 9", bowl, [-6, 2.5], 5, weights=lambda k: 10 * usual(k)).holds is True


@pytest.mark.parametrize("distance", ["distance2", "V"])
def test_a_stall_a_billionth_from_the_minimiser_is_no_convergence(distance):
    def biased(problem, x, bias):
        while True:
            yield Bare(x)
            x = x - (problem.grad(x) + bias) / problem.smoothness

    @fo.statement("linear", biased)
    def linear(c, bias):
        for k, _, new in c.run(bias=bias):
            yield getattr(c, distance)(new.output) <= (1 - c.mu / c.L) ** k * c.r0**2

    bowl = fo.problems.quadratic([[2, 1], [1, 3]], [1, 0])
    assert fo.check(linear, bowl, START, 300, bias=1e-9).holds is False
    for problem in bowl, VALLEY:
        assert fo.check(linear, problem, START, 9000, bias=0).holds is True


def falling(potential):
    @fo.statement("falling", fo.gradient_descent)
    def claims(c):
        for _ in c.run(lambda k, s: potential(c, k, s.output)):
            yield c.rise <= 0

    return claims


@pytest.mark.parametrize(("power", "holds"), [(1, True), (3, False)])
def test_a_potential_of_plain_numbers_is_allowed_its_rounding(power, holds):
    def plain(c, k, x):
        return k**power * (c.problem.f(x) - c.problem.f(c.x_star)) + c.L * float(c.V(x))

    bowl = fo.problems.quadratic([[2, 1], [1, 3]], [1, 0])
    assert fo.check(falling(plain), bowl, [5, 5], 100).holds is holds


@pytest.mark.parametrize("kind", [float, np.float64])
def test_a_weight_that_overflows_is_no_violation(kind):
    geometric = falling(lambda c, k, x: kind(1 + c.mu / c.L) ** k * c.error(x))
    with pytest.raises(ValueError, match="overflows at step"):
        fo.check(geometric, fo.problems.quadratic(np.diag([1, 0.9]), [1, 0]), START, 1500)


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        (lambda c, new: c.in_proof(c.error(new.output) <= 0), "yield each c.in_proof"),
        (lambda c, new: min(0, new.zz[0]), "speaks of zz"),
    ],
)
def test_a_slip_that_no_claim_shows_is_told(slip, words):
    @fo.statement("mine", fista)
    def mine(c):
        for _, _, new in c.run():
            slip(c, new)
            yield c.error(new.output) <= c.L * c.r0**2

    with pytest.warns(UserWarning, match=words):
        fo.check(mine, VALLEY, START, 3)
