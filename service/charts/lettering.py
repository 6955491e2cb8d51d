"""Fits text to a width. The reader's font is unknown, so widths are those of a wide one."""

import unicodedata

SIZE = 12
_THIN, _NARROW, _WIDE = " .,:;'|!·ijlI", "()[]-/frt", "mwMW@%&—…"


def width_of(text: str, size: float = SIZE) -> float:
    return size * sum(map(_ems, text))


def _ems(character: str) -> float:
    if character in _THIN:
        return 0.33
    if character in _NARROW:
        return 0.42
    if character in _WIDE or unicodedata.east_asian_width(character) in "WF":
        return 1.05
    if character.isascii() and not character.isupper():
        return 0.64 if character.isdigit() else 0.62
    return 0.76


def shortened(text: str, room: float, size: float = SIZE) -> str:
    text = " ".join(text.split())
    if width_of(text, size) <= room:
        return text
    room -= width_of("…", size)
    kept = 0
    while (room := room - width_of(text[kept], size)) >= 0:
        kept += 1
    return text[:kept].rstrip() + "…"


def wrapped(text: str, room: float) -> list[str]:
    lines: list[str] = []
    for word in text.split():
        if lines and width_of(f"{lines[-1]} {word}") <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(shortened(word, room))
    return lines
