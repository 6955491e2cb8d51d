"""The query parameters of each route."""

from typing import Any

from schemas.fields import Choice, Count, Flag, Id, JsonSchema, Seconds, Strict, Text
from schemas.limits import NARROWEST_CHART, WIDEST_CHART
from schemas.run import Kind, State
from schemas.schedule import Status
from schemas.validation import StrictSchema


class NoQuery(StrictSchema):
    """For a route that takes no parameters."""

    pass


class WaitQuery(StrictSchema):
    """How long to wait for a run to end."""

    wait = Seconds(allow_zero=True, most=60, load_default=0)


class SubmissionQuery(WaitQuery):
    """How to learn of a new run's end."""

    callback_url = Text()


class QueryFlag(Flag):
    """True or false, as a query spells them."""

    def read(self, value: Any) -> bool:
        return super().read({"true": True, "false": False}.get(value, value))


class OrderSubmissionQuery(SubmissionQuery):
    """How to learn of the end of one order's run, and whether to list it."""

    what_if = QueryFlag(load_default=False)


class ItemQuery(StrictSchema):
    """Picks one order of a batch."""

    item = Count(0, 10**9)


class WidthQuery(StrictSchema):
    """The width of a chart."""

    width = Count(NARROWEST_CHART, WIDEST_CHART, load_default=960)


class ChartQuery(ItemQuery, WidthQuery):
    """The width of a run's chart, and the part of a batch to draw."""

    subsidiary = Id()


class Cursor(Count):
    """A place in a list."""

    def __init__(self) -> None:
        super().__init__(0, 10**18, load_default=None)
        self.wanted = "the next_cursor of the page before"

    def json_schema(self) -> JsonSchema:
        return {"type": "string"}


class PageQuery(StrictSchema):
    """Picks a page of a list."""

    cursor = Cursor()
    limit = Count(1, 1000, load_default=100)


class RunsQuery(PageQuery):
    """Filters the list of runs."""

    kind = Choice(Kind)
    state = Choice(State)
    subsidiary = Id()


class PlanQuery(PageQuery):
    """Filters a subsidiary's plans."""

    state = Choice(State)
    status = Choice(Status)


class BookPlanQuery(PlanQuery, WaitQuery):
    """Filters a subsidiary's plans, and says how long to wait for them."""


class ItemsQuery(PlanQuery):
    """Filters a batch's items."""

    subsidiary = Id()


class NameCursor(Strict[str]):
    """A name in hexadecimal, which is safe in any URL."""

    wanted = Cursor().wanted

    def read(self, value: Any) -> str:
        try:
            return bytes.fromhex(value).decode()
        except ValueError:
            raise self.make_error("invalid") from None


class BooksQuery(PageQuery):
    """Picks a page of order books."""

    cursor = NameCursor(load_default="")  # type: ignore[assignment]


class BookPath(StrictSchema):
    """The name in an order book's address."""

    subsidiary = Id()
