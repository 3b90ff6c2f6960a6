from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_equal

import fo


@pytest.fixture(scope="module")
def pool():
    with ProcessPoolExecutor(2, mp_context=get_context("spawn")) as executor:
        yield executor


@pytest.mark.parametrize(
    ("regions", "shared", "options"),
    [(3, 2, {"y0": [0, 0], "step": 0.05}), (2, 1, {"bracket": (-50, 50)})],
)
def test_primal(pool, regions, shared, options):
    parts, whole = fo.problems.network(regions, 4, shared)
    subproblems = [part.primal for part in parts]
    alone = fo.primal_decomposition(subproblems, 80, **options)
    assert_equal(fo.primal_decomposition(subproblems, 80, executor=pool, **options), alone)
    assert_allclose(np.hstack([*alone.x, alone.y[-1]]), whole.minimizer, atol=1e-9)
    assert alone.values[-1] == pytest.approx(whole.f(whole.minimizer))


@pytest.mark.parametrize(("regions", "shape"), [(3, 2), (2, ())])
def test_dual(pool, regions, shape):
    parts, whole = fo.problems.network(regions, 4, shape or 1)
    subproblems, options = [part.dual for part in parts], {"step": 1 / regions, "shape": shape}
    alone = fo.dual_decomposition(subproblems, 120, **options)
    assert_equal(fo.dual_decomposition(subproblems, 120, executor=pool, **options), alone)
    assert_allclose(np.hstack([*alone.x, alone.y[-1]]), whole.minimizer, atol=1e-9)
    assert alone.bounds.max() == pytest.approx(whole.f(whole.minimizer), abs=1e-12)
    assert alone.bounds[0] < alone.bounds[-1]


def test_two_subproblems_follow_the_printed_update():
    parts, _ = fo.problems.network()
    result = fo.dual_decomposition([part.dual for part in parts], 3, step=0.3)
    assert_allclose(np.diff(result.prices[:, 0]), -0.3 * np.diff(result.copies)[:-1, 0])


@pytest.mark.parametrize(
    ("subproblems", "options", "message"),
    [
        ([], {"y0": 0, "step": 1}, "one function or more"),
        ([abs], {"y0": 0}, "give y0 and step"),
        ([abs], {"bracket": (1, 0)}, "low < high"),
        ([abs], {"bracket": (0, 1)}, "three things"),
        ([lambda y: (0, [1, 2], None)], {"bracket": (0, 1)}, r"shape \(2,\)"),
    ],
)
def test_bad_input(subproblems, options, message):
    with pytest.raises(ValueError, match=message):
        fo.primal_decomposition(subproblems, 2, **options)
