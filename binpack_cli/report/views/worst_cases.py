"""The output of `worst`."""

import shlex
from collections.abc import Iterator, Sequence
from itertools import groupby

from binpack_cli.adversary.finds import Find
from binpack_cli.adversary.request import SearchRequest
from binpack_cli.adversary.search import SearchOutcome
from binpack_cli.algorithms.base import Algorithm, OwnOptions
from binpack_cli.model.failure import Failure
from binpack_cli.model.instance import Instance
from binpack_cli.report.table import Column, Table
from binpack_cli.report.text import counted, some_of
from binpack_cli.studies.explanation import DEFAULT_STEPS

COLUMNS = ["algorithm", "against", "bins", "against_bins", "ratio", "items", "capacity", "weights"]

_INSTANCE_COLUMNS = (Column("Items"), Column("Capacity"), Column("Weights", "text"))
#: In a longer list of weights, each run of equal ones is written once.
_MOST_LISTED = 9


def rows(finds: Sequence[Find]) -> Iterator[tuple[object, ...]]:
    for find in finds:
        instance, ratio = find.instance, find.ratio and round(find.ratio, 6)
        sizes = len(instance.weights), instance.capacity, _spaced(instance)
        yield find.algorithm, find.against, find.bins, find.against_bins, ratio, *sizes


def worst_of(finds: Sequence[Find]) -> Find:
    """The highest ratio, at the smallest optimum that has it."""
    return max(finds, key=lambda find: find.ratio or 0)


def replay(outcome: SearchOutcome, request: SearchRequest, flags: Sequence[list[str]], own: OwnOptions) -> str:
    """The command that packs the worst find again. `flags` names each rule as the user did."""
    find = worst_of(outcome.finds)
    pairs = list(zip(request.rules, flags, strict=False))
    if outcome.failure:
        pairs = [(rule, named) for rule, named in pairs if rule.name == find.algorithm]
    rules = [rule for rule, _ in pairs]
    keywords = {name for rule in rules for name in rule.keywords_set}
    params = [param for param in own.params if param.partition("=")[0].strip() in keywords]
    if params:
        command = "run"
    elif all(map(_has_steps, rules)) and not own.empty_bins and own.item_type == "int":
        command = "explain"
    else:
        command = "run" if len(rules) > 1 else "pack"

    words = ["binpack", command, "-", "--input-format", "list", "-K", str(find.instance.capacity)]
    words += [word for _, named in pairs for word in named]
    if command == "run" and all(rule.kind == "python" for rule in rules):
        words += ["--algo", "none"]
    if any(rule.kind == "python" for rule in rules):
        if request.seed:
            words += ["--seed", str(request.seed)]
        words += [word for param in params for word in ("--param", param)]
        if own.empty_bins and "--priority" in words:
            words += ["--empty-bins", str(own.empty_bins)]
        if own.item_type != "int" and "--priority" in words:
            words += ["--item-type", own.item_type]
        if outcome.failure and outcome.failure.kind == "timeout":
            words += ["--timeout", f"{request.timeout:g}"]
    count = len(find.instance.weights)
    if command == "explain" and count > DEFAULT_STEPS:
        words += ["--steps", str(count)]
    return f"echo {_spaced(find.instance)} | {shlex.join(words)}"


def shortfall(outcome: SearchOutcome, request: SearchRequest) -> str:
    """A sentence on what was looked for and not found; empty if there is no such thing."""
    tried = "in 1 try" if outcome.tries == 1 else f"in {outcome.tries:,} tries"
    mend = " The time ran out; a longer --budget tries more." if outcome.is_out_of_time else ""
    if not request.optima:
        if outcome.finds:
            return ""
        loss = f"{request.rules[0].name} uses more bins than {request.against}"
        return f"No input on which {loss} was found {tried}. One may still exist.{mend}"
    missing = [str(each) for each in request.optima if each not in {find.against_bins for find in outcome.finds}]
    if not missing or any(find.error for find in outcome.finds):
        return ""
    return f"No instance with a proven optimum of {some_of(missing, 8)} was found {tried}.{mend}"


def table(outcome: SearchOutcome, request: SearchRequest, command: str) -> Table:
    finds = outcome.finds
    missing = shortfall(outcome, request)
    if not finds:
        return Table([], above=[missing])
    worst = worst_of(finds)
    if outcome.failure:
        result = _failure_table(worst, outcome.failure)
    elif request.optima:
        result = _optima_table(finds)
    else:
        result = _rival_table(worst)
    if missing:
        result.above.append(missing)
    if any("×" in _runs(each.instance) for each in finds):
        result.below.append("3×5 stands for three items of weight 5 in a row")
    if len(finds) > 1:
        result.below.append(f"To replay the instance with optimum {worst.against_bins}:")
    else:
        result.below.append("To replay it:")
    result.command = command
    return result


def _optima_table(finds: Sequence[Find]) -> Table:
    columns = [Column("Optimum"), Column("Bins"), Column("Ratio"), Column("Bound", optional=finds[0].bound is None)]
    result = Table([*columns, *_INSTANCE_COLUMNS], title=f"The worst instances found for {finds[0].algorithm}")
    for find in finds:
        bound = ""
        if find.bound is not None:
            bound = str(find.bound)
            if find.bins == find.bound:
                bound += "*"
        counts = [str(find.against_bins), str(find.bins), f"{find.ratio:.3f}"]
        result.rows.append([*counts, bound, *_instance_cells(find.instance)])
    if finds[0].bound is None:
        result.below.append("Each optimum is proven. Worse instances may exist")
    else:
        result.below.append("Each optimum is proven. Bound: it is proven that the rule never uses more bins")
        if any(each.bins == each.bound for each in finds):
            result.below.append("* the bound is met, so no instance is worse")
    return result


def _rival_table(find: Find) -> Table:
    title = f"{find.algorithm} uses {counted(find.bins or 0, 'bin')} where {find.against} uses {find.against_bins}"
    below = ["This is the smallest such input that was found. A smaller one may exist"]
    return Table(list(_INSTANCE_COLUMNS), [_instance_cells(find.instance)], title, below=below)


def _failure_table(find: Find, failure: Failure) -> Table:
    reason = failure.without_example().sentence()
    title = f"{find.algorithm} fails on this input"
    return Table(list(_INSTANCE_COLUMNS), [_instance_cells(find.instance)], title, [reason])


def _instance_cells(instance: Instance) -> list[str]:
    return [str(len(instance.weights)), str(instance.capacity), _runs(instance)]


def _runs(instance: Instance) -> str:
    if len(instance.weights) <= _MOST_LISTED:
        return ", ".join(map(str, instance.weights))
    runs = [(len(list(run)), weight) for weight, run in groupby(instance.weights)]
    return ", ".join(f"{times}×{weight}" if times > 1 else str(weight) for times, weight in runs)


def _spaced(instance: Instance) -> str:
    return " ".join(map(str, instance.weights))


def _has_steps(rule: Algorithm) -> bool:
    return rule.kind == "compiled" or bool(rule.online)
