"""Bins with equal contents, against a plain grouping, and the summary under a long table."""

from hypothesis import given
from hypothesis import strategies as st

from binpack_cli import Instance, pack
from binpack_cli.datasets.ordering import reordered
from binpack_cli.model.plan import Part
from binpack_cli.report.views.bin_patterns import patterns_of
from tests.process import binpack

ITEMS = st.lists(st.tuples(st.integers(0, 10), st.sampled_from("ab")), max_size=60)


def plain_groups(instance, packing, arrivals):
    """The numbers of the bins that have each contents and padding."""
    groups = {}
    for place in range(packing.bins):
        items = [item for item in arrivals or range(len(instance.weights)) if packing.bin_of[item] == place]
        names = instance.item_names or [""] * len(instance.weights)
        contents = [(instance.weights[item] - instance.kerf, names[item]) for item in items]
        padding = 0 if instance.padding is None else sum(int(instance.padding[item]) for item in items)
        shown = sorted(contents, reverse=True) if arrivals is None else contents
        groups.setdefault((tuple(shown), padding), []).append(place + 1)
    return groups


def numbers_in(label):
    spans = [[int(end) for end in span.split("-")] for span in label.split(", ")]
    return [number for span in spans for number in range(span[0], span[-1] + 1)]


@given(
    ITEMS,
    st.booleans(),
    st.sampled_from([{}, {"kerf": 1}, {"round_to": 3}]),
    st.sampled_from([None, "file", "shuffle", "increasing"]),
    st.none() | st.integers(1, 4),
)
def test_the_patterns_are_those_of_a_plain_grouping(items, has_names, limits, order, most):
    names = tuple(name for _, name in items) if has_names else None
    instance = Instance([weight for weight, _ in items], 15, item_names=names, **limits)
    packing = pack(instance, algorithm="NF")
    arrivals = reordered(instance, order, 1)[1] if order else None
    expected = list(plain_groups(instance, packing, arrivals).items())[:most]
    found = patterns_of(Part(instance, packing, arrivals, 0), most)
    assert [((tuple(each.contents()), each.padding), numbers_in(each.label(None))) for each in found] == expected
    assert [(each.load, each.times) for each in found] == [
        (sum(weight for weight, _ in contents) - padding, len(numbers)) for (contents, padding), numbers in expected
    ]


def sizes(count):
    return " ".join(str(1000 + size) for size in range(count))


def test_a_long_table_ends_with_its_summary_and_a_short_one_does_not():
    long, short = (binpack("pack", "-", "-K", "1500", stdin=sizes(count)).stdout.splitlines() for count in (150, 5))
    assert long[-3:] == long[:3]
    assert long[-3].endswith("150 items in 150 bins of 1500, by FFD-fast")
    assert sum("proven optimal" in line for line in short) == 1


def test_long_plans_of_balance_and_stock_end_with_their_summaries():
    lines = binpack("balance", "-", "--bins", "150", stdin=sizes(150)).stdout.splitlines()
    assert lines[-2:] == lines[:2]
    assert lines[-1] == "Largest load 1149: proven optimal"
    tables = binpack("pack", "-", "--stock", "1200,1500", stdin=sizes(150)).stdout.strip().split("\n\n")
    assert len(tables) == 3
    assert tables[-1] == tables[0]


def test_a_document_has_its_summary_only_once():
    text = binpack("pack", "-", "-K", "1500", "--format", "markdown", stdin=sizes(150)).stdout
    assert text.count("proven optimal") == 1
