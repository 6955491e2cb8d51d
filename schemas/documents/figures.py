"""How a document spells an amount and a time."""

from decimal import Decimal
from math import ceil, floor
from typing import TYPE_CHECKING, Annotated

from msgspec import Meta

from schemas.numbers import Exact, amount_text

Amount = Annotated[str, Meta(pattern=r"^-?[0-9]+(\.[0-9]{0,5}[1-9])?$", examples=["-4.25"])]

if TYPE_CHECKING:
    Number = int | float | Decimal  # Whichever JSON writes with exactly the right digits.
else:
    Number = float
Days = Number


def minimum_text(cash: Exact) -> str:
    """Writes a lowest cash, rounded down so that it can be sent back as a floor."""
    return amount_text(floor(cash))


def shortfall_text(cash: Exact) -> str:
    """Writes missing cash, rounded up so that adding it is enough."""
    return amount_text(ceil(cash))
