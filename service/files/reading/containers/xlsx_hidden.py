"""Finds the rows that the sheets of an XLSX workbook hide, and the filters that hide them."""

import re

from service.files.reading.containers.archive import related
from service.files.reading.containers.sheets import covered
from service.files.reading.containers.xml_events import elements

_WORKBOOK = "xl/workbook.xml"
_ROW = re.compile(rb"<(?:\w{1,20}:)?row\b([^<>]*+)>")
_NUMBER = re.compile(rb"""\sr=["']([0-9]{1,9})""")
_HIDDEN = re.compile(rb"""hidden=["'](?:1|true)["']""")
_NO_HEIGHT = re.compile(rb""" ht=["']0(?:\.0+)?["']""")
_FILTER = re.compile(
    rb"""autoFilter\s[^<>]{0,200}?ref=["']\$?[A-Z]+\$?([0-9]{1,9}):\$?[A-Z]+\$?([0-9]{1,9})["']"""
    rb"[^<>/]{0,200}>\s*"
    # A column that only hides its button has no content, and filters nothing.
    rb"(?:<[^<>]{0,200}/>\s*){0,1000}+<(?:\w{1,20}:)?filterColumn\b"
)


def hidden_rows(parts: dict[str, bytes]) -> dict[str, tuple[set[int], set[int]]]:
    """By a sheet's name, its hidden rows, and those of them that an active filter covers."""
    hiding = {name for name, part in parts.items() if b"sheetData" in part and _hides(part)}
    if not hiding:
        return {}
    paths = related(parts, _WORKBOOK, "worksheet")
    found = {}
    for _, sheet in elements(parts.get(_WORKBOOK, b""), {"sheet"}):
        if (path := paths.get(sheet.get("id", ""), "")) in hiding:
            hiding.remove(path)
            tables = [parts.get(name, b"") for name in set(related(parts, path, "table").values())]
            # A saved view has a filter of its own, which is not in force.
            own = parts[path].rpartition(b"sheetData>")[2].partition(b"customSheetViews")[0]
            filters = [
                range(int(span[1]), int(span[2]) + 1)
                for part in (own, *tables)
                if (span := _FILTER.search(part))
            ]
            hidden = _hidden_numbers(parts[path])
            found[sheet["name"]] = hidden, covered(hidden, filters)
    return found


def _hides(xml: bytes) -> bool:
    return bool(_HIDDEN.search(xml) or _NO_HEIGHT.search(xml))


def _hidden_numbers(sheet: bytes) -> set[int]:
    hidden, number = set(), 0
    for row in _ROW.finditer(sheet):
        stated = _NUMBER.search(row[1])
        number = int(stated[1]) if stated else number + 1
        if _hides(row[1]):
            hidden.add(number)
    return hidden
