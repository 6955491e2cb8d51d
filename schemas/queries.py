"""The query parameters of each route."""

from typing import Any

from schemas.fields import Choice, Count, Id, JsonSchema, Seconds, Strict, Text
from schemas.limits import NARROWEST_CHART, WIDEST_CHART
from schemas.run import Kind, State
from schemas.schedule import Status
from schemas.validation import StrictSchema


class NoQuery(StrictSchema):
    pass


class WaitQuery(StrictSchema):
    wait = Seconds(allow_zero=True, most=60, load_default=0)


class SubmissionQuery(WaitQuery):
    callback_url = Text()


class ItemQuery(StrictSchema):
    item = Count(0, 10**9)


class ChartQuery(ItemQuery):
    width = Count(NARROWEST_CHART, WIDEST_CHART, load_default=960)


class Cursor(Count):
    def __init__(self) -> None:
        super().__init__(0, 10**18, load_default=None)
        self.wanted = "the next_cursor of the page before"

    def json_schema(self) -> JsonSchema:
        return {"type": "string"}


class PageQuery(StrictSchema):
    cursor = Cursor()
    limit = Count(1, 1000, load_default=100)


class RunsQuery(PageQuery):
    kind = Choice(Kind)
    state = Choice(State)
    subsidiary = Id()


class PlanQuery(PageQuery):
    state = Choice(State)
    status = Choice(Status)


class ItemsQuery(PlanQuery):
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
    cursor = NameCursor(load_default="")  # type: ignore[assignment]


class BookPath(StrictSchema):
    subsidiary = Id()
