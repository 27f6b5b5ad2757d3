"""Profile steering: each battery in turn plans against the load and all the others.

Plain rounds crawl where energy must be handed along a chain of batteries. So each round starts
from the last plans, carried on in the direction of their last change (Nesterov's momentum). A
round replaces every plan by a valid one, and a round that ends worse is dropped with its momentum.
"""

import numpy as np

from solver.arrays import Array
from solver.certificate import is_proved
from solver.fleet.bound import lower_bound
from solver.fleet.problem import FleetProblem
from solver.kernels.sequential.turns import take_turn

# Intervals × rounds, summed over the batteries. A lossy battery's interval counts many times.
DEFAULT_WORK = 300_000_000
LOSSY_WORK = 20
FEWEST_ROUNDS, MOST_ROUNDS = 2, 20_000
# Setting up a battery's turn takes as long as this many intervals.
TURN_WORK = 64
# Rounds without headway, after which a non-convex fleet, or rounding, has the last word.
PATIENCE = 20


def steer(fleet: FleetProblem, max_work: int) -> tuple[Array, float, int]:
    """A row of powers for each battery, a lower bound, and the number of rounds."""
    dt, members = fleet.dt, fleet.members
    lossy = sum(member.lossy is not None for member in members)
    work = (len(dt) + TURN_WORK) * (len(members) + (LOSSY_WORK - 1) * lossy)
    most_rounds = min(max(max_work // work, FEWEST_ROUNDS), MOST_ROUNDS)
    tolerance = 0.99 * fleet.tolerance  # The rest is for the rounding of the final replay.
    weights, alone = dt / dt.mean(), fleet.load - fleet.target

    best, trial = np.zeros((2, len(members), len(dt)))
    objective, bound = np.inf, 0.0
    streak, next_bound = 0, 1
    history: list[tuple[float, float]] = []
    for rounds in range(1, most_rounds + 1):
        distance = _play_round(fleet, alone, trial)
        reached = float((weights * distance) @ distance)
        if reached <= objective:
            best, trial, best_distance, objective = trial, best, distance, reached
            streak += 1
        else:
            streak = 0
        if rounds >= next_bound and not is_proved(objective, bound, tolerance):
            bound = max(bound, lower_bound(fleet, best_distance))
            next_bound = rounds + 1 + rounds // 4
        history.append((objective, objective - bound))
        if is_proved(objective, bound, tolerance) or _has_stalled(history, lossy > 0):
            break
        trial -= best
        trial *= -max(streak - 2, 0) / (streak + 1)
        trial += best
    return best, bound, rounds


def _play_round(fleet: FleetProblem, alone: Array, powers: Array) -> Array:
    """Replace each row of `powers` by its best response. Return the distance from the target."""
    distance: Array = alone + powers.sum(axis=0)
    offsets, levels = np.empty((2, len(alone)))
    for member, power in zip(fleet.members, powers, strict=True):
        if member.lossy is None:
            take_turn(member.bounds, fleet.dt, member.drain, distance, power, offsets, levels)
        else:
            distance -= power
            power[:] = member.plan(load=distance).flows[0]
            distance += power
    return distance


def _has_stalled(history: list[tuple[float, float]], lossy: bool) -> bool:
    if len(history) <= PATIENCE:
        return False
    (earlier, earlier_gap), (objective, gap) = history[-1 - PATIENCE], history[-1]
    negligible = (1e-7 if lossy else 1e-15) * max(1.0, objective)
    return earlier - objective <= negligible and gap >= 0.9 * earlier_gap
