"""An SVG document that is filled from the top down."""

import re
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, tostring

from msgspec import Struct

from service.charts.lettering import SIZE, shortened, width_of, wrapped
from service.charts.looks import LOOKS
from service.charts.shapes import Shape, Spot, pixels, through

_FONTS = "system-ui, -apple-system, 'Segoe UI', Roboto, 'Helvetica Neue', Arial, sans-serif"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LINE = 19
_HEADING = 15
_SWATCH = 26


class Key(Struct, frozen=True):
    """An entry of a legend: a line in this look, a shape in it, or a shape on a line."""

    look: str
    label: str
    shape: Shape | None = None
    on_a_line: bool = False


class Canvas:
    def __init__(self, width: int, description: str, role: str = "img") -> None:
        self.width = width
        self.is_narrow = width < 600
        self.left = 10 if self.is_narrow else 20
        self.right = width - self.left
        self.y: float = self.left  # How far down it is filled.
        self.root = Element(
            "svg",
            {
                "xmlns": "http://www.w3.org/2000/svg",
                "class": "chart",
                "role": role,
                "aria-label": _as_xml(description),
                "font-family": _FONTS,
                "font-size": str(SIZE),
                "stroke-linejoin": "round",
            },
        )
        self._paper = self.add("rect", "paper", width=width)

    def add(
        self, tag: str, look: str, parent: Element | None = None, **attributes: float | str
    ) -> Element:
        written = {
            name.replace("_", "-"): value if isinstance(value, str) else pixels(value)
            for name, value in attributes.items()
        }
        within = self.root if parent is None else parent
        return SubElement(within, tag, {"class": look, **LOOKS[look], **written})

    def path(self, look: str, outline: str, parent: Element | None = None) -> None:
        if outline:
            self.add("path", look, parent, d=outline)

    def line(self, look: str, *spots: Spot) -> None:
        self.path(look, through(spots))

    def marks(
        self, look: str, shape: Shape, spots: Sequence[Spot], radius: float = 4, opacity: float = 1
    ) -> None:
        """Never dashed, even in the look of a dashed line."""
        if spots:
            mark = self.add("path", look, d="".join(shape(x, y, radius) for x, y in spots))
            mark.attrib.pop("stroke-dasharray", None)
            if opacity < 1:
                mark.set("opacity", str(opacity))

    def group(self, look: str, title: str, **attributes: str) -> Element:
        group = self.add("g", look, None, **attributes)
        SubElement(group, "title").text = _as_xml(title)
        return group

    def text(
        self,
        look: str,
        text: str,
        at: Spot,
        anchor: str = "start",
        parent: Element | None = None,
    ) -> Element:
        """`at` is level with the middle of the letters."""
        element = self.add("text", look, parent, x=at[0], y=at[1] + SIZE * 0.35)
        if anchor != "start":
            element.set("text-anchor", anchor)
        element.text = _as_xml(text)
        return element

    def heading(self, title: str, subtitle: str) -> None:
        fitted = shortened(title, self.right - self.left, _HEADING * 1.13)  # Bold is wider.
        element = self.text("ink", fitted, (self.left, self.y + 10))
        element.attrib |= {"font-size": str(_HEADING), "font-weight": "600"}
        self.y += 23
        self.paragraph(subtitle)
        self.y += 14

    def paragraph(self, text: str, look: str = "muted") -> None:
        for line in wrapped(text, self.right - self.left):
            self.text(look, line, (self.left, self.y + 8))
            self.y += _LINE - 2

    def legend(self, keys: Sequence[Key]) -> None:
        x: float = self.left
        for key in keys:
            label = shortened(key.label, self.right - self.left - _SWATCH - 6)
            length = _SWATCH + 6 + width_of(label)
            if x > self.left and x + length > self.right:
                x, self.y = self.left, self.y + _LINE
            self._key(key, label, x)
            x += length + 12
        self.y += _LINE

    def figures(self, keys: Sequence[Key], columns: dict[str, list[str]]) -> None:
        """A legend with a row for each key, and its figures in columns."""
        widths = [max(map(width_of, (name, *cells))) + 10 for name, cells in columns.items()]
        labels = _SWATCH + 6 + max(width_of(key.label) for key in keys)
        spare = self.right - self.left - labels - sum(widths)
        gap = min(36, max(0, spare / len(widths)))
        x = self.left + labels + min(0, spare)
        room = x - self.left - _SWATCH - 6
        for width, (name, cells) in zip(widths, columns.items(), strict=True):
            x += gap + width
            for row, cell in enumerate((name, *cells)):
                at = (x, self.y + (row + 0.5) * _LINE + 3 * bool(row))
                self.text("ink" if row else "muted", cell, at, "end")
        self.line("grid", (self.left, self.y + _LINE + 1), (x, self.y + _LINE + 1))
        self.y += _LINE + 3
        for key in keys:
            self._key(key, shortened(key.label, room + 0.01), self.left)
            self.y += _LINE
        self.y += 4

    def _key(self, key: Key, label: str, x: float) -> None:
        y = self.y + _LINE / 2
        if key.on_a_line or not key.shape:
            self.line(key.look, (x, y), (x + _SWATCH, y))
        if key.shape:
            self.marks(key.look, key.shape, [(x + _SWATCH / 2, y)])
        self.text("ink", label, (x + _SWATCH + 6, y))

    def finish(self) -> bytes:
        height = str(round(self.y + self.left))
        self._paper.set("height", height)
        size = {"width": str(self.width), "height": height}
        self.root.attrib |= {"viewBox": f"0 0 {self.width} {height}", **size}
        return tostring(self.root, encoding="unicode").encode()


def _as_xml(text: str) -> str:
    return _NOT_XML.sub("\ufffd", text)
