"""ROLLOUT, written plainly. To find what a bin changes, it adds that bin and looks for the best choice again."""

from collections import Counter, deque
from fractions import Fraction
from itertools import accumulate

import numpy as np

from tests.reference import fill_weighted_sum_of_squares

NO_CHOICE = 1 << 28


def split_mix():
    state, mask = 0, 2**64 - 1
    while True:
        state = (state + 0x9E3779B97F4A7C15) & mask
        bits = (state ^ state >> 30) * 0xBF58476D1CE4E5B9 & mask
        bits = (bits ^ bits >> 27) * 0x94D049BB133111EB & mask
        yield bits ^ bits >> 31


def steady_past(seen):
    seen, size = seen[-4096:], 32
    while size < len(seen):
        new, old = seen[-size:], seen[-5 * size : -size]
        shares = (
            [Fraction(sum(each <= limit for each in part), len(part)) for part in (new, old)] for limit in {*seen}
        )
        gap = max(abs(first - second) for first, second in shares)
        if gap**2 * len(new) * len(old) / (len(new) + len(old)) > Fraction(7, 2):
            return new
        size *= 2
    return seen


def forecast(seen):
    past = Counter(steady_past(seen))
    low, high, count = min(past), max(past), past.total()

    def kernel(weight, width):
        shares = Counter()
        for place in range(weight - width + 1, weight + width):
            mirrored = 2 * low - 1 - place if place < low else 2 * high + 1 - place if place > high else place
            shares[mirrored] += Fraction(width - abs(place - weight), width**2)
        return shares

    def fit(width):
        density = Counter()
        for weight, times in past.items():
            density.update({place: share * times / count for place, share in kernel(weight, width).items()})
        left_out = sum(times * (count * density[each] - kernel(each, width)[each]) for each, times in past.items())
        return sum(share**2 for share in density.values()) - 2 * left_out / count / (count - 1), width, density

    density = min(fit(width) for width in (1, 2, 4, 8, 16, 32) if width <= high - low + 1)[2]
    below = [float(each) for each in accumulate(density[weight] for weight in range(high + 1))]
    return np.searchsorted(below, (np.arange(4096) + 0.5) / 4096).tolist()


class Planner:
    def __init__(self, capacity, horizon):
        self.capacity, self.rooms = capacity, np.arange(capacity + 1)
        self.wasted = self.rooms * (2**25 // capacity)
        self.prices = [np.tile(self.wasted, (4, 1)) for _ in range(horizon + 1)]
        self.random, self.phase, self.futures, self.simulated = split_mix(), 0, [], 0
        self.quantiles = None

    def costs(self, weight, to_come, states):
        """For each state, the cost of each room from `weight` to the capacity."""

        def price(others):
            level = self.prices[to_come][np.clip(others, 0, 3), self.rooms]
            return level + ((self.wasted - level) >> 5) * np.clip(others - 3, 0, 32)

        arriving, leaving = price(states), np.where(states > 0, -price(states - 1), NO_CHOICE)
        arriving[..., 0] = leaving[..., -1] = 0
        return leaving[..., weight:] + arriving[..., : self.capacity + 1 - weight]

    def choose(self, weight, to_come, state):
        costs = self.costs(weight, to_come, state) >> 10
        room = (state * self.rooms)[max(weight, self.quantiles[2048]) : -1].sum()
        is_enough = 3 * room > 2 * to_come * Fraction(sum(self.quantiles), 4096)
        return weight + int(np.argmin(costs[:-1] if is_enough else costs))

    def simulate(self, weight, to_come, state):
        """A future is its state after each item, the last first."""
        future = deque()
        for later in range(to_come, -1, -1):
            state = state.copy()
            if weight:
                room = self.choose(weight, later, state)
                state[room] -= 1
                state[room - weight] += 1
            future.appendleft(state)
            weight = self.quantiles[next(self.random) % 4096]
        place = self.simulated % 32
        self.futures[place : place + 1], self.simulated = [future], self.simulated + 1

    def effects(self, weight, to_come, state):
        """By level and room. As in the rule, the best choice of all is rounded where the room has no part in it."""
        rooms = self.rooms
        states = np.tile(state, (5, len(rooms), 1))
        states[:, rooms, rooms] = np.arange(5)[:, None]
        costs, plain = self.costs(weight, to_come, states), self.costs(weight, to_come, state)
        best = int(np.argmin(plain >> 10))
        apart = (rooms != best) & (rooms != best + weight)
        costs[:, apart, best] = plain[best] >> 10 << 10
        return np.diff(costs.min(axis=2), axis=0) >> 4

    def reprice(self, to_come):
        for later in range(to_come):
            self.phase, row = (self.phase + 0x9E3779B9) % 2**32, self.prices[later].copy()
            for sample in range(4):
                state = self.futures[(next(self.random) >> 32) * len(self.futures) >> 32][later + 1]
                for sixteenth in range(sample, 16, 4):
                    if weight := self.quantiles[256 * sixteenth + (self.phase >> 24)]:
                        row += self.effects(weight, later, state)
            self.prices[later + 1] = np.clip(row, -(2**26), self.wasted)


def rollout(weights, capacity):
    count = len(weights)
    totals = enumerate(accumulate(weights))
    late = (item for item, total in totals if item >= max(9, count - 1000) and 4 * total > (item + 1) * capacity)
    start = next(late, count) if capacity <= 511 else count
    bin_of = fill_weighted_sum_of_squares(weights, capacity)[:start]
    if start == count:
        return bin_of
    rooms = [capacity] * (max(bin_of) + 1)
    for weight, place in zip(weights, bin_of, strict=False):
        rooms[place] -= weight
    planner, steps = Planner(capacity, count - start - 1), 16 * (count - start + 3)
    for item, weight in list(enumerate(weights))[start:]:
        if weight == 0:
            bin_of.append(0)
            continue
        state, to_come = np.bincount(rooms, minlength=capacity + 1), count - item - 1
        rounds, steps = divmod(steps + min(40_000 // (count - start), 200), to_come + 4)
        planner.quantiles = forecast(weights[: item + 1]) if rounds else planner.quantiles
        for _ in range(rounds):
            planner.simulate(weight, to_come, state)
            planner.simulate(weight, to_come, state)
            planner.reprice(to_come)
        room = planner.choose(weight, to_come, state)
        rooms += [capacity] * (room not in rooms)
        bin_of.append(rooms.index(room))
        rooms[bin_of[-1]] -= weight
    return bin_of
