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


def timid(problem, method):
    """An online method that takes a hundredth of the step that it was given."""
    return problem, {"method": lambda *args, step, **more: method(*args, step / 100, **more)}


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
    "Lee 7.1.2": ("penalty", "round", scaled("smoothness", 0.99)),
    "Lee 7.1.3": ("penalty", "soft", scaled("lipschitz", 0.1)),
    "Lee 7.2.1": ("penalty", "quadratic", gradient_times(0.01)),
    "Lee 7.3.2": ("box", "ill-conditioned", scaled("strong_convexity", 1e8)),
    "Lee 7.3.3": ("box", "ill-conditioned", scaled("strong_convexity", 1e8)),
    "Lee 7.4.1": ("box", "ill-conditioned", scaled("strong_convexity", 1e8)),
    "Lee 7.5.1": ("free", "round", scaled("coordinate_smoothness", 0.5)),
    "Lee 7.5.2": ("free", "quadratic", scaled("coordinate_smoothness", 0.1)),
    "Lee 7.5.3": ("free", "quadratic", gradient_times(0.01)),
    "AXGD 8": ("entropy", "quadratic", gradient_times(0.01)),
    "AXGD 9": ("free", "quadratic", gradient_times(0.5)),
    "AXGD 10": ("free", "quadratic", gradient_times(0.5)),
    "AXGD 11": ("box", "quadratic", scaled("smoothness", 0.05)),
    "AXGD 13": ("box", "quadratic", scaled("smoothness", 0.01)),
    "AXGD 14": ("ball", "kinked", scaled("lipschitz", 0.001)),
    "BG 2.1": ("ball", "kinked", scaled("lipschitz", 0.05)),
    "BG 2.3": ("ball", "kinked ridge", scaled("lipschitz", 0.1)),
    "BG 2.4": ("ball", "kinked ridge", scaled("lipschitz", 0.1)),
    "BG 3.1": ("free", "quadratic", gradient_times(0.01)),
    "BG 3.2": ("free", "quadratic", gradient_times(0.01)),
    "BG 3.3": ("free", "quadratic", scaled("smoothness", 0.45)),
    "BG 3.4": ("box", "quadratic", scaled("smoothness", 0.1)),
    "BG 3.5": ("ball", "round", scaled("smoothness", 0.3)),
    "BG 3.6": ("box", "round", scaled("smoothness", 0.01)),
    "BG 3.7": ("box", "round", scaled("smoothness", 0.01)),
    "BG 3.8": ("free", "quadratic", scaled("strong_convexity", 4)),
    "BG 4.2": ("entropy", "kinked", timid),
    "BG 4.3": ("l1", "quadratic", gradient_times(0.01)),
    "BG 5.1": ("free", "quadratic", scaled("smoothness", 0.6)),
    "BG 5.3": ("box", "quadratic", scaled("smoothness", 0.1)),
    "BG 5.4": ("free", "round", scaled("smoothness", 0.6)),
    "BG 5.5": ("entropy", "quadratic", gradient_times(0.01)),
    "BG 5.24": ("free", "ill-conditioned", scaled("strong_convexity", 1e7)),
    "L24 24.1": ("free", "kinked", scaled("lipschitz", 0.05)),
    "L24 24.6": ("entropy", "kinked", gradient_times(0.9)),
    "L24 24.13": ("ball", "kinked", gradient_times(-1)),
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
