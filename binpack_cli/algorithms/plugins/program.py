"""The adapter for a user's program: a .dat file on standard input, one bin number an item on standard output."""

import hashlib
import os
import shlex
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass, field
from multiprocessing.connection import wait
from pathlib import Path

from binpack_cli.algorithms.base import Algorithm, Clock, Trial, no_item_limit
from binpack_cli.algorithms.plugins.processes import ProcessGroup, ending_of, last_words
from binpack_cli.algorithms.windows import window_by_window
from binpack_cli.formats.roles.layouts.dat import dat_text
from binpack_cli.formats.text.numbers import Numbers
from binpack_cli.model.deadline import check_deadline
from binpack_cli.model.errors import AlgorithmError, UsageError, invalid_packing
from binpack_cli.model.failure import Failure, Mend
from binpack_cli.model.instance import Instance
from binpack_cli.model.maxima import MAX_CAPACITY
from binpack_cli.model.memory import ProgramWatch
from binpack_cli.model.packing import Assignment
from binpack_cli.model.scheduling import Delay, ProgramDelayWatch, total_delay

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
    _has_run: bool = field(default=False, init=False, repr=False)

    def prepare(self, timeout: float) -> None:
        _assignment(b"0")  # imports NumPy

    def setup_allowance(self) -> float | None:
        """Return 0 before the first run, which then counts as set-up but gets no extra time, and None after it.

        The first run may have to read the program from the disk, or fill a compiler's cache.
        """
        return None if self._has_run else 0.0

    @window_by_window
    def trial(self, instance: Instance, deadline: float, clock: Clock, loops: int = 1, watch: bool = False) -> Trial:
        if instance.items_per_bin:
            raise no_item_limit("a .dat file has no place for that")
        self._has_run = True
        elapsed, delays = 0, []
        with tempfile.TemporaryFile() as source:
            source.writelines(piece.encode() for piece in dat_text(instance))
            source.flush()
            for _ in range(loops):
                os.lseek(source.fileno(), 0, os.SEEK_SET)
                run = _Run(longest=32 * len(instance.weights) + (1 << 16), watch=watch)
                elapsed += run.complete(self.words, source.fileno(), deadline, clock)
                delays.append(run.delay)
        remark = f"it printed: {last_words(run.errors)}" if run.errors.strip() else ""
        return Trial(
            _assignment(bytes(run.output)), elapsed, run.memory.peak or None, remark, delay=total_delay(delays)
        )

    def fingerprint(self) -> str:
        """A checksum of the command, its program, and the files that it names."""
        digest = hashlib.sha256(os.fsencode(shlex.join(self.words)))
        for word in (shutil.which(self.words[0]) or "", *self.words[1:]):
            with suppress(OSError):
                digest.update(Path(word).read_bytes() if os.path.isfile(word) else b"")
        return digest.hexdigest()


class _Run:
    def __init__(self, longest: int, watch: bool) -> None:
        self._longest, self._watch = longest, watch
        self.output, self.errors = bytearray(), b""
        self.memory = ProgramWatch()
        self.delay: Delay | None = None

    def complete(self, words: list[str], source: int, deadline: float, clock: Clock) -> int:
        """Run the program to its end, and return how long that took."""
        group = ProcessGroup()
        try:
            with self.memory.looking() if self._watch else nullcontext():
                noise = ProgramDelayWatch()
                start = clock()
                try:
                    process = group.start(words, stdin=source, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
                except OSError as error:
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
                    self.output += chunk
                else:
                    self.errors = (self.errors + chunk)[-2000:]
            if len(self.output) > self._longest:
                raise invalid_packing(
                    "length", "it prints far more than one bin number an item", "send the rest to stderr"
                )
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


def _assignment(output: bytes) -> Assignment:
    import numpy as np

    from binpack_cli.algorithms.plugins.answers import from_bin_numbers

    numbers = Numbers(output)
    if numbers.labels:
        label = numbers.labels[0]
        raise invalid_packing(
            "words", f"line {label.line} of its output is {label.text[:40]!r}", "print only bin numbers"
        )
    values, misfits = numbers.scaled(range(numbers.count), 0, MAX_CAPACITY)
    if misfits:
        raise invalid_packing("bin number", f"line {numbers.line(misfits[0])} of its output is no integer from 0")
    return from_bin_numbers(np.asarray(values))
