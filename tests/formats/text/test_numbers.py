from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from binpack_cli.formats.text.numbers import Numbers

ODD_WORDS = ["-1", "0.5", "2.5", "101", str(2**31), str(2**32 + 1), str(2**63 - 1)]


@pytest.mark.parametrize("limit", [100, 2**31 - 1, 2**31])
@given(weights=st.lists(st.integers(0, 100), min_size=2, max_size=70), odd=st.sampled_from(ODD_WORDS), data=st.data())
def test_one_odd_number_among_whole_ones_is_found_wherever_it_stands(limit, weights, odd, data):
    words = [str(weight) for weight in weights]
    place = data.draw(st.integers(0, len(words) - 1))
    words[place] = odd
    wanted = [Fraction(word) for word in words[1:]]
    misfits = [offset for offset, value in enumerate(wanted) if value.denominator > 1 or not 0 <= value <= limit]

    values, found = Numbers("\n".join(words).encode()).scaled(range(1, len(words)), 0, limit)

    assert found == misfits
    if not misfits:
        assert values.tolist() == wanted
