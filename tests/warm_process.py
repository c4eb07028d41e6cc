"""Start the command as a fork of a process that has done its imports, which take most of the time of a small run.

It is still a process of its own, with real pipes and an exit status. The examples of the docs, and any test that gives
an environment or other options, start a new interpreter instead.
"""

import atexit
import gc
import json
import os
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from importlib import import_module

_IMPORTS = [
    "optimum.solver",
    "report.writers.terminal",
    "report.plots.canvas",
    "bench.machine",
    "algorithms.plugins.specs",
]


@cache
def _server(environment):
    ours, theirs = socket.socketpair()
    with theirs:
        command, pipe = [sys.executable, "-P", __file__, str(theirs.fileno())], subprocess.PIPE
        process = subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=pipe, env=dict(environment), pass_fds=[theirs.fileno()]
        )
    atexit.register(process.communicate)
    atexit.register(ours.close)  # this comes first, and ends it
    return ours


def run(arguments, data, environment):
    """Like `subprocess.run` with captured output."""
    server = _server(tuple(each for each in environment.items() if each[0] != "PYTEST_CURRENT_TEST"))
    (their_input, own_input), *outputs = (os.pipe() for _ in range(3))
    theirs = [their_input, *(writing for _, writing in outputs)]
    socket.send_fds(server, [json.dumps([arguments, os.getcwd()]).encode()], theirs)
    for descriptor in theirs:
        os.close(descriptor)
    with ThreadPoolExecutor(2) as pool:
        texts = pool.map(_read, [reading for reading, _ in outputs])
        with suppress(BrokenPipeError), open(own_input, "wb") as file:
            file.write(data)
        return subprocess.CompletedProcess(arguments, int(server.recv(16)), *texts)


def _read(descriptor):
    with open(descriptor, "rb") as file:
        return file.read()


def _serve():
    """It returns only in a fork, which then ends as the command would."""
    from binpack_cli.cli.main import COMMANDS

    for name in (*_IMPORTS, *(f"cli.commands.{each}" for each in COMMANDS)):
        import_module(f"binpack_cli.{name}")
    gc.freeze()
    with socket.socket(fileno=int(sys.argv[1])) as tests:
        while (request := socket.recv_fds(tests, 1 << 16, 3))[0]:
            pid = os.fork()
            for target, descriptor in enumerate(request[1]):
                os.dup2(descriptor, target) if not pid else None
                os.close(descriptor)
            if not pid:
                sys.argv[1:], folder = json.loads(request[0])
                os.chdir(folder)
                sys.path.insert(0, folder)
                signal.alarm(120)
                return
            tests.sendall(b"%d" % os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))
    sys.exit()


if __name__ == "__main__":
    _serve()
    import_module("binpack_cli.cli.main").script()
