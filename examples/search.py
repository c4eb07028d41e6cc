"""A search for a priority function that beats Best-Fit, with no language model: python examples/search.py

It changes the numbers in a program's text at random, and keeps a change if it saves bins. The winner is then tested on
instances that the search never saw.
"""

import random

from binpack_cli import Evaluator, Instance

BEST_FIT = "def priority(item, bins): return item - bins"
#: Best-Fit, with a penalty for leaving a room from `low` to `high`.
TEMPLATE = """
def priority(item, bins):
    left = bins - item
    return -left - {penalty} * ((left >= {low}) & (left <= {high}))
"""


def weibull(seed: int, items: int = 1000) -> Instance:
    rng = random.Random(seed)
    return Instance([min(100, max(1, round(rng.weibullvariate(45, 3)))) for _ in range(items)], 100)


def search(evaluator: Evaluator, steps: int, rng: random.Random) -> str:
    numbers, least = {"penalty": 0, "low": 1, "high": 1}, float("inf")
    for step in range(steps):
        if step < steps // 3:  # look around first, and then improve on the best
            changed = {"penalty": rng.randint(1, 100), "low": rng.randint(1, 10), "high": rng.randint(10, 40)}
        else:
            changed = {name: value + round(rng.gauss(0, 1 + value / 8)) for name, value in numbers.items()}
        score = evaluator.priority(TEMPLATE.format(**changed))
        if score.excess_pct is None:
            print(f"{score.status}: {score.reason}")  # a language model would be shown this
        elif score.excess_pct < least:
            numbers, least = changed, score.excess_pct
    return TEMPLATE.format(**numbers)


def main() -> None:
    with Evaluator([weibull(seed) for seed in range(3)], timeout=10) as training:
        found = search(training, 60, random.Random(0))
    print(found)
    with Evaluator([weibull(seed) for seed in range(100, 110)], timeout=10) as test:
        for name, text in (("Best-Fit", BEST_FIT), ("Found", found)):
            print(f"{name}: {test.priority(text).excess_pct:.2f} % above the lower bound on new instances")


if __name__ == "__main__":
    main()
