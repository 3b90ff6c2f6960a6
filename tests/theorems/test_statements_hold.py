"""Every statement, at every step, on every problem of the table that it covers."""

import numpy as np
import pytest

import fo
from tests.zoo import SETTINGS, SHAPES, planted

FREE = ["free", "origin", "far"]
SETS = ["box", "ball", "l1 ball", "simplex"]
EUCLIDEAN = FREE + SETS
MIRROR = [*EUCLIDEAN, "entropy", "entropy 8", "l1.2"]
COMPOSITE = [*EUCLIDEAN, "penalty"]
FREE_MIRROR = [*FREE, "l1.2"]
FREE_NORM = [*FREE_MIRROR, "l1", "l3", "linf"]
L, MU, G = "smoothness", "strong_convexity", "lipschitz"

# Written from the sources, not read from the package: the settings and constants of each statement.
COVERS = {
    "LC 2.1": ({*MIRROR, *FREE_NORM}, [L]),
    "LC B.1": (FREE_NORM, [L]),
    "LC 2.2": (MIRROR, []),
    "LC 2.4": (MIRROR, [G]),
    "LC 3.1": (FREE_MIRROR, [L]),
    "LC 3.2": (FREE_MIRROR, [L]),
    "LC 3.3": (FREE_MIRROR, [L]),
    "LC 4.1": (MIRROR, [L]),
    "LC 4.2": (MIRROR, [L]),
    "LC 4.3": (MIRROR, [L]),
    "LC 5.1": (EUCLIDEAN, [L, MU]),
    "LC A.2": (["entropy"], []),
    "LC A.4": (MIRROR, [G]),
    "Lee 7.1.2": (COMPOSITE, [L]),
    "Lee 7.1.3": (COMPOSITE, [L, G]),
    "Lee 7.2.1": (COMPOSITE, [L]),
    "Lee 7.3.2": (COMPOSITE, [L, MU]),
    "Lee 7.3.3": (COMPOSITE, [L, MU]),
    "Lee 7.4.1": (COMPOSITE, [L, MU]),
    "Lee 7.5.1": (FREE, [L]),
    "Lee 7.5.2": (FREE, [L]),
    "Lee 7.5.3": (FREE, [L, MU]),
    "AXGD 8": (MIRROR, [L]),
    "AXGD 9": (MIRROR, []),
    "AXGD 10": (MIRROR, []),
    "AXGD 11": (MIRROR, [L]),
    "AXGD 13": (MIRROR, [L]),
    "AXGD 14": (MIRROR, [G]),
    "BG 2.1": (EUCLIDEAN, [G]),
    "BG 2.3": (EUCLIDEAN, [G, MU]),
    "BG 2.4": (EUCLIDEAN, [G, MU]),
    "BG 3.1": (FREE, [L]),
    "BG 3.2": (FREE, [L]),
    "BG 3.3": (FREE, [L]),
    "BG 3.4": (EUCLIDEAN, [L]),
    "BG 3.5": (EUCLIDEAN, [L]),
    "BG 3.6": (SETS, [L]),
    "BG 3.7": (SETS, [L]),
    "BG 3.8": (EUCLIDEAN, [L, MU]),
    "BG 4.2": (MIRROR, []),
    "BG 4.3": (FREE_NORM, [L]),
    "BG 5.1": (FREE, [L]),
    "BG 5.3": (EUCLIDEAN, [L]),
    "BG 5.4": (EUCLIDEAN, [L]),
    "BG 5.5": (MIRROR, [L]),
    "BG 5.24": (FREE, [L, MU]),
    "L24 24.1": (EUCLIDEAN, [G]),
    "L24 24.6": (MIRROR, []),
    "L24 24.13": (MIRROR, []),
}
BY_EPOCHS = {"LC 5.1", "Lee 7.5.3"}
FEW_RUNS = {"Lee 7.5.2": {"runs": 8}, "Lee 7.5.3": {"runs": 8}}


def prepared(label, setting, shape, **arguments):
    problem, x0 = planted(setting, shape, **arguments)
    if label == "LC A.4" and problem.geometry.modulus:
        x0 = problem.geometry.to_primal(0 * x0)
    return problem, x0


def cases(label):
    settings, constants = COVERS[label]
    for setting in SETTINGS:
        for shape in SHAPES:
            problem, _ = planted(setting, shape)
            covered = setting in settings and all(getattr(problem, c) for c in constants)
            if not (label in BY_EPOCHS and shape == "ill-conditioned"):  # has a test of its own
                yield setting, shape, covered


def test_the_table_is_complete():
    assert set(COVERS) == set(fo.THEOREMS)
    assert all(theorem.hypotheses and theorem.conclusion for theorem in fo.THEOREMS.values())


@pytest.mark.parametrize("label", COVERS)
def test_holds_at_any_scale_and_refuses_the_rest(label):
    for setting, shape, covered in cases(label):
        if not covered:
            with pytest.raises(ValueError, match=label):
                fo.check(label, *prepared(label, setting, shape), 20)
            continue
        for scale, offset in ((1, 0), (1e-12, 0), (1e12, -3)):
            verdict = fo.check(
                label, *prepared(label, setting, shape, scale=scale, offset=offset), 20
            )
            assert verdict.holds, (setting, shape, scale, verdict)
            assert len(verdict.lhs) == len(verdict.rhs) > 0
            assert np.isfinite([verdict.lhs, verdict.rhs]).all()


@pytest.mark.parametrize("label", COVERS)
def test_holds_when_only_rounding_error_is_left(label):
    covered = {(setting, shape) for setting, shape, fits in cases(label) if fits}
    for setting in sorted(COVERS[label][0]):
        shapes = [shape for shape in ("soft ridge", "soft") if (setting, shape) in covered]
        for shape in shapes[:1]:
            problem, x0 = prepared(label, setting, shape)
            assert fo.check(label, problem, x0, 400, **FEW_RUNS.get(label, {})).holds, (
                setting,
                shape,
            )
            if label not in ("LC A.2", "LC A.4") and not setting.startswith("entropy"):
                assert fo.check(label, problem, problem.minimizer, 20).holds, (setting, shape)


@pytest.mark.parametrize("label", sorted(BY_EPOCHS))
def test_long_epochs(label):
    problem = fo.problems.quadratic(np.diag([1e-3, 0.1, 1]), [1e-3, 1, 1])
    assert fo.check(label, problem, np.zeros(3), 260).holds
