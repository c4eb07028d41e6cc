"""Compile every module whose first line is a `# cython:` directive. All else is in pyproject.toml."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

PACKAGE = Path("binpack_cli")
HEADERS = [str(path) for path in PACKAGE.rglob("*.h")]
JOBS = os.cpu_count() or 1

if os.environ.get("BINPACK_SANITIZE"):
    LINK = ["-fsanitize=address,undefined"]
    COMPILE = [*LINK, "-O1", "-fno-wrapv", "-fno-sanitize-recover=all"]
else:
    COMPILE, LINK = ["-O3", "-g0", "-funroll-loops"], []

setup(
    ext_modules=cythonize(
        [
            Extension(
                ".".join(path.with_suffix("").parts),
                [str(path)],
                include_dirs=["."],
                depends=HEADERS,
                extra_compile_args=COMPILE,
                extra_link_args=LINK,
            )
            for path in sorted(PACKAGE.rglob("*.py"))
            if path.read_bytes().startswith(b"# cython:")
        ],
        build_dir="build/cython",
        compiler_directives={"cdivision": True, "auto_pickle": False},
    ),
    options={"build_ext": {"parallel": JOBS}},
)
