"""Walks through XML without building a tree, and without ever expanding an entity."""

import re
from collections.abc import Callable, Collection
from functools import lru_cache
from xml.parsers import expat

from service.files.reading.containers.failures import damaged, declares_entities

Attributes = dict[str, str]

_DEEPEST = 200
_DECLARATION = re.compile(rb"<!(?i:DOCTYPE|ENTITY)")


def walk(
    xml: bytes | str,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Calls back at each tag and text. The names of tags lose their prefixes."""
    depth = 0
    local = lru_cache(maxsize=512)(local_name)

    def opened(tag: str, attributes: Attributes) -> None:
        nonlocal depth
        if (depth := depth + 1) > _DEEPEST:
            raise damaged()
        start(local(tag), attributes)

    def closed(tag: str) -> None:
        nonlocal depth
        depth -= 1
        if end:
            end(local(tag))

    def refuse(*_: object) -> None:
        raise declares_entities()

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = opened
    parser.EndElementHandler = closed
    parser.CharacterDataHandler = text
    parser.StartDoctypeDeclHandler = refuse
    parser.Parse(xml, True)


def local_name(name: str) -> str:
    return name.rpartition(":")[2]


def without_prefixes(attributes: Attributes) -> Attributes:
    return {local_name(name): value for name, value in attributes.items()}


def elements(xml: bytes, names: Collection[str]) -> list[tuple[str, Attributes]]:
    """The elements of these names, in the order of the document."""
    found = []

    def start(name: str, attributes: Attributes) -> None:
        if name in names:
            found.append((name, without_prefixes(attributes)))

    if xml:
        walk(xml.lstrip(), start)
    return found


def refuse_declarations(xml: bytes) -> None:
    """Refuses a DTD in a part that `walk` may never see."""
    if b"\0" in xml[:4]:  # UTF-16 or UTF-32.
        xml = xml.replace(b"\0", b"")
    found = _DECLARATION.search(xml)
    # A DTD comes before any CDATA section, in which a cell may well quote a web page.
    if found and b"<![CDATA[" not in xml[: found.start()]:
        raise declares_entities()
