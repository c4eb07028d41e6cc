"""The adapter for a user's program: a .dat file on standard input, one bin number an item on standard output."""

import hashlib
import math
import os
import shlex
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass, field
from multiprocessing.connection import wait
from pathlib import Path

from binpack_cli.algorithms.base import Algorithm, Clock, Trial, no_item_limit
from binpack_cli.algorithms.plugins.interruptions import is_the_callers
from binpack_cli.algorithms.plugins.processes import ProcessGroup, ending_of, last_words
from binpack_cli.algorithms.plugins.program_output import PackingsByLine, WholeOutput, assignment_in
from binpack_cli.algorithms.windows import window_by_window
from binpack_cli.formats.roles.layouts.dat import dat_text
from binpack_cli.model.deadline import check_deadline
from binpack_cli.model.errors import AlgorithmError, TimeLimitError, UsageError, invalid_packing
from binpack_cli.model.failure import Failure, Mend
from binpack_cli.model.instance import Instance
from binpack_cli.model.memory import ProgramWatch
from binpack_cli.model.scheduling import Delay, ProgramDelayWatch, total_delay
from binpack_cli.model.wording import option_label

_DEADLINE_CHECK_SECONDS = 0.005
_POLL_SECONDS = 0.00005


def words_of(command: str) -> list[str]:
    """The command split as a shell would, though none runs it."""
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise UsageError(f"--exec {command}: {error}; check its quotes") from None
    if not words:
        raise UsageError("--exec is empty; give a command")
    return words


@dataclass(kw_only=True)
class Program(Algorithm):
    kind = "process"

    words: list[str]
    gets_seed: bool = False
    _seed: int = field(default=0, init=False, repr=False)
    _has_run: bool = field(default=False, init=False, repr=False)

    def prepare(self, timeout: float) -> None:
        assignment_in(b"0")  # imports NumPy

    def setup_allowance(self) -> float | None:
        """Return 0 before the first run, which then counts as set-up but gets no extra time, and None after it.

        The first run may have to read the program from the disk, or fill a compiler's cache.
        """
        return None if self._has_run else 0.0

    @window_by_window
    def trial(self, instance: Instance, deadline: float, clock: Clock, loops: int = 1, watch: bool = False) -> Trial:
        elapsed, delays = 0, []
        with self._as_input(instance) as source:
            for _ in range(loops):
                os.lseek(source, 0, os.SEEK_SET)
                output = WholeOutput(instance)
                run = _Run(self._environment(), output.add, watch)
                elapsed += run.complete(self.words, source, deadline, clock)
                delays.append(run.delay)
        assignment, items = assignment_in(bytes(output.text)), len(instance.weights)
        if len(assignment.bin_of) > items == len(output.text.partition(b"\n")[0].split()):
            raise invalid_packing(
                "length", "it prints several packings", f"print one, or give {option_label('budget')}"
            )
        return Trial(assignment, elapsed, run.memory.peak or None, run.remark, delay=total_delay(delays))

    def within_budget(self, instance: Instance, budget: float) -> Trial:
        lines, elapsed = PackingsByLine(instance, budget), None
        run = _Run(self._environment(BINPACK_BUDGET=f"{budget:.9f}".rstrip("0").rstrip(".")), lines.add, watch=False)
        with self._as_input(instance) as source, suppress(TimeLimitError):
            elapsed = run.complete(self.words, source, math.inf, time.monotonic_ns, budget)
            lines.finish(elapsed)
        return lines.incumbent.trial(elapsed, run.remark, "print each better packing on a line, and flush the output")

    def reseed(self, seed: int) -> None:
        self._seed = seed

    def _environment(self, **variables: str) -> dict[str, str] | None:
        if self.gets_seed:
            variables["BINPACK_SEED"] = str(self._seed)
        return {**os.environ, **variables} if variables else None

    @contextmanager
    def _as_input(self, instance: Instance) -> Iterator[int]:
        """The descriptor of a .dat file with the instance."""
        if instance.items_per_bin:
            raise no_item_limit("a .dat file has no place for that")
        self._has_run = True
        with tempfile.TemporaryFile() as source:
            source.writelines(piece.encode() for piece in dat_text(instance))
            source.flush()
            os.lseek(source.fileno(), 0, os.SEEK_SET)
            yield source.fileno()

    def fingerprint(self) -> str:
        """A checksum of the command, its program, and the files that it names."""
        digest = hashlib.sha256(os.fsencode(shlex.join(self.words)))
        for word in (shutil.which(self.words[0]) or "", *self.words[1:]):
            with suppress(OSError):
                digest.update(Path(word).read_bytes() if os.path.isfile(word) else b"")
        return digest.hexdigest()


