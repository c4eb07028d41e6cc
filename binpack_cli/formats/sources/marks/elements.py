"""Go through the XML of a sheet without holding all of it."""

from collections.abc import Iterator
from typing import IO
from xml.etree.ElementTree import Element, iterparse


def elements(file: IO[bytes], *tags: str) -> Iterator[Element]:
    """Each element with one of these tags, once it is complete."""
    for _, element in iterparse(file):
        if tag_of(element) in tags:
            yield element
            element.clear()


def tag_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    """An element's attributes, without their namespaces."""
    return {name.rpartition("}")[2]: value for name, value in element.items()}
