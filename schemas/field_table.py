"""The one table of the fields of a job and of an order.

Validation, the OpenAPI document, rounding, the choice of a search, and the columns of files and
exports are all derived from it.
"""

from collections.abc import Mapping, Sequence
from enum import Enum, auto
from functools import partial
from typing import Any

from marshmallow import fields
from msgspec import Struct

from schemas.currencies import Currency
from schemas.fields import (
    Choice,
    Day,
    ForeignId,
    Id,
    Millionths,
    Seconds,
    Several,
    Text,
    Time,
)
from schemas.limits import (
    HORIZON,
    MOST_INSTALMENTS,
    MOST_LISTED,
    MOST_MACHINES,
    MOST_OPERATIONS,
    MOST_RATE,
)
from schemas.numbers import UNIT
from schemas.order import Anchor, CashEvent, DurationUnit, Instalment, Job, Overdue, Policy
from schemas.part_schemas import CalendarSchema, CashEventSchema, InstalmentSchema, LatePayersSchema
from schemas.records import Records
from schemas.shop.parts import Machine, Operation
from schemas.shop.schemas import MachineSchema, OperationSchema, SetupSchema, setup_row
from schemas.validation import StrictSchema


class Measure(Enum):
    """What a field's value is, for the code that rounds, converts or formats it."""

    TEXT = auto()
    IDS = auto()
    MONEY = auto()
    DAYS = auto()
    TIME = auto()  # Days from the start, or a date.
    INSTALMENTS = auto()
    FLAG = auto()
    OTHER = auto()


class Field(Struct, frozen=True):
    """One field of a request.

    A *term* changes which plan is best, so only a search that honours it may be used. That is the
    default, so that a new field cannot be ignored by mistake.
    """

    name: str
    reader: fields.Field[Any]
    measure: Measure
    meaning: str
    is_term: bool = True
    zero_counts: bool = False  # If not, a term of 0 is the same as none.


def schema_of(name: str, table: tuple[Field, ...]) -> type[StrictSchema]:
    """Makes the marshmallow schema that reads a table's fields."""
    for field in table:
        field.reader.metadata = {"description": field.meaning}
    return type(name, (StrictSchema,), {field.name: field.reader for field in table})


def names(table: tuple[Field, ...], *measures: Measure) -> tuple[str, ...]:
    """Lists a table's fields of these measures, or all of them."""
    return tuple(field.name for field in table if not measures or field.measure in measures)


def _instalments(noun: str, on: Anchor) -> Records[Instalment]:
    return Records(InstalmentSchema(), partial(Instalment, on=on), noun, most=MOST_INSTALMENTS)


def _of_an_operation(name: str, measure: Measure) -> Field:
    reader = OperationSchema().fields[name]
    meaning = reader.metadata["description"]
    return Field(name, reader, measure, meaning, zero_counts=name in ("start", "machines"))


JOB_FIELDS = (
    Field("id", Id(required=True), Measure.TEXT, "Unique within its order.", is_term=False),
    Field("name", Text(), Measure.TEXT, "Comes back untouched.", is_term=False),
    Field(
        "duration",
        Millionths(least=1),
        Measure.DAYS,
        "In the order's duration_unit. A job has this or operations.",
        is_term=False,
    ),
    Field(
        "cost",
        Millionths(least=0),
        Measure.MONEY,
        "Paid evenly while the job runs, apart from any purchases. Optional with operations.",
        is_term=False,
    ),
    Field(
        "price",
        Millionths(least=0, required=True),
        Measure.MONEY,
        "Received when the job ends, unless its payment terms say otherwise.",
        is_term=False,
    ),
    Field(
        "due",
        Time(),
        Measure.TIME,
        "When the job must end. A date means the end of that day.",
        zero_counts=True,
    ),
    Field(
        "late_fee",
        Millionths(least=0),
        Measure.MONEY,
        "For each day late. It makes due soft.",
        zero_counts=True,
    ),
    Field("release", Time(), Measure.TIME, "When the job may start at the earliest."),
    Field(
        "after",
        Several(Id(), most=MOST_LISTED),
        Measure.IDS,
        "Ids of the jobs that must end before this one starts.",
    ),
    Field(
        "upfront_cost",
        Millionths(least=0),
        Measure.MONEY,
        "The part of the cost that is paid at the start.",
    ),
    Field(
        "deposit",
        Millionths(least=0),
        Measure.MONEY,
        "The part of the price that arrives at the start.",
    ),
    Field(
        "payment_delay",
        Millionths(least=0, most=HORIZON),
        Measure.DAYS,
        "Calendar days from the job's end to its last payment.",
    ),
    Field(
        "payments",
        _instalments("payment", Anchor.END),
        Measure.INSTALMENTS,
        "The price in instalments, in place of deposit and payment_delay.",
    ),
    Field(
        "purchases",
        _instalments("purchase", Anchor.START),
        Measure.INSTALMENTS,
        "The parts of the cost that are paid in lumps, in place of upfront_cost.",
    ),
    Field("customer", Id(), Measure.TEXT, "Who pays the price.", is_term=False),
    Field("external_id", ForeignId(), Measure.TEXT, "Comes back untouched.", is_term=False),
    Field(
        "operations",
        Records(OperationSchema(), Operation, "operation", most=MOST_OPERATIONS, least=1),
        Measure.OTHER,
        "Its routing, in order. Needs the order's machines.",
    ),
    _of_an_operation("machines", Measure.IDS),
    _of_an_operation("durations", Measure.OTHER),
    _of_an_operation("costs", Measure.OTHER),
    _of_an_operation("wait_after", Measure.DAYS),
    _of_an_operation("family", Measure.TEXT),
    _of_an_operation("machine", Measure.TEXT),
    _of_an_operation("start", Measure.TIME),
    _of_an_operation("fixed", Measure.FLAG),
)
# What a job may have only if it is one operation itself. Its family serves any job's operations.
OPERATION_FIELDS = ("machines", "durations", "costs", "wait_after", "machine", "start", "fixed")


