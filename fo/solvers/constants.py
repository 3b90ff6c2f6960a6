"""The numbers that `minimize` is tuned by. The chapter "Your own problem" gives their reasons."""

import numpy as np

from fo._numbers import EPSILON

# The line search
RELAX, STREAK = 0.9, 10  # the guess falls by this factor, once more for each STREAK of successes
LEAP = 100  # the most that it rises after a failure
CLOSE = 1e-6  # over so short a move, gradients measure the curvature in place of values

# Rounds and looks
ROUND, SHRINK = 100, 10  # the first round's most steps, and the fall in them that ends it early
NEWCOMERS = 16  # a working set takes one variable in this many, and then doubles
PROGRESS = 1 / 2  # a slope has improved if it has fallen to this share
LOOKS, IDLE = 12, 4  # the most looks in a row, and the rounds without progress that make a stall
FEW, MANY = 50, 300  # the axes that any look examines, and that the last one does
HUGE, TINY = 1e100, 1e-250  # a point so large, or a slope so gentle, is on its way to infinity

# Probes
PROBE, PROBES = 1e-5, 8  # a probe's length as a share of the point's, and how many find the units
STRIDE, PASSES = 1e3, 20  # the most that a pass stretches a unit or a direction, and how often
SETTLED = 2  # a unit or a direction is finished once its length is right to this factor
WIDEST = 1e150  # the largest unit, whose square is still a number
RETREAT = 4.0  # a move that is too long, or too short, is changed by this factor
LONGER, SHORTER = RETREAT ** np.arange(4), RETREAT ** -np.arange(1, 50)
GENTLE, FLAT = 1e6, 1e13  # a direction is called so if it must be stretched so far to bend by 1

# Rounding error
NUDGE, NUDGES = 4 * EPSILON, 4  # what so small a change of x does is rounding error; the tries
SAFETY = 2  # an error that was only sampled may be this many times as large
DIGIT, MARGIN = 10, 100  # a quantity this many times its error is visible, and is clear
ROUGH, COARSE, NOISE = 1e-2, 1e-6, 1e-9  # two digits, single precision, and a blurred slope
REFINE = 4  # the passes that rid a duality gap of the pull on free variables

# Differences of values
SPANS = 8.0 ** -np.arange(8) / 2  # the shares of a move over which a gradient is tested
LEAST_BEND, MOST_BEND = 1e-11, 1e-8  # without a gradient, f must bend by such a share over a step
ADJUST, TRIES = 30, 12  # until it does, the step is changed by this factor, so many times
