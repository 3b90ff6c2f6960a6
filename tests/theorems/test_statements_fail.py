"""Every statement is seen to fail, on false constants or on a damaged method."""

import pytest

import fo
from tests.theorems.test_statements_hold import prepared


def scaled(constant, factor):
    """A lie about one constant."""

    def damage(problem, method):
        lie = {constant: factor * getattr(problem, constant)}
        if constant == "smoothness":
            lie["strong_convexity"] = min(problem.strong_convexity, lie[constant])
        return problem.replace(**lie), {}

    return damage


def gradient_times(factor):
    """A method whose gradients, or partial derivatives, are wrong by a factor."""

    def damage(problem, method):
        def damaged(problem, x0, **options):
            wrong = problem.replace(
                grad=lambda x: factor * problem.grad(x),
                partial=lambda x, i: factor * problem.partial(x, i),
            )
            return method(wrong, x0, **options)

        return problem, {"method": damaged}

    return damage


# No damage here makes the run overflow, so each failure is that of an inequality.
DAMAGE = {
    "LC 2.1": ("free", "round", scaled("smoothness", 0.99)),
    "LC B.1": ("l3", "quadratic", gradient_times(0.01)),
    "LC 2.2": ("entropy", "kinked", gradient_times(0.9)),
    "LC 2.4": ("ball", "kinked", scaled("lipschitz", 0.05)),
    "LC 3.1": ("free", "round", scaled("smoothness", 0.99)),
    "LC 3.2": ("free", "round", scaled("smoothness", 0.9)),
    "LC 3.3": ("free", "quadratic", gradient_times(0.01)),
    "LC 4.1": ("entropy", "quadratic", gradient_times(0.01)),
    "LC 4.2": ("free", "round", scaled("smoothness", 0.99)),
    "LC 4.3": ("box", "quadratic", scaled("smoothness", 0.4)),
    "LC 5.1": ("free", "ill-conditioned", scaled("strong_convexity", 1e8)),
    "LC A.2": ("entropy", "quadratic", scaled("lipschitz", 1e-3)),
    "LC A.4": ("ball", "kinked", scaled("lipschitz", 0.05)),
}


def test_the_table_is_complete():
    assert set(DAMAGE) == set(fo.THEOREMS)


@pytest.mark.parametrize("scale", [1e-12, 1, 1e12])
@pytest.mark.parametrize("label", DAMAGE)
def test_fails(label, scale):
    setting, shape, damage = DAMAGE[label]
    problem, x0 = prepared(label, setting, shape, scale=scale)
    problem, options = damage(problem, fo.THEOREMS[label].method)
    verdict = fo.check(label, problem, x0, 60, **options)
    assert not verdict.holds
    assert 1 <= verdict.first_violation <= 60
    assert (verdict.lhs > verdict.rhs).any()
