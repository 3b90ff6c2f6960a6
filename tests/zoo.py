"""A table of problems whose minimisers are planted, and so exact.

Each f is a shape with its minimum at x*, plus a linear term that the set or the penalty resists.
"""

import numpy as np

import fo

N = 5
_rng = np.random.default_rng(7)
_ROTATION = np.linalg.qr(_rng.standard_normal((N, N)))[0]
_INSIDE = np.array([0.5, -0.25, 0.125, 0.25, -0.5])
_START = np.array([-0.3, 0.2, 0.1, -0.2, 0.15])
_WEIGHTS = np.array([0.75, 0.25, 0.0, 0.0, 0.0])
_OFF_SUPPORT = np.array([0.1, 0.1, 0.3, 0.1, 0.2])
_CORNER = np.array([1.0, -1.0, 0.25, 0.0, 1.0])
_SPARSE = np.array([0.75, -0.25, 0.0, 0.0, 0.0])
_L1_SUBGRADIENT = np.array([1.0, -1.0, 0.5, 0.0, -1.0])
_ON_SPHERE = np.array([0.6, 0.0, -0.8, 0.0, 0.0])

# The geometry, its p, the penalty's weight, x*, the gradient there, and the start.
SETTINGS = {
    "free": (fo.Euclidean(), 2, 0, _INSIDE, 0 * _INSIDE, _START),
    "origin": (fo.Euclidean(), 2, 0, 0 * _INSIDE, 0 * _INSIDE, _START),
    "far": (fo.Euclidean(), 2, 0, 1e4 + _INSIDE, 0 * _INSIDE, 1e4 + _START),
    "box": (fo.Euclidean(fo.Box(-1, 1)), 2, 0, _CORNER, -0.1 * np.trunc(_CORNER), _START),
    "ball": (fo.Euclidean(fo.Ball()), 2, 0, _ON_SPHERE, -0.2 * _ON_SPHERE, _START),
    "l1 ball": (fo.Euclidean(fo.L1Ball()), 2, 0, _SPARSE, -0.1 * _L1_SUBGRADIENT, _START),
    "simplex": (fo.Euclidean(fo.Simplex()), 2, 0, _WEIGHTS, _OFF_SUPPORT, np.full(N, 1 / N)),
    "penalty": (fo.Euclidean(), 2, 0.1, _SPARSE, -0.1 * _L1_SUBGRADIENT, _START),
    "entropy": (fo.Entropy(), 1, 0, _WEIGHTS, _OFF_SUPPORT, np.full(N, 1 / N)),
    "entropy 8": (fo.Entropy(8), 1, 0, 8 * _WEIGHTS, _OFF_SUPPORT, np.array([1.0, 1, 2, 3, 1])),
    "l1.2": (fo.PNorm(1.2), 1.2, 0, _INSIDE, 0 * _INSIDE, _START),
    **{f"l{p}": (fo.PNorm(p), p, 0, _INSIDE, 0 * _INSIDE, _START) for p in (1, 3, np.inf)},
}


def _quadratic(spectrum):
    A = _ROTATION * spectrum @ _ROTATION.T
    return lambda v: v @ A @ v / 2, lambda v: A @ v, min(spectrum), max(spectrum), None


def _soft(ridge):
    """Not quadratic, and with f* = 0 only through a cancellation."""
    return (
        lambda v: np.sum(np.hypot(1, _ROTATION @ v)) - N + ridge * v @ v / 2,
        lambda v: _ROTATION.T @ ((u := _ROTATION @ v) / np.hypot(1, u)) + ridge * v,
        ridge,
        1 + ridge,
        None if ridge else N**0.5,
    )


def _kinked(ridge):
    return (
        lambda v: np.abs(_ROTATION @ v).sum() + ridge * v @ v / 2,
        lambda v: _ROTATION.T @ np.sign(_ROTATION @ v) + ridge * v,
        ridge,
        None,
        None if ridge else N**0.5,
    )


# The value, the gradient, and μ, L and G in the Euclidean norm.
SHAPES = {
    "round": _quadratic([1, 1, 1, 1, 1]),
    "quadratic": _quadratic([0.2, 0.3, 0.5, 0.8, 1]),
    "ill-conditioned": _quadratic([1e-8, 1e-6, 1e-4, 1e-2, 1]),
    "singular": _quadratic([0, 0, 0.1, 0.5, 1]),
    "soft": _soft(0),
    "soft ridge": _soft(0.25),
    "kinked": _kinked(0),
    "kinked ridge": _kinked(0.5),
}


def planted(setting, shape, scale=1.0, offset=0.0):
    """Return a problem with all of its true constants, and a start."""
    geometry, p, weight, x_star, tilt, x0 = SETTINGS[setting]
    value, gradient, mu, L, G = SHAPES[shape]
    if geometry.constraint and G is None:
        reach = geometry.constraint.diameter(N)
        G = L * reach if L else N**0.5 + mu * reach
    # ‖v‖₂ lies between `low` and `high` times ‖v‖ₚ.
    low, high = sorted([1, N ** (0.5 - 1 / p)])

    def grad(x):
        return scale * (gradient(x - x_star) + tilt)

    problem = fo.Problem(
        lambda x: scale * (value(x - x_star) + tilt @ (x - x_star) + offset),
        grad,
        geometry=geometry,
        penalty=fo.L1(scale * weight) if weight else None,
        smoothness=L and scale * L * high**2,
        strong_convexity=scale * mu * low**2,
        lipschitz=G and scale * high * (G + np.linalg.norm(tilt) + weight * N**0.5),
        partial=lambda x, i: grad(x)[i],
        coordinate_smoothness=L and scale * L * np.array([1.0, 1, 2, 1, 3]),
        minimizer=x_star,
    )
    return problem, x0.copy()
