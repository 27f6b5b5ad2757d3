"""Compare many more random requests with the peers than CI has time for: python -m tests.soak"""

import argparse
from collections import Counter

import numpy as np
import pytest

from benchmarks.peers import Undecided
from tests import drawing, judge


def draw(seed, fields=drawing.request):
    """Quadratic costs are judged by enumerating directions, so those requests are short."""
    rng = np.random.default_rng(seed)
    if seed % 3:
        return fields(rng, most=12, priced=True, quadratic=False)
    return fields(rng, most=3, priced=seed % 2 == 0, quadratic=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=100_000, help="the first seed")
    parser.add_argument("--count", type=int, default=20_000)
    parser.add_argument("--phases", action="store_true", help="draw three phases")
    options = parser.parse_args()
    fields = drawing.three_phases if options.phases else drawing.hardware
    outcomes, worst = Counter(), Counter()
    for seed in range(options.first, options.first + options.count):
        try:
            outcome, difference = judge.compare(draw(seed, fields))
        except Undecided:
            outcome, difference = "peer undecided", 0.0
        except (Exception, pytest.fail.Exception) as error:
            print(f"seed {seed}: {error!r}")
            outcome, difference = "FAILED", 0.0
        outcomes[outcome] += 1
        worst[outcome] = max(worst[outcome], difference)
    for outcome, count in outcomes.most_common():
        print(f"{outcome}: {count}, worst relative difference {worst[outcome]:.2g}")
    raise SystemExit(outcomes["FAILED"] > 0)


if __name__ == "__main__":
    main()
