from tests.process import rows


def test_algos_says_which_rules_must_be_told_the_number_of_items():
    told = [(row["name"], row["online"]) for row in rows("algos") if row["needs_n"] == "true"]
    assert told == [("FWSS", "true"), ("ROLLOUT", "true")]
