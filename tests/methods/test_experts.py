import numpy as np
import pytest
from numpy.testing import assert_allclose

import fo

RULES = [fo.hedge, fo.multiplicative_weights]


def test_by_hand():
    losses = [[1, 0], [0, 1], [0, 1]]
    plays, regret = fo.multiplicative_weights(losses, 0.5)
    assert_allclose(plays, [[1 / 2, 1 / 2], [1 / 3, 2 / 3], [1 / 2, 1 / 2]])
    assert_allclose(regret, [1 / 2, 1 / 6, 2 / 3])
    assert_allclose(fo.hedge(losses, np.log(2)).plays, plays)


@pytest.mark.parametrize(("rule", "step"), [(fo.hedge, 1), (fo.multiplicative_weights, 0.5)])
def test_an_expert_comes_back_from_far_behind(rule, step):
    assert_allclose(rule([[1, 0]] * 2000 + [[0, 1]] * 2001, step).plays[-1], [0.5, 0.5])


@pytest.mark.parametrize("rule", RULES)
def test_regret_against_an_adversary_who_punishes_the_favourite(rule):
    game = rule(lambda t, play: np.eye(4)[play.argmax()], 0.1, rounds=300, experts=4)
    assert 0 < game.regret[-1] / 300 <= 0.1 + np.log(4) / 30


@pytest.mark.parametrize(
    ("losses", "step", "message"),
    [
        ([1, 0], 0.1, "one row for each round"),
        ([[1, np.nan]], 0.1, "not finite"),
        ([[1, 0]], -1, "step"),
        ([[3, 0]], 0.5, "negative"),
        ([[1, 1], [0, 0]], 1, "every weight is zero"),
        (lambda t, play: play, 0.1, "rounds"),
    ],
)
def test_bad_input(losses, step, message):
    with pytest.raises(ValueError, match=message):
        fo.multiplicative_weights(losses, step)