class _Run:
    def __init__(self, environment: dict[str, str] | None, take: Callable[[bytes, int], None], watch: bool) -> None:
        """`take` gets each piece of the program's output, with the nanoseconds since the start."""
        self._environment, self._take, self._watch = environment, take, watch
        self._started_ns = 0
        self.errors = b""
        self.memory = ProgramWatch()
        self.delay: Delay | None = None

    @property
    def remark(self) -> str:
        return f"it printed: {last_words(self.errors)}" if self.errors.strip() else ""

    def complete(self, words: list[str], source: int, deadline: float, clock: Clock, budget: float = math.inf) -> int:
        """Run the program to its end, and return how long that took. Its budget begins when it is started."""
        group = ProcessGroup()
        try:
            with self.memory.looking() if self._watch else nullcontext():
                noise = ProgramDelayWatch()
                self._started_ns = time.monotonic_ns()
                deadline = min(deadline, self._started_ns / 1e9 + budget)
                start, pipe = clock(), subprocess.PIPE
                try:
                    process = group.start(words, stdin=source, stdout=pipe, stderr=pipe, env=self._environment)
                except OSError as error:
                    if is_the_callers(error):
                        raise
                    detail = f"{words[0]} cannot be started: {error.strerror}"
                    raise AlgorithmError(Failure("unusable", detail, mend=Mend("check the command"))) from None
                if self._watch:
                    self.memory.follow(process.pid)
                with _exit_descriptors(process.pid) as exits:
                    self._collect(process, exits, deadline)
                elapsed = clock() - start
                self.delay = noise.delay(elapsed)
        finally:
            group.end()
        if process.returncode:
            detail = ": ".join(filter(None, [f"it {ending_of(process.returncode)}", last_words(self.errors)]))
            raise AlgorithmError(Failure("died", detail))
        return elapsed

    def _collect(self, process: "subprocess.Popen[bytes]", exits: list[int], deadline: float) -> None:
        """Read what the program prints until it ends.

        The clock is running, so each wait must end as soon as the program does.
        """
        assert process.stdout is not None
        assert process.stderr is not None
        pipes = [process.stdout.fileno(), process.stderr.fileno()]
        while True:
            if process.poll() is not None:
                if not (ready := wait(pipes, 0)):
                    return
            elif pipes or exits:
                ready = wait(pipes + exits, _DEADLINE_CHECK_SECONDS)
            else:
                ready = []
                time.sleep(_POLL_SECONDS)  # `wait` would round this up to a millisecond
            for pipe in [pipe for pipe in pipes if pipe in ready]:
                chunk = os.read(pipe, 1 << 16)
                if not chunk:
                    pipes.remove(pipe)
                elif pipe == process.stdout.fileno():
                    self._take(chunk, time.monotonic_ns() - self._started_ns)
                else:
                    self.errors = (self.errors + chunk)[-2000:]
            check_deadline(deadline)


@contextmanager
def _exit_descriptors(pid: int) -> Iterator[list[int]]:
    """Yield a list with a descriptor that becomes readable when the process ends. Only Linux has one."""
    descriptors = []
    with suppress(AttributeError, OSError):
        descriptors.append(os.pidfd_open(pid))
    try:
        yield descriptors
    finally:
        for descriptor in descriptors:
            os.close(descriptor)
