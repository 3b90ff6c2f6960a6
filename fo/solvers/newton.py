"""Newton's step in natural units, from differences of gradients alone."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from fo._numbers import Array, inner, p_norm
from fo.sets import Box
from fo.solvers.differences import Differences
from fo.solvers.oracle import Point
from fo.solvers.steps import Steps, separable
from fo.solvers.trials import NUDGE
from fo.solvers.units import PROBE

# A direction that bends less than this is lost in the rounding of the data.
FLAT = 1e-26
FAINT = 1e-20  # an axis that defies measurement is flat only if it seems to bend less
CLEANINGS = 26  # enough to reach FLAT, if each takes one digit off the steep directions' bend
# A direction that bends less than this has few digits left, and needs a still longer probe.
GENTLE = 1e-12
TIED = 1e-3  # a variable with a smaller share of a flat direction has no part in it
AGREE = 0.1  # rounding can fake so small a bend, but seldom twice to within this share
SHORTEN, CUTS = 0.03, 8  # a probe that has no room is cut by this factor, at most so often
LADDER = SHORTEN ** np.arange(-2.0, 6)  # the multiples of the usual probe that are tried
ROUGH = 0.01  # two digits will do for a bend, and for Newton's step while it is long


def _gentle(basis: Array) -> bool:
    return bool(((basis**2).sum(axis=1) > 1 / GENTLE).any())


class Newton:
    """Solves Hp = −r for the free variables.

    `flat` is a way downhill that does not bend, `flattest` the least bend met that is not zero,
    `error` the share by which a probe is wrong, and `missed` whether an axis defied measurement.
    It is `blurred` if it met a negative bend, which in a convex f can only be rounding error,
    and `hidden` if rounding may have made a gentle direction seem flat.
    """

    def __init__(self, here: Point, free: Array, units: Array) -> None:
        problem, size = here.oracle.problem, p_norm(units * here.x)
        root = math.sqrt(abs(here.f))
        self._least = 10 * PROBE * root * isinstance(problem.grad, Differences)  # or it sees noise
        self._length = max(PROBE * (size + PROBE * root), self._least) or PROBE
        self._grain = NUDGE * (size + root)  # a probe of this length is all rounding
        self._anywhere = here.oracle.model and separable(problem)
        self._project, self.error, self.flattest = Steps(problem).project, PROBE, 1.0
        self._base, self._free, self._units, self.flat = here, free, units, np.zeros(free.shape)
        self.missed = self.hidden = self.blurred = False
        if type(problem.geometry.constraint) is Box and not self._anywhere:
            room = 2 * free * self._length / units  # f may be undefined beyond a bound
            self._base = here.oracle.at(
                self._project(here.x - room) / 2 + self._project(here.x + room) / 2
            )

    def _calibrate(self, v: Array) -> None:
        """Lengthen the probe until rounding spoils it no more, or f stops being quadratic over it.

        The other way round would be fooled, since many an f looks like another quadratic from afar.
        """
        best = 1.0, (usual := self._length)
        for length in np.unique(np.maximum(usual * LADDER, self._least)).tolist():
            if length > usual and best[0] <= ROUGH:
                break
            self._length = length
            Hv = self._times(v, 1.0)
            error = p_norm((self._times(v, 16.0) - Hv) / p_norm(Hv))  # against a quarter of it
            if (error := max(error, self._grain / length)) < max(best[0], PROBE):
                best = error, length
            elif best[0] < SHORTEN:
                break
        self.error, self._length = max(best[0], PROBE), best[1]

    def _times(self, v: Array, flatness: float) -> Array:
        """Return Hv, or NaN if there is no room. A flatter direction gets a longer probe."""
        self.flattest = min(self.flattest, abs(flatness) or 1.0)
        flatness = max(abs(flatness), FLAT)
        further = max(1, (GENTLE / flatness) ** 0.25 * PROBE / self.error)
        longest = self._length * further / math.sqrt(flatness) / p_norm(v)
        for reach in longest * (-SHORTEN) ** np.arange(CUTS):  # or shorter, the other way
            x = self._base.x + reach * v / self._units
            if self._anywhere or np.array_equal(self._project(x), x):
                change = self._free * (self._base.oracle.at(x).g - self._base.g) / self._units
                if np.isfinite(change).all():
                    return change / reach
        return v * np.nan

    def steps(self, r: Array, every_axis: bool) -> Iterator[tuple[Array, Array]]:
        """Yield ever better steps p, each with the rest r + Hp that is still to be solved for."""
        solve = self._conjugate_axes if every_axis else self._conjugate_gradients
        self._calibrate(self._free * np.random.default_rng(0).standard_normal(r.shape))
        for step, rest in solve(r / (scale := p_norm(r))):
            yield scale * step, scale * rest

    def _conjugate_gradients(self, rest: Array) -> Iterator[tuple[Array, Array]]:
        step, d = 0 * rest, -rest
        while True:
            if (flatness := inner(d, Hd := self._times(d, 1.0)) / inner(d, d)) < PROBE:
                Hd = self._times(d, flatness)
            if not (bend := inner(d, Hd)) > FLAT * inner(d, d):
                self.flat, self.blurred = d * (bend == bend), bend < -FAINT * inner(d, d)
                return
            before = inner(rest, rest)
            step, rest = step + before / bend * d, rest + before / bend * Hd
            d = inner(rest, rest) / before * d - rest
            yield step, rest

    def _conjugate_axes(self, r: Array) -> Iterator[tuple[Array, Array]]:
        index, step = np.flatnonzero(self._free), np.zeros(r.shape)
        if found := self._axes(index):
            basis, flats = found
            self.flat.flat[index] = -flats @ r.flat[index] @ flats
            step.flat[index] = -basis @ r.flat[index] @ basis
            self.hidden = _gentle(basis) and self._fades(index, flats)
            yield step, 0 * r

    def _fades(self, index: Any, flats: Array) -> bool:
        """Dependent columns leave a gap in their bends. If these fade, rounding hid the last."""
        from scipy.sparse.csgraph import connected_components

        tied = abs(flats) > TIED * abs(flats).max(axis=1, keepdims=True)
        family = connected_components(tied.T @ tied)[1]
        alone = (self._axes(index[family == i]) for i in np.unique(family[tied.any(axis=0)]))
        return any(not found or _gentle(found[0]) for found in alone)

    def _axes(self, index: Any) -> tuple[Array, Array] | None:
        """Make each axis conjugate to those before it. A gentle direction cannot hide then.

        Return rows dᵢ with ⟨dᵢ, Hdⱼ⟩ = 1 if i = j and else 0, and the directions that do not bend.
        """
        basis = flats = np.zeros((0, index.size))
        v, least = np.zeros(self._free.shape), GENTLE if self.blurred else FLAT
        sure = max(GENTLE, self.error**2 / ROUGH)  # the probe's error could fake a smaller bend
        for d in np.eye(index.size):
            flatness = 1.0
            for cleaning in range(1, CLEANINGS + 1):
                v.flat[index] = d
                if np.isnan(Hd := self._times(v, flatness).flat[index]).any():
                    return None
                steep, measured = basis @ Hd, flatness
                bend, d = inner(d, Hd) - inner(steep, steep), d - steep @ basis
                flatness = bend / inner(d, d)
                # Trust a bend that is no small difference, and that a fitting probe has found.
                fits = abs(bend) > inner(steep, steep) and abs(flatness) > abs(measured) / 100
                real = flatness > sure or math.isclose(flatness, measured, rel_tol=AGREE)
                if fits and real and flatness > least:
                    basis = np.vstack([basis, d / math.sqrt(bend)])
                    break
                if fits and flatness < -FAINT and not self.blurred:
                    self.blurred, self.missed = True, False  # the gentle axes may be rounding too
                    return self._axes(index)
                most = max(abs(measured), abs(flatness), inner(steep, steep) / inner(d, d))
                if most <= least or cleaning == CLEANINGS:
                    flats = np.vstack([flats, d])
                    self.missed |= abs(flatness) > max(least, FAINT)
                    break
        return basis, flats
