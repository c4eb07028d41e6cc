"""Print pip constraints that hold each of the product's dependencies at the lowest version that it declares."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
extras = [
    each
    for name, group in project["optional-dependencies"].items()
    if name in ("plot", "arrow", "cluster")
    for each in group
]
for requirement in project["dependencies"] + extras:
    name, version = re.fullmatch(r"([\w-]+)(?:\[.*\])?>=([\d.]+)", requirement).groups()
    print(f"{name}=={version}")
