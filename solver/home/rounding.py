"""The brief search: from the relaxation to a good plan, by ever dearer means until one is close."""

from typing import NamedTuple

from solver.home.highs import Vertex
from solver.home.model import Model
from solver.home.proposals import Proposer
from solver.home.search import Search

# A plan is close once it is proved within this much money of the best, or this share of the cost.
CLOSE, CLOSE_SHARE = 0.015, 1e-4
# The slower way of recombining needs a gap of so many times that, and few choices in doubt.
FAR, MOST_DOUBTS = 3.0, 64
# The steps of branch and bound that each recombination may take.
RECOMBINING_STEPS = 40
# A program with so few entries is quicker to search as a whole, for so many steps × entries.
SMALL, SMALL_WORK = 1_500, 600_000


class Trial(NamedTuple):
    """A run of the beam search. See `Proposer.propose`."""

    follows_last_plan: bool
    width: int
    caution: float
    grain: float


# No setting wins on all homes, and different plans are what recombining needs.
TRIALS = (
    Trial(False, 8, 0.3, 0.1),
    Trial(True, 24, 0.05, 0.3),
    Trial(True, 24, 0.6, 0.05),
    Trial(False, 24, 0.1, 0.1),
    Trial(True, 24, 0.3, 0.3),
    Trial(True, 24, 0.05, 0.05),
)


def search_briefly(
    model: Model, search: Search, relaxation: Vertex, gap: float, may_branch: bool
) -> None:
    """Stop once the plan is close and within `gap`. One proposal is made whatever the work."""
    gap = min(gap, max(CLOSE / model.money, CLOSE_SHARE * abs(search.bound)))
    if search.best is None:
        search.improve(model.to_guide(model.to_flows(relaxation.x)))
    if search.gap <= gap:
        return
    proposer, last = Proposer(model, model.program), None
    for follows_last_plan, width, caution, grain in TRIALS:
        guide = last if follows_last_plan and last is not None else relaxation
        last = search.improve(model.to_guide(proposer.propose(guide, width, caution, grain)))
        search.work.spend(width / 8, model.program)
        if search.gap <= gap or (search.work.left <= 0 and search.best is not None):
            return
    if not may_branch:
        return
    if (entries := len(model.program.values)) <= SMALL:
        search.branch(gap, SMALL_WORK / entries)
        return
    if search.best is None or not search.can_branch:
        return
    search.recombine(True, gap, RECOMBINING_STEPS)
    doubts = model.program.too_small(relaxation.x).sum()
    if search.gap > FAR * gap and doubts <= MOST_DOUBTS and search.can_branch:
        search.recombine(False, gap, RECOMBINING_STEPS)
