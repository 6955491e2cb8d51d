"""Figures, dates and policies as a chart spells them."""

from datetime import date
from decimal import Decimal

from schemas.order import Order, Policy
from schemas.results import Document
from schemas.schedule import Status

Figure = str | int | Decimal

POLICIES = {
    Policy.MAX_AVERAGE: "Highest average",
    Policy.MAX_MINIMUM: "Highest minimum",
    Policy.MAX_VALUE: "Highest value",
    Policy.MPRF: "Profit ratio",
    Policy.LCF_MPF: "Cheapest first",
    Policy.GREEDY: "Greedy",
    Policy.SPT: "Shortest first",
    Policy.EDD: "Earliest due",
    Policy.AS_GIVEN: "As given",
}
STATUSES = {
    Status.OPTIMAL: "proved best",
    Status.FEASIBLE: "breaks nothing",
    Status.VIOLATED: "breaks a constraint",
    Status.INFEASIBLE: "the closest plan, as none keeps every constraint",
    Status.UNKNOWN: "the closest plan found before time ran out",
}
BREAKS = "†"
BREAKS_NOTE = f"{BREAKS} Breaks a constraint."
LARGE_UNITS = ((12, " tn"), (9, " bn"), (6, " m"))  # Each with its power of ten.


def grouped(number: Decimal, places: int) -> str:
    return f"{number:z,.{places}f}".replace("-", "−")


def in_full(figure: Figure) -> str:
    """To the cent, and finer only where that would show nothing."""
    number = Decimal(figure)
    if number == number.to_integral_value():
        return grouped(number, 0)
    return grouped(number, 2) if abs(number) >= Decimal("0.01") else grouped(number, 6).rstrip("0")


def money(figure: Figure) -> str:
    """Short enough for a phone at any size."""
    number = Decimal(figure)
    if number.adjusted() >= 18:
        return f"{number:.3g}".replace("-", "−")
    for power, unit in LARGE_UNITS[:2]:
        if number.adjusted() >= power:
            in_unit = number.scaleb(-power)
            return grouped(in_unit, max(0, 3 - in_unit.adjusted())) + unit
    return grouped(number, 0) if number.adjusted() >= 4 else in_full(number)


def money_columns(columns: dict[str, list[str]]) -> dict[str, list[str]]:
    """All to the same decimals, where their size allows."""
    numbers = [Decimal(figure) for figures in columns.values() for figure in figures]
    largest = max(map(abs, numbers))
    places = 2 if largest < 10_000 and any(number % 1 for number in numbers) else 0

    def written(figure: str) -> str:
        return grouped(Decimal(figure), places) if 1 <= largest < 10**9 else money(figure)

    return {name: list(map(written, figures)) for name, figures in columns.items()}


def signed(figure: Figure) -> str:
    return "+" * (Decimal(figure) > 0) + money(figure)


def days(figure: Figure) -> str:
    text = in_full(figure)
    return text.rstrip("0").rstrip(".") if "." in text else text


def day_name(day: date | str) -> str:
    day = date.fromisoformat(day) if isinstance(day, str) else day
    return f"{day.day} {day:%b} {day.year}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def when(time: Figure, day: str | None) -> str:
    """Names an instant by its date, if it has one."""
    return f"on {day_name(day)}" if day else f"at day {days(time)}"


def lowest(result: Document) -> str:
    at = when(result["minimum_at"], result.get("minimum_date"))
    return f"{money(result['minimum_cash'])} {at}"


def titled(title: str, order: Order) -> str:
    return " · ".join(filter(None, (title, order.subsidiary, order.reference)))
