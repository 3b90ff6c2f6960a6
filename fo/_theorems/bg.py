"""The offline statements of Bansal and Gupta, "Potential-Function Proofs for Gradient Methods".

The paper writes β for L and α for μ. Below, δ is the error and R bounds ‖x − x*‖ along the run.
"""

from math import exp, log, sqrt

import numpy as np

from fo._methods.gradient import frank_wolfe, gradient_descent
from fo._methods.mirror import strongly_convex_subgradient
from fo._methods.nesterov import agm2, strongly_convex_agm
from fo._theorems.case import Case, Row
from fo._theorems.rounding import Rounded, in_proof
from fo._theorems.statement import Claims, statement

_EUCLIDEAN, _FREE, _FREE_EUCLIDEAN = ("any_norm",), ("constraint",), ("any_norm", "constraint")
_STRONG = ("minimizer", "strong_convexity")


def _grown(value: Rounded, factor: float, k: int) -> float:
    """Return value/factor^k, which is infinite only if the result itself overflows."""
    if value.value <= 0 or k == 0:
        return max(value.value, 0.0)
    return float(np.exp(np.log(value.value) - k * np.log(factor)))


@statement("BG 2.4", strongly_convex_subgradient, needs=("minimizer", "lipschitz"))
def weighted_mean_rate(c: Case) -> Claims:
    """Let f be μ-strongly convex and G-Lipschitz on Q.

    Then the weighted mean has δ ≤ 2G²/(μ(k + 1)). The potential is (kμ/2)‖x − x*‖².
    """
    for k, old, new in c.run(lambda k, s: k * c.mu / 2 * c.distance2(s.x)):
        yield in_proof(c.error(old.x) + c.rise <= c.G**2 / (2 * c.mu * k))
        yield c.error(new.output) <= 2 * c.G**2 / (c.mu * (k + 1))


@statement("BG 3.1", gradient_descent, excludes=_FREE_EUCLIDEAN)
def smooth_rate_with_logarithm(c: Case) -> Claims:
    """Let f be convex and L-smooth on ℝⁿ in ℓ2, and let R bound ‖x − x*‖ along the run.

    Then δ ≤ LR²(1 + ln k)/(2k). The potential is kδ.
    """
    for k, _, new in c.run(lambda k, s: k * c.error(s.x)):
        yield in_proof(c.rise <= c.L * c.R**2 / (2 * k))
        yield c.error(new.x) <= c.L * c.R**2 * (1 + log(k)) / (2 * k)


@statement("BG 3.2", gradient_descent, excludes=_FREE_EUCLIDEAN)
def smooth_rate(c: Case) -> Claims:
    """Let f be convex and L-smooth on ℝⁿ in ℓ2, and let R bound ‖x − x*‖ along the run.

    Then δ ≤ 2LR²/(k + 1). The potential is k(k + 1)δ.
    """
    for k, _, new in c.run(lambda k, s: k * (k + 1) * c.error(s.x)):
        yield in_proof(c.rise <= 2 * c.L * c.R**2 * k / (k + 1))
        yield c.error(new.x) <= 2 * c.L * c.R**2 / (k + 1)


@statement("BG 3.3", gradient_descent, excludes=_FREE_EUCLIDEAN)
def smooth_rate_by_distance(c: Case) -> Claims:
    """Let f be convex and L-smooth on ℝⁿ in ℓ2.

    Then δ ≤ L‖x₀ − x*‖²/(2k). The potential kδ + (L/2)‖x − x*‖² never rises.
    """
    for k, _, new in c.run(lambda k, s: k * c.error(s.x) + c.L / 2 * c.distance2(s.x)):
        yield in_proof(c.rise <= 0)
        yield c.error(new.x) <= c.L * c.r0**2 / (2 * k)


@statement("BG 3.4", gradient_descent, excludes=_EUCLIDEAN)
def projected_smooth_rate(c: Case) -> Claims:
    """Let f be convex and L-smooth on Q in ℓ2.

    Then δ ≤ L‖x₀ − x*‖²/(2k), by the potential of BG 3.3.
    """
    yield from smooth_rate_by_distance(c)


@statement("BG 3.5", gradient_descent, excludes=_EUCLIDEAN)
def projected_step(c: Case) -> Claims:
    """Let f be convex and L-smooth on Q in ℓ2, and let x⁺ be the projected gradient step from x.

    Then f(x⁺) − f(u) ≤ L⟨x − x⁺, x − u⟩ − (L/2)‖x − x⁺‖² for every u in Q.
    """
    for _, old, new in c.run():
        g, gain = c.L * (old.x - new.x), c.L / 2 * c.norm2(old.x - new.x)
        yield in_proof(c.f(new.x) - c.f(old.x) <= -gain)
        yield c.f(new.x) - c.f(c.x_star) <= c.inner(g, old.x - c.x_star) - gain


@statement("BG 3.6", frank_wolfe, needs=("minimizer", "smoothness"))
def frank_wolfe_rate_with_logarithm(c: Case) -> Claims:
    """Let f be convex and L-smooth in ℓ2 on a set of diameter D, and take the step 1/(t + 1).

    Then δ ≤ LD²(1 + ln k)/(2k). The potential is kδ.
    """
    for k, _, new in c.run(lambda k, s: k * c.error(s.x), step=lambda t: 1 / (t + 1)):
        yield in_proof(c.rise <= c.L * c.diameter**2 / (2 * k))
        yield c.error(new.x) <= c.L * c.diameter**2 * (1 + log(k)) / (2 * k)


