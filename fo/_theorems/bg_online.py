"""The online statements of Bansal and Gupta, "Potential-Function Proofs for Gradient Methods".

Every round's loss is f, unless `losses` are given as for `online_mirror_descent`. The problem's
minimiser is the comparator, and its constants must cover the losses.
"""

from collections.abc import Iterator
from math import sqrt

from fo._methods.contract import Step
from fo._methods.online import Losses, as_adversary, as_loss, online_mirror_descent
from fo._numbers import Array, flag, harmonic, positive
from fo._problem import Problem
from fo._theorems.case import Case
from fo._theorems.rounding import ZERO, Rounded, in_proof
from fo._theorems.statement import Claims, statement


def rounds(
    c: Case, step: Step, losses: Losses | None
) -> Iterator[tuple[int, Rounded, Array, Array, Array]]:
    """Yield k = 1, …, T with that round's regret, gradient, play and next play."""
    adversary, _ = as_adversary([c.problem] * c.T if losses is None else losses, c.T)
    seen: list[Problem] = []

    def recorded(t: int, x: Array) -> Problem:
        seen.append(as_loss(adversary(t, x), x))
        return seen[-1]

    game = c.method(recorded, c.x0, step=step, geometry=c.geometry, rounds=c.T)
    for k in c.count():
        x, g, loss = game.x[k - 1], game.gradients[k - 1], seen[k - 1]
        rounding = Rounded(0.0, c.inner(g, x).size)  # a given loss may be steeper than f
        yield k, c.f(x, loss) - c.f(c.x_star, loss) + rounding, g, x, game.x[k]


@statement(
    "BG 2.1", online_mirror_descent, needs=("minimizer", "lipschitz"), excludes=("any_norm",)
)
def online_gradient_descent(c: Case, losses: Losses | None = None, anytime: bool = False) -> Claims:
    """Let the losses be convex and G-Lipschitz, let D = ‖x₀ − x*‖, and take the step D/(G√T).
    With `anytime`, let D be the diameter of the set, and take the step D/(G√(t + 1)).

    Then the mean regret after T rounds is at most DG/√T. With `anytime` it is at most 3DG/(2√k)
    after every k rounds.
    """
    if flag("anytime", anytime):
        c.need("BG 2.1 with anytime=True", "bounded_set")
    D = c.above_zero(c.diameter if anytime else c.r0)

    def eta(t: int) -> float:
        return D / (c.G * sqrt(t + 1 if anytime else c.T))

    total, Phi = ZERO, c.note(c.distance2(c.x0) / (2 * eta(0)))
    for k, regret, _, _, x in rounds(c, eta, losses):
        before, Phi = Phi, c.note(c.distance2(x) / (2 * eta(k - 1)))
        reweighting = D**2 / 2 * (1 / eta(k - 1) - 1 / eta(max(k - 2, 0)))
        yield in_proof(regret + Phi - before <= eta(k - 1) * c.G**2 / 2 + reweighting)
        total += regret
        if anytime or k == c.T:
            yield total / k <= (1.5 if anytime else 1) * D * c.G / sqrt(k)


@statement(
    "BG 2.3",
    online_mirror_descent,
    needs=("minimizer", "lipschitz", "strong_convexity"),
    excludes=("any_norm",),
)
def logarithmic_regret(c: Case, losses: Losses | None = None) -> Claims:
    """Let the losses be μ-strongly convex and G-Lipschitz on Q, and take the step 1/(μ(t + 1)).

    Then the mean regret after k rounds is at most G²Hₖ/(2μk).
    """
    total, Phi = ZERO, c.note(ZERO)
    for k, regret, _, _, x in rounds(c, lambda t: 1 / (c.mu * (t + 1)), losses):
        before, Phi = Phi, c.note(k * c.mu / 2 * c.distance2(x))
        yield in_proof(regret + Phi - before <= c.G**2 / (2 * c.mu * k))
        total += regret
        yield total / k <= c.G**2 * harmonic(k) / (2 * c.mu * k)


@statement("BG 4.2", online_mirror_descent, needs=("minimizer", "mirror_map"))
def online_mirror_regret(
    c: Case, step: float | None = None, losses: Losses | None = None
) -> Claims:
    """Let the losses be convex on Q, in any geometry, and take any constant step η.

    Then the regret over rounds 0, …, k − 1 is at most V_x₀(x*)/η + ηΣ‖∇f_t(x_t)‖²/(2σ).
    """
    eta = c.some_step if step is None else positive("step", step)
    total, bound = ZERO, c.note(c.V(c.x0) / eta)
    for _, regret, g, x, x_next in rounds(c, eta, losses):
        loss = eta / (2 * c.sigma) * c.dual_norm2(g)
        yield in_proof(regret + c.note(c.V(x_next) / eta) - c.V(x) / eta <= loss)
        total, bound = total + regret, bound + loss
        yield total <= bound
