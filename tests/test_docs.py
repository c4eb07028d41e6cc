"""The examples in the docs and in --help are run as they are written."""

import doctest
import re
import shutil
from pathlib import Path

import pytest

from binpack_cli import load_all
from binpack_cli.cli.main import COMMANDS, group
from binpack_cli.formats.roles.layouts.registry import FORMAT_NAMES
from tests.process import ROOT, shell

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), ROOT / "datasets/README.md"]


@pytest.fixture(autouse=True)
def examples(in_an_empty_folder):
    shutil.copytree(ROOT / "examples", "examples")


def stable(text):
    """Without what depends on the machine: all of a row from its time on, and the notes on noise."""
    text = re.sub(r"(?m)^(\S+: )?(Noise |The dagger goes by|The samples are too noisy).*", "", text)
    lines = (re.sub(r" +[\d.]+ [nµm]?s\b.*|^─+$| +Time .*|^Measured on.*", "", line) for line in text.splitlines())
    return "\n".join(line for line in lines if line) + "\n"


def run_examples(text):
    """A block that follows 'as `name`:' is written to that file."""
    blocks = re.findall(r"(?:as `([\w.]+)`:\n\n)?```(\w+)\n(.*?)```", text, re.DOTALL)
    for file, language, block in blocks:
        if file:
            Path(file).write_text(block)
        for command, shown in re.findall(r"^\$ (.*)\n((?:[^$].*\n|\n)*)", block, re.MULTILINE) * (
            language == "console"
        ):
            result = shell(command)
            assert result.returncode == 0, f"{command}\n{result.stderr}"
            if shown:
                checker = doctest.OutputChecker()
                assert checker.check_output(stable(shown), stable(result.stdout), doctest.ELLIPSIS), result.stdout


DOWNLOAD = re.compile(r"```console\n\$ binpack datasets fetch.*?```", re.DOTALL)


@pytest.mark.long
@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```console" in page.read_text()], ids=lambda page: page.name
)
def test_console_examples(page):
    run_examples(DOWNLOAD.sub("", page.read_text()))


def test_the_tutorials_example_with_the_originals(shared_data):
    """The file is there already and passes its check, so nothing is downloaded."""
    Path("originals").mkdir()
    shutil.copyfile(shared_data / "paper/bp1.dat", "originals/bp1.dat")
    [example] = DOWNLOAD.findall((ROOT / "docs/tutorial.md").read_text())
    run_examples(example)


@pytest.mark.parametrize("page", ["python-api.md", "search.md"])
def test_python_examples(page):
    failed, attempted = doctest.testfile(str(ROOT / "docs" / page), module_relative=False, encoding="utf-8")
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.long
@pytest.mark.parametrize("name", COMMANDS)
def test_help_examples(name):
    result = shell(group.get_command(None, name).help.partition("Example:")[2])
    assert (result.returncode, bool(result.stdout)) == (0, True), result.stderr


def test_every_format_is_shown_and_reads_as_shown(tmp_path):
    shown = re.findall(r"^\| `([a-z-]+)` \| `(.*?)` \|", (ROOT / "docs/formats.md").read_text(), re.MULTILINE)
    assert {name for name, _ in shown} | {"tsv"} == set(FORMAT_NAMES)
    for name, example in shown:
        (tmp_path / "example").write_text(example.replace(" / ", "\n"))
        for instance in load_all("example", input_format=name, capacity=100):
            assert list(instance.weights) == [60, 45, 45, 7], name


def anchors_in(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text())
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
    sections = re.findall(r"\]\((?!https:)([^)#]*)#([^)]+)\)", page.read_text())
    assert [(file, name) for file, name in sections if name not in anchors_in(page.parent / (file or page.name))] == []