@statement("BG 3.7", frank_wolfe, needs=("minimizer", "smoothness"))
def frank_wolfe_rate(c: Case) -> Claims:
    """Let f be convex and L-smooth in ℓ2 on a set of diameter D, and take the step 2/(t + 2).

    Then δ ≤ 2LD²/(k + 1). The potential is k(k + 1)δ.
    """
    for k, _, new in c.run(lambda k, s: k * (k + 1) * c.error(s.x)):
        yield in_proof(c.rise <= 2 * c.L * c.diameter**2 * k / (k + 1))
        yield c.error(new.x) <= 2 * c.L * c.diameter**2 / (k + 1)


@statement("BG 3.8", gradient_descent, needs=_STRONG, excludes=_EUCLIDEAN)
def well_conditioned_rate(c: Case) -> Claims:
    """Let f be μ-strongly convex and L-smooth on Q in ℓ2, and let κ = L/μ.

    Then δ ≤ exp(−k/κ)·δ₀. The potential δ/(1 − 1/κ)ᵏ never rises.
    """
    shrink = 1 - c.mu / c.L
    for k, old, new in c.run(lambda k, s: _grown(c.error(s.x), shrink, k)):
        yield in_proof(c.error(new.x) <= shrink * c.error(old.x))
        yield c.error(new.x) <= exp(-k * c.mu / c.L) * c.delta0


@statement("BG 4.3", gradient_descent, excludes=_FREE)
def smooth_rate_in_any_norm(c: Case) -> Claims:
    """Let f be convex and L-smooth on ℝⁿ in any norm, and let R bound ‖x − x*‖ along the run.

    Then δ ≤ 2LR²/(k + 1), by the potential of BG 3.2.
    """
    yield from smooth_rate(c)


@statement("BG 5.1", agm2, excludes=_FREE_EUCLIDEAN)
def accelerated_rate(c: Case) -> Claims:
    """Let f be convex and L-smooth on ℝⁿ in ℓ2.

    Then δ(y) ≤ 2L‖x₀ − x*‖²/(k(k + 1)). The potential k(k + 1)δ(y) + 2L‖z − x*‖² never rises.
    """
    for k, _, new in c.run(lambda k, s: k * (k + 1) * c.error(s.y) + 2 * c.L * c.distance2(s.z)):
        yield in_proof(c.rise <= 0)
        yield c.error(new.y) <= 2 * c.L * c.r0**2 / (k * (k + 1))


@statement("BG 5.3", agm2, excludes=_EUCLIDEAN)
def projected_accelerated_rate(c: Case) -> Claims:
    """Let f be convex and L-smooth on Q in ℓ2.

    Then δ(y) ≤ 2L‖x₀ − x*‖²/(k(k + 1)), by the potential of BG 5.1.
    """
    yield from accelerated_rate(c)


@statement("BG 5.4", agm2, needs=(), excludes=_EUCLIDEAN)
def cautious_step_pays(c: Case) -> Claims:
    """Let f be L-smooth on Q in ℓ2, and let step k go from x, z to y⁺, z⁺.

    Then k(k + 1)(f(y⁺) − f(x)) + 2k⟨∇f(x), z − z⁺⟩ − 2L‖z⁺ − z‖² ≤ 0.
    """
    for k, old, new in c.run():
        loss = 2 * k * c.inner(c.grad(old.x), old.z - new.z) - 2 * c.L * c.norm2(new.z - old.z)
        yield k * (k + 1) * (c.f(new.y) - c.f(old.x)) + loss <= 0


@statement("BG 5.5", agm2)
def accelerated_rate_in_any_norm(c: Case) -> Claims:
    """Let f be convex and L-smooth on Q in any norm.

    Then δ(y) ≤ 4L(V_x₀(x*) − V_z(x*))/(σk(k + 1)). The potential k(k + 1)δ(y) + (4L/σ)V_z(x*)
    never rises.
    """
    weight = 4 * c.L / c.sigma
    for k, _, new in c.run(lambda k, s: k * (k + 1) * c.error(s.y) + weight * c.V(s.z)):
        yield in_proof(c.rise <= 0)
        yield c.error(new.y) <= weight * (c.V(c.x0) - c.V(new.z)) / (k * (k + 1))


@statement("BG 5.24", strongly_convex_agm)
def strongly_convex_accelerated_rate(c: Case) -> Claims:
    """Let f be μ-strongly convex and L-smooth on ℝⁿ in ℓ2, and let κ = L/μ.

    Then δ(y) ≤ (1 − 1/√κ)ᵏ·(μ + L)‖x₀ − x*‖²/2. The potential
    (δ(y) + (μ/2)‖z − x*‖²)/(1 − 1/√κ)ᵏ never rises.
    """
    shrink = 1 - sqrt(c.mu / c.L)

    def energy(s: Row) -> Rounded:
        return c.error(s.y) + c.mu / 2 * c.distance2(s.z)

    for k, old, new in c.run(lambda k, s: _grown(energy(s), shrink, k)):
        yield in_proof(energy(new) <= shrink * energy(old))
        yield c.error(new.y) <= shrink**k * (c.mu + c.L) / 2 * c.r0**2