class JobSchema(schema_of("JobFields", JOB_FIELDS)):  # type: ignore[misc]
    """The fields of a job."""

    def lacking(self, given: Mapping[str, Any]) -> Sequence[str]:
        if "operations" in given or ("duration" in given and "cost" in given):
            return ()
        return [name for name in ("duration", "cost") if name not in given]


def _setting(name: str, reader: fields.Field[Any], meaning: str) -> Field:
    """A field of an order that every search honours, or that none needs to know."""
    return Field(name, reader, Measure.OTHER, meaning, is_term=False)


ORDER_FIELDS = (
    _setting("reference", Id(), "The order's name."),
    _setting("subsidiary", Id(), "The plant that the work belongs to."),
    _setting("opening_cash", Millionths(), "Cash at the start."),
    _setting("cash_floor", Millionths(), "The lowest cash allowed. Excludes floor_tolerance."),
    _setting(
        "floor_tolerance", Millionths(least=0), "Puts the floor this share below the best minimum."
    ),
    _setting("policy", Choice(Policy), "What to aim for, or the rule to apply."),
    _setting(
        "annual_rate",
        Millionths(least=0, most=MOST_RATE),
        "The cost of money: 0.12 is 12% a year. It makes max_value the default policy.",
    ),
    _setting("currency", Currency(), "Of all its amounts. In a batch, the group's by default."),
    _setting("time_limit", Seconds(), "Seconds of search; 10 by default."),
    _setting("start_date", Day(), "The day whose start is time 0."),
    _setting("duration_unit", Choice(DurationUnit), "The unit of each duration."),
    _setting(
        "hours_per_day",
        Millionths(least=1, most=24 * UNIT),
        "Converts hours and minutes; 8 by default.",
    ),
    Field(
        "calendar",
        fields.Nested(CalendarSchema),
        Measure.OTHER,
        "The working days. Needs start_date.",
    ),
    Field(
        "pinned",
        Several(Id(), most=MOST_LISTED),
        Measure.IDS,
        "Ids of the jobs that run first, in this order.",
    ),
    Field(
        "cash_events",
        Records(CashEventSchema(), CashEvent, "cash event", most=MOST_LISTED),
        Measure.OTHER,
        "Payroll, rent or loans. Money out is negative.",
    ),
    Field(
        "overdue",
        Choice(Overdue),
        Measure.OTHER,
        "With accept, a hard date that cannot be met moves, and overdue money out is still owed.",
        is_term=False,  # It acts only through due dates and cash events.
    ),
    Field(
        "due_buffer",
        Millionths(least=0, most=HORIZON),
        Measure.DAYS,
        "Days by which each hard date is brought forward, as far as it can be.",
        is_term=False,
    ),
    Field(
        "late_payers",
        fields.Nested(LatePayersSchema),
        Measure.OTHER,
        "The floor must hold even if any count customers pay so many days late.",
    ),
    Field(
        "machines",
        Records(MachineSchema(), Machine, "machine", most=MOST_MACHINES, least=1),
        Measure.OTHER,
        "With these, the order is a shop: its plan gives each operation a machine and a start.",
    ),
    Field(
        "setups",
        Records(SetupSchema(), setup_row, "set-up row", most=MOST_LISTED),
        Measure.OTHER,
        "What it takes to change a machine from one family to another.",
    ),
    Field(
        "finish_by",
        Time(),
        Measure.TIME,
        "When every job of a shop must end. By default, a quarter later than as given.",
        zero_counts=True,
    ),
    _setting("jobs", Records(JobSchema(), Job, "job", least=1, required=True), "The work to plan."),
)

TERMS = frozenset(field.name for field in (*JOB_FIELDS, *ORDER_FIELDS) if field.is_term)
