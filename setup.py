"""Compile every module whose first line is a `# cython:` directive. All else is in pyproject.toml."""

import gc
import os
import subprocess
import sys
import sysconfig
from functools import cache
from itertools import count
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

PACKAGE = Path("binpack_cli")
HEADERS = [str(path) for path in PACKAGE.rglob("*.h")]
C_FILES = Path("build/cython")
JOBS = os.cpu_count() or 1

#: The rules are up to twice as slow without the highest optimisation, which takes twice as long to compile. Unless
#: their loops are aligned, a change elsewhere in the module can make one a tenth slower.
HIGHEST = ["-O3", "-funroll-loops", "-falign-loops=64"]
MIDDLE = ["-O2", "-funswitch-loops", "-ftree-vectorize"]
LOWEST = ["-O1", "-funswitch-loops", "-ftree-vectorize"]
#: These modules gain nothing from the highest, and are measurably slower with the lowest.
AT_MIDDLE = (
    "heuristics/fill_weighted.py",
    "heuristics/rollout.py",
    "model/verification.py",
    "formats/text/numbers.py",
    "optimum/lp/knapsack.py",
    "optimum/lp/bound_table.py",
)

#: Cython's shortcuts through the interpreter's internals. Each module would compile a copy, and no hot loop needs one.
SHORTCUTS = ("USE_PYLONG_INTERNALS", "USE_UNICODE_INTERNALS", "FAST_THREAD_STATE", "UNPACK_METHODS")

DIRECTIVES = {
    "cdivision": True,
    "auto_pickle": False,
    # These two leave out C that every module would repeat, and that no hot loop needs.
    "binding": False,
    "optimize.unpack_method_calls": False,
}


def is_compiled(source: Path) -> bool:
    return source.is_file() and source.read_bytes().startswith(b"# cython:")


def remove_stale_files() -> None:
    """Python would import a module that an earlier build left behind, and a wheel would ship it."""
    for root in (Path(), *Path("build").glob("lib*"), *Path("build").glob("*/lib")):
        for file in list((root / PACKAGE).rglob("*.*")):
            source = file.relative_to(root).with_name(file.name.partition(".")[0] + ".py")
            if (file.suffix == ".so" and not is_compiled(source)) or (file.suffix == ".py" and not source.exists()):
                file.unlink()


@cache
def is_clang() -> bool:
    compiler = os.environ.get("CC") or sysconfig.get_config_var("CC")
    return "clang" in subprocess.getoutput(f"{compiler} -dM -E - < /dev/null")


def optimisation(source: Path) -> list[str]:
    if is_clang():  # below -O3, it does not take the test of the weights' width out of a loop
        return ["-O3", "-funroll-loops"]
    if source.relative_to(PACKAGE).as_posix() in AT_MIDDLE:
        return MIDDLE
    return HIGHEST if source.parent.name == "heuristics" else LOWEST


def extension(source: Path) -> Extension:
    link_flags = []
    if os.environ.get("BINPACK_SANITIZE"):
        link_flags = ["-fsanitize=address,undefined"]
        flags = [*link_flags, "-O1", "-fno-wrapv", "-fno-sanitize-recover=all"]
    else:
        # Looking for warnings takes time, and the sanitized build shows them.
        flags = ["-g0", "-Wno-all", *optimisation(source)]
    # A fused multiply-add rounds once instead of twice, which would break FWSS's ties differently on some processors.
    flags.append("-ffp-contract=off")
    # Nothing here reads errno after a square root, and a loop that must set it cannot use vector instructions.
    flags.append("-fno-math-errno")
    return Extension(
        ".".join(source.with_suffix("").parts),
        [str(source)],
        include_dirs=["."],
        define_macros=[(f"CYTHON_{shortcut}", "0") for shortcut in SHORTCUTS],
        depends=[*HEADERS, "setup.py"],
        extra_compile_args=flags,
        extra_link_args=link_flags,
    )


def show_progress(stage: str, done: int, total: int) -> None:
    """Count on one line of a terminal. A log gets a line for every tenth module."""
    line = f"{stage}: {done} of {total} modules"
    if sys.stdout.isatty():
        print(f"\r{line}", end="\n" if done == total else "", flush=True)
    elif done % 10 == 0 or done == total:
        print(line, flush=True)


def translated(sources: list[Path]) -> list[Extension]:
    from Cython.Build import cythonize

    gc.set_threshold(1_000_000)  # Cython would spend a fifth of its time on looking for garbage
    extensions = []
    for done, source in enumerate(sources, 1):
        c_file = C_FILES / source.with_suffix(".c")
        may_have_old_directives = c_file.exists() and c_file.stat().st_mtime < Path("setup.py").stat().st_mtime
        if may_have_old_directives:
            c_file.unlink()
        extensions += cythonize(extension(source), build_dir=str(C_FILES), compiler_directives=DIRECTIVES, quiet=True)
        show_progress("Translating to C", done, len(sources))
    return extensions


class BuildWithProgress(build_ext):  # type: ignore[misc]
    _done = count(1)

    def build_extension(self, extension: Extension) -> None:
        super().build_extension(extension)
        show_progress("Compiling", next(self._done), len(self.extensions))


remove_stale_files()
# pip would hide the progress, and keep nothing for the next build. So the Makefile installs first and compiles later.
if os.environ.get("BINPACK_COMPILE_LATER"):
    setup()
else:
    setup(
        ext_modules=translated([path for path in sorted(PACKAGE.rglob("*.py")) if is_compiled(path)]),
        cmdclass={"build_ext": BuildWithProgress},
        options={"build_ext": {"parallel": JOBS}},
    )
