"""A small file of each format, with the options that it needs and the instances in it, as (K, weights)."""

import gzip
from fractions import Fraction

from binpack_cli.formats.context.account import Account, Concern
from binpack_cli.formats.reader import parse
from binpack_cli.model.labels import Label

ONE = [(100, [60, 45, 45, 7])]
TWO = [*ONE, (50, [30, 20])]
K = {"capacity": 100}

SAMPLES = {
    "dat": ("4\n100\n60\n45\n45\n7\n", {}, ONE),
    "dat on one line": ("4 100 60 45 45 7", {}, ONE),
    "capacity first": ("100 4\n60 45\n45 7\n", {}, ONE),
    "K n best": ("100 4 2\n60\n45\n45\n7\n", {}, ONE),
    "n best K": ("4 2 100.0\n60\n45\n45\n7\n", {}, ONE),
    "n K best": ("4 100 2\n60\n45\n45\n7\n", {}, ONE),
    "cases": ("2\n100\n4\n60 45 45 7\n50\n2\n30 20\n", {}, TWO),
    "cases with n first": ("2\n4 100\n60 45 45 7\n2 50\n30 20\n", {}, TWO),
    "demands": ("3\n100\n60\t1\n45\t2\n7\t1\n", {}, ONE),
    "OR-Library": ("2\n u4_00 \n 100 4 2\n60\n45\n45\n7\n u2_01\n 50 2 1\n30\n20", {}, TWO),
    "quoted": ("'BPP  1'\n 3\n 100\n 60 1\n 45 2\n 7 1\n'BPP  1'\n 2\n 50\n 30 1\n 20 1\n", {}, TWO),
    "vbp": ("1\n100\n3\n60 1\n45 2\n7 1\n", {}, ONE),
    "json": ('{"a": {"capacity": 100, "items": [60, 45, 45, 7]},\n"b": {"capacity": 50, "items": [30, 20]}}', {}, TWO),
    "json list": ("[60, 45, 45.0, 7]", K, ONE),
    "list": ("60\n45\n45\n7\n", K, ONE),
    "counted list": ("2\n0.25\n.5\n", {"capacity": 1}, [(1, [Fraction(1, 4), Fraction(1, 2)])]),
    "csv": ("name,Length (mm),Qty\nTür,60,1\nb,45,2\nc,7,1\n", K, ONE),
    "tsv": ("id\tX\tcopies\n0\t60\t1\n1\t45\t2\n2\t7\t1\n", K, ONE),
    "one column": ("weight\n60\n45\n45\n7\n", K, ONE),
}


RESAVED = {
    "as it is": str.encode,
    "UTF-8 mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 big-endian without a mark": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: f"# größe\n{text}".encode("cp1252"),
    "CR LF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: f"\n{text}\n\n".replace("\n", "\n \n").encode(),
    "comments": lambda text: f'# 3, 4 "x\n{text}\n'.replace("\n", "\n# a, b\n").encode(),
    "Ctrl-Z": lambda text: f"{text}\x1a".encode(),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
}


class Remarks(Account):
    """A listener that keeps what it is told."""

    def note(self, message, about=""):
        super().note(f"{about}: {message}")


def instances_in(content, claims_dat=False, remarks=None, path="file", **options):
    data = content.encode() if isinstance(content, str) else content
    return parse(data, "file.dat" if claims_dat else path, options).instances(
        Label("file", "", "file"), "file", remarks or Remarks()
    )


def warnings_of(content, **options):
    instances_in(content, remarks=(remarks := Remarks()), **options)
    return " ".join(remarks.messages(Concern.WARNING))


def read(content, claims_dat=False, **options):
    return [
        (Fraction(each.capacity, 10**each.decimals), [Fraction(weight, 10**each.decimals) for weight in each.weights])
        for each in instances_in(content, claims_dat, **options)
    ]
