"""Random homes against the plain MILP: python -m tests.home.soak [COUNT [FIRST_SEED]]

The even seeds have cars.
"""

import sys
from collections import Counter

import pytest

from tests.home.drawing import random_home, random_home_with_cars
from tests.home.judge import compare


def main(count=20_000, first=1_000):
    outcomes, worst, worst_brief = Counter(), 0.0, 0.0
    for done, seed in enumerate(range(first, first + count), 1):
        draw = random_home_with_cars if seed % 2 == 0 else random_home
        try:
            outcome, difference, brief = compare(draw(seed))
        except (Exception, pytest.fail.Exception) as error:
            print(f"seed {seed}: {error!r}", flush=True)
            outcome, difference, brief = "wrong", 0.0, 0.0
        outcomes[outcome] += 1
        worst, worst_brief = max(worst, difference), max(worst_brief, brief)
        if done % 500 == 0 or done == count:
            figures = f"worst difference {worst:.2g}, or without a tolerance {worst_brief:.2g}"
            print(f"{done} homes: {dict(outcomes)}; {figures}", flush=True)
    return outcomes["wrong"] > 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
