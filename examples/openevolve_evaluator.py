"""An evaluator for OpenEvolve, which scores a program that defines `priority(item, bins)`.

OpenEvolve runs this file again for each candidate, so nothing at its top level may start a process. It chooses parents
in proportion to their scores, which must therefore be above 0.
"""

from pathlib import Path

from binpack_cli import Evaluator

INSTANCES = "online-v1-train/train-uniform-short"


def evaluate(program_path: str) -> dict[str, float]:
    with Evaluator(INSTANCES, timeout=30) as evaluator:
        score = evaluator.priority(Path(program_path).read_text())
    if score.excess_pct is None:
        return {"combined_score": 0.0}
    return {"combined_score": 1 / (1 + score.excess_pct)}  # 1 for the optimum, and a half for 1 % above it
