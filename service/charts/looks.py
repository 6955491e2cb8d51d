"""The light theme, by class.

A class has its colour in either `fill` or `stroke`, never both, so a stylesheet recolours it with
one declaration. Looks are attributes, since a strict Content-Security-Policy blocks inline styles.
"""

_BLUE, _RED, _INK, _GREY = "#1f5fa8", "#b42318", "#1c2430", "#5b6675"
_SERIES = (
    (_BLUE, 2.5, ""),
    ("#1b7f6b", 1, "9 3"),
    ("#b8650f", 1, "5 3"),
    ("#7a4fb0", 1, "8 3 2 3"),
    ("#b0397a", 1, "2 2"),
    ("#66751a", 1, "12 3 4 3"),
    ("#1487a8", 1, "6 2 1 2 1 2"),
    ("#7d8794", 1.5, ""),
    (_INK, 2.5, ""),
)


def _line(colour: str, width: float, dashes: str = "") -> dict[str, str]:
    look = {"fill": "none", "stroke": colour, "stroke-width": str(width)}
    return look | {"stroke-dasharray": dashes} if dashes else look


LOOKS: dict[str, dict[str, str]] = {
    "paper": {"fill": "#ffffff"},
    "ink": {"fill": _INK},
    "muted": {"fill": _GREY},
    "bar": {"fill": "#3d74b4"},
    "bar-2": {"fill": "#27558c"},
    "bar-3": {"fill": "#34768a"},
    "on-bar": {"fill": "#ffffff"},
    "setup": {"fill": "#d9a441"},
    "down": {"fill": "#8a94a3", "fill-opacity": "0.35"},
    "unbooked": {"fill": "#8a94a3", "fill-opacity": "0.12"},
    "late": {"fill": _RED},
    "area": {"fill": _BLUE, "fill-opacity": "0.08"},
    "point": {"fill": _BLUE},
    "hit": {"fill": _BLUE, "fill-opacity": "0"},
    "grid": _line("#e6eaef", 1),
    "axis": _line("#a3acb9", 1),
    "cash": _line(_BLUE, 2),
    "given": _line("#b4bcc8", 1.25),
    "lows": _line("#b8650f", 1),
    "floor": _line(_RED, 1.25, "7 4"),
    "average": _line("#1b7f6b", 1.5, "2 3"),
    "low": _line(_INK, 1.75),
    "due": _line(_INK, 1.25),
    "work-ends": _line("#7d8794", 1.5, "3 3"),
    "rule": _line("#b8650f", 1.75),
    **{f"series-{number}": _line(*look) for number, look in enumerate(_SERIES, 1)},
    # Groups, which have no colour of their own.
    "job": {},
    "choice": {},
}
