"""Read seeded files with this tree and with a release: `python -m tests.formats.check_release FOLDER`.

The files are those of every writer: whole, saved anew, damaged, and with a stray part. It fails if the release read one
without a warning, and this tree refuses it or reads it otherwise. It may mend a wrong reading, such as one of a
header without rows, or put a doubt on it.
"""

import pickle
import random
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from tests.formats.samples import RESAVED
from tests.formats.strays import STRAYS
from tests.formats.test_damage import damaged, random_instance
from tests.formats.writers import BINARY, TEXT, items
from tests.process import ROOT

WORSE = ("refused", "other instances")

READ = """
import pickle, sys, warnings
from binpack_cli import InputError, load_all
found = []
for path, options in pickle.load(sys.stdin.buffer):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            read = [(i.name, i.capacity, i.decimals, i.unit, list(i.weights), list(i.item_names or []))
                    for i in load_all(path, **options)]
        except InputError as error:
            read = str(error)
    found.append((read, [str(each.message) for each in caught]))
pickle.dump(found, sys.stdout.buffer)
"""


def files():
    for seed in range(3):
        rows, capacity = random_instance(seed)
        for write in (TEXT | BINARY).values():
            written = write(rows, capacity)
            text = written.content if isinstance(written.content, str) else None
            others = [*(resave(text) for resave in RESAVED.values()), *damaged(text)] if text else []
            for content in (written.content, *others):
                yield content, rows, capacity, written.options
    for seed in range(2000):
        rng, (rows, capacity) = random.Random(seed), random_instance(seed)
        written, _ = rng.choices(STRAYS, [30, 10, 10, 1])[0](rng, rows, capacity)
        yield written.content, rows, capacity, written.options


def is_right(instances, truth):
    return all((capacity, weights) == truth for _, capacity, _, _, weights, _ in instances)


def main(release):
    with tempfile.TemporaryDirectory() as folder:
        cases, truths = [], []
        for number, (content, rows, capacity, options) in enumerate(files()):
            path = Path(folder, str(number))
            path.write_bytes(content.encode() if isinstance(content, str) else content)
            cases += [(path, options or {}), (path, {"capacity": capacity, **(options or {})})]
            truths += [(capacity, items(rows))] * 2
        old, new = (
            pickle.loads(subprocess.check_output([sys.executable, "-c", READ], input=pickle.dumps(cases), cwd=tree))
            for tree in (release, ROOT)
        )
        tally, faults = Counter(), 0
        for (path, options), truth, (was, warned), (now, warns) in zip(cases, truths, old, new, strict=True):
            before = "refused" if isinstance(was, str) else "warned" if warned else "quiet"
            after = "refused" if isinstance(now, str) else "the same" if now == was else "other instances"
            if after == "other instances" and is_right(now, truth):
                after = "what was written"
            tally[before, after, bool(warns)] += 1
            had_items = before != "refused" and any(weights for _, _, _, _, weights, _ in was)
            if before == "quiet" and had_items and after in WORSE and (is_right(was, truth) or not warns):
                faults += 1
                print(path.read_bytes()[:300], options, was, now, warns, sep="\n", end="\n\n")
    for (before, after, warns), count in sorted(tally.items()):
        print(f"{count:6}  release: {before:8} now: {after}{', with a warning' * warns}")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
