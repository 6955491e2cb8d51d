"""The styles of an OpenDocument spreadsheet: number formats, and which sheets are hidden."""

import re

from service.files.reading.containers.cell_formats import (
    LONGEST_CODE,
    PLAIN,
    CellFormat,
    Display,
    label_of,
)
from service.files.reading.containers.xml_events import Attributes, without_prefixes

_DISPLAYS = {
    "number-style": Display.NUMBER,
    "currency-style": Display.NUMBER,
    "text-style": Display.NUMBER,
    "percentage-style": Display.PERCENTAGE,
    "date-style": Display.DATE,
    "time-style": Display.CLOCK,
}
_DIGITS = ("number", "scientific-number", "fraction")
_LITERALS = ("text", "currency-symbol")
_CONDITION = re.compile(r"value\(\) *(<=|>=|<>|!=|<|>|=) *(-?[0-9]+(?:\.[0-9]+)?)")
_MOST_ANCESTORS = 20
_MOST_CASES = 4


class OdsStyles:
    """Collects the styles from the events of a walk through the document."""

    def __init__(self) -> None:
        self.hidden_tables: set[str] = set()
        self._formats: dict[str, CellFormat] = {}
        self._cases: dict[str, list[tuple[str, float, str]]] = {}
        self._cell_styles: dict[str, Attributes] = {}
        self._resolved: dict[str, CellFormat] = {}
        # The style that is being read.
        self._name = self._literals = ""
        self._digits: Attributes | None = None
        self._display: Display | None = None
        self._in_literal = False

    def start(self, name: str, attributes: Attributes) -> None:
        attributes = without_prefixes(attributes)
        if name in _DISPLAYS:
            self._name, self._display = attributes.get("name", ""), _DISPLAYS[name]
            self._literals, self._digits = "", None
            if attributes.get("truncate-on-overflow") == "false":
                self._display = Display.ELAPSED
        elif name == "style":
            self._name = attributes.get("name", "")
            if attributes.get("family") == "table-cell":
                self._cell_styles[self._name] = attributes
        elif name == "table-properties" and attributes.get("display") == "false":
            self.hidden_tables.add(self._name)
        elif self._display:
            self._in_literal = name in _LITERALS
            self._literals = self._literals[:LONGEST_CODE] + " "
            if name in _DIGITS:
                self._digits = attributes
            elif name == "map" and (test := _CONDITION.match(attributes.get("condition", ""))):
                case = test[1].replace("!=", "<>"), float(test[2]), attributes["apply-style-name"]
                self._cases.setdefault(self._name, []).append(case)

    def text(self, text: str) -> None:
        if self._in_literal:
            self._literals = (self._literals + text)[:LONGEST_CODE]

    def end(self, name: str) -> None:
        self._in_literal = False
        if name in _DISPLAYS and self._display:
            self._formats[self._name] = self._finished(self._display)
            self._display = None

    def _finished(self, display: Display) -> CellFormat:
        if display is not Display.NUMBER or self._digits is None:
            return CellFormat(display)
        digits = self._digits
        label = label_of(self._literals, float(digits.get("display-factor", 1)) != 1)
        zeros = int(digits.get("min-integer-digits", 0))
        is_bare = not self._literals.strip() and digits.get("grouping") != "true"
        if is_bare and 1 < zeros <= 30 and digits.get("decimal-places", "0") == "0":
            return CellFormat(zeros=zeros)
        return CellFormat(label=label)

    def format_of(self, cell_style: str) -> CellFormat:
        if cell_style not in self._resolved:
            self._resolved[cell_style] = self._resolve(cell_style)
        return self._resolved[cell_style]

    def _resolve(self, cell_style: str) -> CellFormat:
        for _ in range(_MOST_ANCESTORS):
            style = self._cell_styles.get(cell_style, {})
            if not style or "data-style-name" in style:
                break
            cell_style = style.get("parent-style-name", "")
        name = style.get("data-style-name", "")
        own = self._formats.get(name, PLAIN)
        cases = tuple(
            (comparison, number, self._formats.get(other, PLAIN))
            for comparison, number, other in self._cases.get(name, [])[:_MOST_CASES]
        )
        if cases and cases[0][:2] in ((">", 0), (">=", 0)):
            return cases[0][2]  # The others only dress negative numbers and zero.
        return CellFormat(own.display, own.label, own.zeros, cases)
