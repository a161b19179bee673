"""The passes over all bounds that one iteration makes. Each takes the span ``start:stop`` of the bounds or columns.

A *rate* is a change as a share of the present value. ``box`` has for each column the number of its upper bound, or zero
if it has none. Each loop begins at ``max(start, 0)``, which tells the compiler that no index is negative.
"""

from epmpy.solve.interior.compiled import Numbers, kernel
from epmpy.solve.matrix import Floats


@kernel
def column_weights(
    slacks: Floats, multipliers: Floats, box: Numbers, regularisation: float, weights: Floats, start: int, stop: int
) -> None:
    """The inverse of multiplier over slack, summed over the column's bounds."""
    for column in range(max(start, 0), stop):
        ratio, upper = multipliers[column] / slacks[column] + regularisation, box[column]
        if upper:
            ratio += multipliers[upper] / slacks[upper]
        weights[column] = 1 / ratio


@kernel
def dual_side(
    slacks: Floats,
    multipliers: Floats,
    box: Numbers,
    growth: Floats,
    dual_residual: Floats,
    box_residual: Floats,
    side: Floats,
    start: int,
    stop: int,
) -> None:
    """The right side of the dual rows, once the multipliers are eliminated from Newton's equations."""
    for column in range(max(start, 0), stop):
        value, upper = dual_residual[column] - growth[column] * multipliers[column], box[column]
        if upper:
            value += (growth[upper] - box_residual[upper - len(box)] / slacks[upper]) * multipliers[upper]
        side[column] = value


@kernel
def rates(
    slacks: Floats,
    box: Numbers,
    growth: Floats,
    box_residual: Floats,
    dx: Floats,
    slack_rates: Floats,
    multiplier_rates: Floats,
    start: int,
    stop: int,
) -> None:
    """The two rates of a bound add up to the growth that was asked of their product."""
    for column in range(max(start, 0), stop):
        rate, upper = dx[column] / slacks[column], box[column]
        slack_rates[column], multiplier_rates[column] = rate, growth[column] - rate
        if upper:
            rate = (box_residual[upper - len(box)] - dx[column]) / slacks[upper]
            slack_rates[upper], multiplier_rates[upper] = rate, growth[upper] - rate


@kernel
def complementarity_after(
    slacks: Floats,
    multipliers: Floats,
    slack_rates: Floats,
    multiplier_rates: Floats,
    primal_step: float,
    dual_step: float,
    start: int,
    stop: int,
) -> float:
    total = 0.0
    for bound in range(max(start, 0), stop):
        share = (1 + primal_step * slack_rates[bound]) * (1 + dual_step * multiplier_rates[bound])
        total += share * slacks[bound] * multipliers[bound]
    return total


@kernel
def corrector_growth(
    slacks: Floats,
    multipliers: Floats,
    slack_rates: Floats,
    multiplier_rates: Floats,
    path_weights: Floats,
    target: float,
    growth: Floats,
    start: int,
    stop: int,
) -> None:
    """Aim at the central path's point with the ``target`` complementarity, less the predictor's second-order error."""
    for bound in range(max(start, 0), stop):
        wanted = target * path_weights[bound] / (slacks[bound] * multipliers[bound])
        growth[bound] = wanted - 1 - slack_rates[bound] * multiplier_rates[bound]


@kernel
def add_centrality_correction(
    slacks: Floats,
    multipliers: Floats,
    slack_rates: Floats,
    multiplier_rates: Floats,
    path_weights: Floats,
    target: float,
    primal_step: float,
    dual_step: float,
    growth: Floats,
    start: int,
    stop: int,
) -> None:
    """Add to ``growth`` what would keep each product within a factor of ten of its target, after these steps."""
    for bound in range(max(start, 0), stop):
        share = (1 + primal_step * slack_rates[bound]) * (1 + dual_step * multiplier_rates[bound])
        highest = 10 * target * path_weights[bound] / (slacks[bound] * multipliers[bound])
        allowed = min(max(share, highest / 100), highest)
        growth[bound] += max(allowed - share, -highest)  # A huge product must not dominate the correction.


@kernel
def move(
    slacks: Floats,
    multipliers: Floats,
    slack_rates: Floats,
    multiplier_rates: Floats,
    primal_step: float,
    dual_step: float,
    least_share: float,
    start: int,
    stop: int,
) -> float:
    """Take the step, and give the complementarity. A value that the ratio test ignored stops at a share of itself."""
    total = 0.0
    for bound in range(max(start, 0), stop):
        slacks[bound] *= max(1 + primal_step * slack_rates[bound], least_share)
        multipliers[bound] *= max(1 + dual_step * multiplier_rates[bound], least_share)
        total += slacks[bound] * multipliers[bound]
    return total


@kernel
def return_to_neighbourhood(
    slacks: Floats, multipliers: Floats, path_weights: Floats, least: float, start: int, stop: int
) -> float:
    """Where a product is below its share of ``least``, raise the smaller of its factors. Gives the complementarity."""
    total = 0.0
    for bound in range(max(start, 0), stop):
        slack, multiplier = slacks[bound], multipliers[bound]
        factor = max(least * path_weights[bound] / (slack * multiplier), 1.0)
        slacks[bound] = slack * factor if slack < multiplier else slack
        multipliers[bound] = multiplier if slack < multiplier else multiplier * factor
        total += factor * slack * multiplier
    return total
