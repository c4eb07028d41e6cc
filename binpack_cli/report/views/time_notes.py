"""What a reader must know if noise has reached the times of a table."""

from collections.abc import Sequence

from binpack_cli.bench.comparison import Measurement, is_slowed
from binpack_cli.report.text import counted, duration, some_of

#: Times that share the dagger and differ by more than this factor need a word of explanation.
_FAR_APART = 1.25
#: A median without the dagger needs one too, if it is below one with the dagger by more than this factor.
_SEEN = 1.02
_MOST_INSTANCES = 3
_MOST_TIMES = 4


def place_of(row: Measurement) -> str:
    """The row's instance, with its seed if it was shuffled or is one of several."""
    return f"{row.instance} with seed {row.seed}" if row.order == "shuffle" or row.seeded else row.instance


def time_notes(rows: Sequence[Measurement]) -> list[str]:
    """The notes for the rows of one instance."""
    slowed = _slowed_note([row.algorithm for row in rows if is_slowed(row)])
    return [note for note in (slowed, _dagger_note(rows)) if note]


def time_notes_of_many(instances: Sequence[Sequence[Measurement]]) -> list[str]:
    """The notes for a table of several instances, each of which has its rows."""
    slowed = [f"{row.algorithm} on {place_of(row)}" for rows in instances for row in rows if is_slowed(row)]
    notes = [_slowed_note(slowed)] if slowed else []
    doubtful = [rows for rows in instances if _dagger_note(rows)]
    doubtful.sort(key=lambda rows: not unranked_note(rows))
    for rows in doubtful[:_MOST_INSTANCES]:
        notes.append(f"{place_of(rows[0])}: {_dagger_note(rows)}")
    if others := [place_of(rows[0]) for rows in doubtful[_MOST_INSTANCES:]]:
        notes.append(f"Noise also blurs the shortest time in {counted(len(others), 'more case')}: {some_of(others)}")
    return notes


def unranked_note(rows: Sequence[Measurement]) -> str:
    """The note for times of which the samples leave open whether they are the shortest, or else nothing."""
    names = [row.algorithm for row in rows if row.time_unranked]
    if not names:
        return ""
    times = "time" if len(names) == 1 else "times"
    return (
        f"The samples are too noisy to rank the {times} of {some_of(names, _MOST_TIMES)}. "
        "Measure again on an idle machine"
    )


def _slowed_note(names: Sequence[str]) -> str:
    if not names:
        return ""
    outcome = "it is quicker than its time shows" if len(names) == 1 else "they are quicker than their times show"
    return f"Noise slowed most samples of {some_of(names)}, so {outcome}"


def _dagger_note(rows: Sequence[Measurement]) -> str:
    """What a reader must know to trust the time dagger of one instance. It is mostly nothing."""
    return unranked_note(rows) or _quiet_times_note(rows)


def _quiet_times_note(rows: Sequence[Measurement]) -> str:
    """The quiet times, if the medians that are shown seem to contradict the dagger, or else nothing."""
    marked = [row.time_ns for row in rows if row.best_time and row.time_ns]
    if not marked:
        return ""
    look_quicker = [row for row in rows if row.time_ns and not row.best_time and _SEEN * row.time_ns < max(marked)]
    if not look_quicker and max(marked) <= _FAR_APART * min(marked):
        return ""
    named = [row for row in rows if row.best_time] + look_quicker
    named.sort(key=lambda row: row.time_quiet_ns or 0)
    times = [f"{row.algorithm} {duration(row.time_quiet_ns)}" for row in named]
    return f"The dagger goes by the least disturbed times, which are {some_of(times, _MOST_TIMES)}"
