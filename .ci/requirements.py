"""Print what some extras of pyproject.toml require, so that pip can install that without building binpack again."""

import sys
import tomllib
from collections.abc import Iterator

with open("pyproject.toml", "rb") as file:
    PROJECT = tomllib.load(file)
EXTRAS = PROJECT["project"]["optional-dependencies"]
EXTRAS["build"] = PROJECT["build-system"]["requires"] + PROJECT["project"]["dependencies"]


def requirements(extra: str) -> Iterator[str]:
    for requirement in EXTRAS[extra]:
        if requirement.startswith("binpack-cli["):
            for other in requirement.removeprefix("binpack-cli[").removesuffix("]").split(","):
                yield from requirements(other)
        else:
            yield requirement


print(*(each for extra in sys.argv[1:] for each in requirements(extra)), sep="\n")
