import numpy as np
import pytest
from numpy.testing import assert_allclose

import fo

INTERVAL = fo.Euclidean(fo.Box(-1, 1))


def test_by_hand_against_an_adversary():
    def adversary(t, x):
        return [1.0 if x[0] > 0 else -1.0]

    game = fo.online_mirror_descent(
        adversary, [0.5], lambda t: 2 / (t + 1), geometry=INTERVAL, rounds=3, comparator=[0]
    )
    assert_allclose(game.x[:, 0], [0.5, -1, 0, 2 / 3])
    assert_allclose(game.losses, [0.5, 1, 0])
    assert_allclose(game.regret, [0.5, 1.5, 1.5])


@pytest.mark.parametrize(
    ("losses", "message"),
    [
        ([], "too few"),
        ([[1, 2]], r"shape \(2,\)"),
        ([fo.problems.lasso([[1]], [1], 1)], "would be ignored"),
        ([fo.problems.quadratic([[1]], [1], geometry=INTERVAL)], "would be ignored"),
        (lambda t, x: x, "rounds"),
    ],
)
def test_bad_losses(losses, message):
    with pytest.raises(ValueError, match=message):
        fo.online_mirror_descent(losses, [0], 0.1)


def test_a_gradient_that_is_not_finite():
    losses = [[1.0], fo.Problem(np.sum, lambda x: x * np.nan)]
    with pytest.raises(FloatingPointError, match="step 2"):
        fo.online_mirror_descent(losses, [0], 0.1)
