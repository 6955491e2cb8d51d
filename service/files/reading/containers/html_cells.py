"""The value of an HTML cell, with the number and the format that Excel's markup may give it."""

import re

from service.files.reading.containers.cell_formats import PLAIN, CellFormat, parse_format
from service.files.reading.containers.cells import number_cell
from service.files.reading.containers.xml_events import Attributes
from service.files.reading.grid import UNCALCULATED

_FORMAT = re.compile(
    r"""mso-number-format\s*:\s*(?:"((?:\\.|[^"\\])*+)"|'((?:\\.|[^'\\])*+)'|((?:\\.|[^;\\])*+))"""
)
_ESCAPE = re.compile(r"\\(?:([0-9A-Fa-f]{4})|(.))")
_HIDDEN = re.compile(r"display\s*:\s*none", re.IGNORECASE)
_CLASS = re.compile(r"(?:^|,|<!--)\s*+(?:t[drh])?\.([\w-]++)\s*+(?=,|$)", re.MULTILINE)
_FIGURE = re.compile(r"[-(]?[0-9][0-9.,' ]*[-)]?|#+")
_DOTTED_DATE = re.compile(r"[0-9]{1,4}\.[0-9]{1,2}\.[0-9]{1,4}")
_UNMISTAKABLE = re.compile(r"-?[0-9]{1,15}(?:\.(?![0-9]{3}$)[0-9]{1,17})?")


class HtmlStyles:
    """The classes of a page that hide an element or give it a number format."""

    def __init__(self) -> None:
        self._formats: dict[str, CellFormat] = {}
        self._hidden: set[str] = set()

    def add(self, css: str) -> None:
        for rule in css.split("}"):
            selectors, _, declarations = rule.partition("{")
            names = _CLASS.findall(selectors[-500:])
            if (cell_format := _declared_format(declarations)) is not None:
                self._formats.update(dict.fromkeys(names, cell_format))
            # A rule within another, such as one for print only, is not in force.
            if "{" not in declarations and _HIDDEN.search(declarations):
                self._hidden.update(names)

    def hides(self, attributes: Attributes) -> bool:
        return (
            "hidden" in attributes
            or bool(_HIDDEN.search(attributes.get("style", "")))
            or not self._hidden.isdisjoint(attributes.get("class", "").split())
        )

    def value(self, shown: str, attributes: Attributes) -> str:
        """The cell's stored number where that is known for sure, or else what it shows."""
        if not attributes:
            return shown
        if not shown and (error := attributes.get("x:err")):
            return error
        stored, cell_format = attributes.get("x:num"), self._format(attributes)
        if not shown and not stored:
            return UNCALCULATED if "x:fmla" in attributes and "x:str" not in attributes else ""
        has_meaning = cell_format != PLAIN
        # Without a format, only the text tells that a stored number is a date or has a unit.
        is_figure = not shown or (_FIGURE.fullmatch(shown) and not _DOTTED_DATE.fullmatch(shown))
        if not stored and (has_meaning or stored == "") and _UNMISTAKABLE.fullmatch(shown):
            stored = None if re.match(r"0[0-9]", shown) else shown
        if stored and (has_meaning or is_figure):
            try:
                return number_cell(float(stored), cell_format)
            except ValueError:
                pass
        return shown

    def _format(self, attributes: Attributes) -> CellFormat:
        if (own := _declared_format(attributes.get("style", ""))) is not None:
            return own
        names = attributes.get("class", "").split()
        return next((self._formats[name] for name in names if name in self._formats), PLAIN)


def _declared_format(declarations: str) -> CellFormat | None:
    found = _FORMAT.search(declarations)
    if not found:
        return None
    code = found[1] or found[2] or found[3] or ""
    return parse_format(_ESCAPE.sub(_unescaped, code.strip()))


def _unescaped(escape: re.Match[str]) -> str:
    return escape[2] or chr(int(escape[1], 16)).encode(errors="replace").decode()
