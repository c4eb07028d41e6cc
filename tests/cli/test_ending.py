"""The installed command ends without Python's usual teardown, which nobody else may notice."""

import subprocess
import sys

CALLER = """
import atexit, sys
from binpack_cli.cli.main import main, script
atexit.register(print, "cleaned up", file=sys.stderr)
sys.argv = ["binpack", "pack", "no-such-file"]
"""


def ending_of(code):
    result = subprocess.run([sys.executable, "-c", CALLER + code], capture_output=True, text=True, check=False)
    return result.returncode, result.stderr.splitlines()[-1]


def test_the_script_keeps_its_status_and_runs_earlier_clean_ups():
    assert ending_of("script()") == (1, "cleaned up")


def test_a_program_that_calls_main_goes_on_and_ends_as_it_likes():
    assert ending_of("try: main()\nexcept SystemExit: sys.exit(7)") == (7, "cleaned up")
