"""Which numbers are the weights, their counts and the capacity. This is the only place that guesses."""
