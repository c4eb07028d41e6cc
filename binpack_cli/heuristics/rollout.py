# cython: language_level=3, infer_types=True
"""ROLLOUT, an online rule that is told the number of items, and looks ahead by simulating those still to come.

It keeps a price for each kind of open bin, which is the waste that such a bin is expected to add in the end, and puts
each item where the total price rises least. Prices and simulations improve each other in rounds. A round packs two new
futures by the prices, and then works out the prices again from the states that the latest 32 futures pass through.
Renewing so few at a time is what makes the prices settle, as in fictitious play. With all renewed at once, they swing
between opening too many bins and too few. docs/online.md has the method and its results.
"""

import cython
from cython.cimports.binpack_cli.heuristics.fill_weighted import place_first
from cython.cimports.binpack_cli.heuristics.job import Job, new_int32s, new_zeros, spend
from cython.cimports.binpack_cli.heuristics.structures.buckets import bins_opened
from cython.cimports.binpack_cli.heuristics.structures.forecast import (
    QUANTILE_BITS,
    QUANTILES,
    Forecast,
    new_forecast,
    update_forecast,
)
from cython.cimports.binpack_cli.heuristics.structures.prices import (
    NO_CHOICE,
    Prices,
    add_to_row,
    cheapest_room,
    finish_row,
    look_at,
    new_prices,
    start_row,
    total_room,
)
from cython.cimports.binpack_cli.heuristics.structures.room_counts import new_room_counts, put_into_room
from cython.cimports.binpack_cli.model.buffers import at
from cython.cimports.binpack_cli.model.random import random_bits
from cython.cimports.libc.stdint import int32_t, int64_t, uint32_t, uint64_t
from cython.cimports.libc.string import memcpy

#: Above this capacity the rule is FWSS, since a round takes time in proportion to it.
LARGEST_CAPACITY = cython.declare(int32_t, 511)
#: FWSS places the items until so many have been seen, and at most so many are left.
FEWEST_SEEN = cython.declare(int32_t, 10)
HORIZON = cython.declare(int32_t, 1000)

FUTURES = cython.declare(int32_t, 32)
FIRST_ROUNDS = cython.declare(int32_t, 16)
#: A round with m items to come takes m + 4 steps. These are shared out evenly among the items, up to the second number.
STEPS = cython.declare(int32_t, 40_000)
MOST_STEPS_AN_ITEM = cython.declare(int32_t, 200)

Move = cython.struct(room=cython.short, left=cython.short)


