"""Plain references for cutting from stock. A row of the stock is (length, price, available)."""

from collections import Counter
from functools import cache
from itertools import combinations


def fits(parts, length, kerf=0, trim=0, items_per_bin=None):
    is_too_many = items_per_bin and len(parts) > items_per_bin
    return not is_too_many and length > 2 * trim and sum(parts) + kerf * (len(parts) - 1) + 2 * trim <= length


def brute_force(parts, stock, may_share=lambda positions, row: True, **limits):
    """The least cost and the fewest bars at that cost, or None. It tries every bar for the first part's company."""

    @cache
    def best(left, available):
        if not left:
            return 0, 0
        found = []
        for size in range(len(left)):
            for others in combinations(left[1:], size):
                chosen = (left[0], *others)
                rest = tuple(each for each in left if each not in chosen)
                for row, (length, price, _) in enumerate(stock):
                    is_possible = fits([parts[each] for each in chosen], length, **limits) and may_share(chosen, row)
                    if is_possible and available[row] != 0:
                        fewer = tuple(n - 1 if at == row and n else n for at, n in enumerate(available))
                        if after := best(rest, fewer):
                            found.append((after[0] + price, after[1] + 1))
        return min(found, default=None)

    return best(tuple(range(len(parts))), tuple(available for _, _, available in stock))


def cost_of(bars, parts, stock, **limits):
    """The cost of a plan that must be valid. Each bar is a row of the stock and its parts' lengths."""
    assert sorted(part for _, own in bars for part in own) == sorted(parts)
    assert all(own and fits(own, stock[row][0], **limits) for row, own in bars)
    for row, used in Counter(row for row, _ in bars).items():
        assert stock[row][2] is None or used <= stock[row][2]
    return sum(stock[row][1] for row, _ in bars)
