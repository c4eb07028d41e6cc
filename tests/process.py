"""Drive the command as a real process."""

import csv
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil

from tests import warm_process

ROOT = Path(__file__).resolve().parents[1]
COMMAND = [sys.executable, "-m", "binpack_cli"]
ONCE = ["--runs", "1", "--warmup", "0"]


def environment(**changes):
    inherited = {name: value for name, value in os.environ.items() if name not in ("COLUMNS", "NO_COLOR")}
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    return {**inherited, "PATH": path, "PYTHONIOENCODING": "utf-8", "no_proxy": "127.0.0.1", **changes}


_USUAL_ENVIRONMENT = environment(PYTEST_CURRENT_TEST="")


def binpack(*arguments, stdin="", status=0, env=None, **options):
    data = stdin.encode() if isinstance(stdin, str) else stdin
    words, changed = list(map(str, arguments)), environment(**env or {})
    if options or dict(changed, PYTEST_CURRENT_TEST="") != _USUAL_ENVIRONMENT:
        result = subprocess.run(
            [*COMMAND, *words], input=data, capture_output=True, env=changed, timeout=120, **options
        )
    else:
        result = warm_process.run(words, data, changed)
    result.stdout, result.stderr = result.stdout.decode(), result.stderr.decode()
    assert "Traceback" not in result.stderr
    assert result.returncode == status, result.stderr
    return result


def _heed_signals():
    """A suite that runs in the background, or under nohup, would pass on that these are ignored."""
    for number in (signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_DFL)


def start(*arguments):
    pipe = subprocess.PIPE
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.Popen(command, stdout=pipe, stderr=pipe, text=True, env=environment(), preexec_fn=_heed_signals)


def status_without_reader(*arguments):
    """The exit status when standard output is a pipe that nobody reads any more."""
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        return subprocess.run([*COMMAND, *map(str, arguments)], stdout=pipe, env=environment(), timeout=120).returncode


def shell(script, **options):
    command = ["bash", "-e", "-o", "pipefail", "-c", script]
    return subprocess.run(command, capture_output=True, text=True, env=environment(), timeout=200, **options)


def rows_of(text):
    return list(csv.DictReader(text.splitlines()))


def rows(*arguments, **options):
    return rows_of(binpack(*arguments, "--csv", **options).stdout)


def cells(found):
    return [(row["instance"], row["algorithm"], row["status"], row["bins"]) for row in found]


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def write_dat(path, weights, capacity):
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(f"{number}\n" for number in (len(weights), capacity, *weights)))
    return path