def look_ahead(job: Job) -> int:
    bins, start = new_room_counts(job), _first_by_prices(job)
    place_first(job, bins, start)
    if start == job.count:
        return bins_opened(bins.buckets, job.capacity)

    horizon: int32_t = job.count - start - 1
    planner: Planner = Planner(job, horizon)
    steps_left: int32_t = FIRST_ROUNDS * (horizon + 4)
    for item in range(start, job.count):
        weight: int32_t = at(job.weights, item)
        to_come: int32_t = job.count - item - 1
        if weight == 0:
            job.bin_of[item] = 0  # it changes no load
            continue
        planner.take_stock(bins.count)
        steps_left += min(STEPS // (horizon + 1), MOST_STEPS_AN_ITEM)
        if steps_left >= to_come + 4:
            update_forecast(job, planner.forecast, item + 1)
        while steps_left >= to_come + 4:
            steps_left -= to_come + 4
            planner.simulate(weight, to_come)
            planner.simulate(weight, to_come)
            planner.reprice(to_come)
        job.bin_of[item] = put_into_room(bins, planner.room_for(weight, to_come, planner.present), weight)
    return bins_opened(bins.buckets, job.capacity)


def remark_on(capacity: int) -> str:
    """A remark that the rule packs as FWSS does at this capacity, or nothing if it does not.

    Without it, a rule that beats FWSS would seem to beat this one. The capacity is in the smallest decimal place.
    """
    if capacity > LARGEST_CAPACITY:
        return f"above a capacity of {LARGEST_CAPACITY} it packs as FWSS does"
    return ""


@cython.ccall
@cython.exceptval(check=False)
def takes_over(seen: int64_t, total: int64_t, count: int64_t, capacity: int64_t) -> cython.bint:
    """Whether prices replace FWSS for good at item number `seen` of `count`, with this total weight up to it.

    While four items of the mean weight fit into a bin, FWSS wastes next to nothing, and prices would do worse.
    """
    is_time = seen >= FEWEST_SEEN and count - seen < HORIZON
    return capacity <= LARGEST_CAPACITY and is_time and 4 * total > seen * capacity


@cython.cfunc
def _first_by_prices(job: Job) -> cython.Py_ssize_t:
    total: int64_t = 0
    for item in range(job.count):
        total += at(job.weights, item)
        if takes_over(item + 1, total, job.count, job.capacity):
            return item
    return job.count


@cython.final
@cython.cclass
class Planner:
    """The prices, and the futures that they are worked out from. A state is the number of bins with each room."""

    job: Job
    prices: cython.pointer[Prices]
    forecast: cython.pointer[Forecast]
    random: uint64_t
    #: Where in its sixteenth of the forecast each sampled weight lies, as a fraction.
    phase: uint32_t
    present: cython.pointer[int32_t]
    #: How many futures have been simulated. A future is kept as its last state and its moves, by the items to come.
    simulated: int32_t
    last_states: cython.pointer[int32_t]
    moves: cython.pointer[Move]
    states: cython.pointer[int32_t]

    def __init__(self, job: Job, horizon: int32_t) -> None:
        self.job, self.prices, self.forecast = job, new_prices(job, horizon), new_forecast(job)
        stride = self.prices.stride
        self.present = new_zeros(job, stride)
        self.last_states, self.states = new_int32s(job, FUTURES * stride), new_int32s(job, FUTURES * stride)
        self.moves = cython.cast(cython.pointer[Move], job.allocate((horizon + 1) * FUTURES * cython.sizeof(Move)))

    @cython.cfunc
    @cython.exceptval(check=False)
    def take_stock(self, counts: cython.pointer[int32_t]) -> cython.void:
        for room in range(1, self.prices.capacity):
            self.present[room] = min(counts[room], 2048)  # no future can use up so many, and sums stay within 32 bits

    @cython.cfunc
    @cython.exceptval(check=False)
    def room_for(self, weight: int32_t, to_come: int32_t, state: cython.pointer[int32_t]) -> int32_t:
        """The room of the bin in which the item raises the total price least.

        A price knows of one room only. So, as in FWSS, no bin is opened once the open ones could hold the rest. Only
        bins count here that have room for this item and for one of the median weight.
        """
        prices, forecast = self.prices, self.forecast
        look_at(prices, to_come, state)
        room: int64_t = total_room(state, max(weight, forecast.quantiles[QUANTILES // 2]), prices.capacity)
        if 3 * room * QUANTILES > 2 * to_come * forecast.total:
            prices.leaving[prices.capacity] = NO_CHOICE
        return cheapest_room(prices, weight)

    @cython.cfunc
    @cython.exceptval(check=False)
    def simulate(self, weight: int32_t, to_come: int32_t) -> cython.void:
        """Replace the oldest future by one that starts with this weight."""
        future, stride = self.simulated % FUTURES, self.prices.stride
        state = self.last_states + future * stride
        memcpy(state, self.present, stride * cython.sizeof(int32_t))
        for later in range(to_come, -1, -1):
            room: int32_t = self.room_for(weight, later, state) if weight else 0
            state[room] -= 1
            state[room - weight] += 1
            self.moves[later * FUTURES + future] = Move(room, room - weight)
            weight = self.forecast.quantiles[random_bits(cython.address(self.random)) % QUANTILES]
        self.simulated += 1

    @cython.cfunc
    def reprice(self, to_come: int32_t) -> cython.int:
        """Walk the futures back from their ends. At each step, four of their states get four weights each."""
        prices, stride, futures = self.prices, self.prices.stride, min(self.simulated, FUTURES)
        memcpy(self.states, self.last_states, futures * stride * cython.sizeof(int32_t))
        for later in range(to_come):
            for future in range(futures):
                move = self.moves[later * FUTURES + future]
                self.states[future * stride + move.room] += 1
                self.states[future * stride + move.left] -= 1
            self.phase += cython.cast(uint32_t, 0x9E3779B9)  # the golden ratio, whose multiples spread evenly
            start_row(prices, later + 1)
            for sample in range(4):
                chosen: int32_t = (random_bits(cython.address(self.random)) >> 32) * futures >> 32
                look_at(prices, later, self.states + chosen * stride)
                for quarter in range(4):
                    quantile = ((4 * quarter + sample) * QUANTILES + (self.phase >> (32 - QUANTILE_BITS))) // 16
                    add_to_row(prices, later + 1, self.forecast.quantiles[quantile])
            finish_row(prices, later + 1)
        return spend(self.job, 16 * (to_come + 1) * stride)
