"""Newton's step. Along conjugate directions that each bend by 1, it is just minus the slope."""

import math
from typing import NamedTuple

import numpy as np

from fo._numbers import Array, inner, p_norm
from fo.solvers.constants import COARSE, FLAT, GENTLE, NUDGE, PASSES, ROUGH, SAFETY, SETTLED, STRIDE
from fo.solvers.gauge import Gauge, subgradients
from fo.solvers.oracle import Point


class Step(NamedTuple):
    move: Array  # in the reader's units
    slope: float  # it promises to gain half the square of this
    lost: bool  # whether rounding error could explain all of that slope
    onward: Array  # a way downhill that it leaves out, for want of a bend


class Axes:
    """Rows dᵢ with ⟨dᵢ, Hdⱼ⟩ = 1 if i = j and else 0, but for those that are marked `flat`.

    Each is an axis, cleaned of what the finished rows explain and stretched until it bends.
    """

    def __init__(self, gauge: Gauge) -> None:
        pending = list(np.eye(gauge.jumps.shape[1]))
        basis, flats, cramped = np.zeros((0, len(pending))), [], []
        for _ in range(PASSES):
            directions, pending = pending, []
            for d in directions:
                Hd, end, t = gauge.probe(d)
                overlap, total = basis @ Hd, inner(d, Hd)
                if not 0 < (length := p_norm(clean := d - overlap @ basis)) * t < math.inf:
                    cramped.append(d)
                    continue
                bend, d = total - inner(overlap, overlap), clean
                # Its bend is near 1 or more, and no small remainder of what the others explain.
                measured = abs(bend) > max(SETTLED**2 * (total - bend), SETTLED**-2)
                # A long probe has rounding error of its own, which can fake a bend.
                error = abs(gauge.nudges(end) @ d).max() if measured and length > GENTLE else 0
                allowed = max(ROUGH * t * bend, SAFETY * gauge.noise(d)) if error else 0
                if measured and bend > 0 and error <= allowed:
                    basis = np.vstack([basis, d / math.sqrt(bend)])
                elif measured or (length > FLAT / SETTLED and abs(total) < 1):
                    flats.append(d)
                else:
                    stretch = max(abs(bend), max(abs(total), 1) / STRIDE**2) ** -0.5
                    pending.append(d * np.clip(stretch, 1 / length, FLAT / length))
        self.gauge, self.rows = gauge, np.array([*basis, *flats, *pending, *cramped])
        self.lengths, order = np.linalg.norm(self.rows, axis=1), np.arange(len(self.rows))
        self.flat, self.cramped = order >= len(basis), order >= order.size - len(cramped)
        self.noise = gauge.noise(self.rows) + gauge.doubt * self.lengths

    def step(self, point: Point) -> Step:
        """Return Newton's step from a point nearby."""
        from scipy.optimize import lsq_linear

        gauge, rows = self.gauge, self.rows
        low, high = (np.asarray(end)[gauge.free] for end in subgradients(point, gauge.units)[:2])
        r, moving = np.clip(0, low, high), np.ones(low.shape)
        size, columns = p_norm(slopes := rows @ r), np.linalg.norm(rows, axis=0)
        # At a corner, take the subgradient that promises least. If it is inside, stay there.
        limits = np.array([low - r, high - r]) * columns / size
        if (corner := (limits[0] < limits[1]) & np.isfinite(columns / size)).any():
            table = (rows / columns)[:, corner]
            fit = lsq_linear(table, -slopes / size, limits[:, corner], "bvls", NUDGE)
            slopes, moving[corner] = size * fit.fun, fit.active_mask != 0
        real = abs(slopes) > np.maximum(self.noise, COARSE * gauge.root * (self.lengths > GENTLE))
        bent, onward = slopes * ~self.flat, slopes * (self.flat & real)
        move, onward = (gauge.move(-part @ rows * moving) for part in (bent, onward))
        return Step(move, p_norm(bent), not real.any(), onward)


def conjugate_gradients(gauge: Gauge, r: Array, short: float, limit: int) -> Step:
    """Return Newton's step, to rounding error while it is `short`, and otherwise roughly."""
    scale = p_norm(r) or 1.0  # so that no square overflows
    rest, d, step, squares = r / scale, -r / scale, 0 * r, 0.0
    noise = (gauge.noise(np.sign(r)) + SAFETY * p_norm(gauge.jumps[0]) + gauge.doubt) / scale
    for _ in range(limit):
        if (left := p_norm(rest)) <= max(noise, ROUGH * (scale * p_norm(step) > short)):
            d = 0 * d
            break
        u = d / p_norm(d)
        if 0 < (bend := inner(u, Hu := gauge.probe(u)[0])) < ROUGH**2:
            stretch = min(bend**-0.5, GENTLE)
            bend = inner(u, Hu := gauge.probe(stretch * u)[0] / stretch)
        if not bend > GENTLE**-2:
            break
        t = -inner(rest, u) / bend
        step, squares, rest = step + t * u, squares + t * t * bend, rest + t * Hu
        d = (p_norm(rest) / left) ** 2 * d - rest
    else:
        squares = math.inf  # who knows how much more there is
    return Step(gauge.move(scale * step), scale * math.sqrt(squares), noise >= 1, gauge.move(d))
