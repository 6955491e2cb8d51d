"""The schemas of a shop's machines, operations and set-ups."""

from typing import Any

from schemas.fields import Flag, ForeignId, Id, Millionths, NumbersBy, Several, Text, Time
from schemas.limits import HORIZON, MOST_LISTED, MOST_MACHINES
from schemas.numbers import UNIT
from schemas.part_schemas import about
from schemas.records import Records
from schemas.shop.parts import Downtime, Setup
from schemas.validation import StrictSchema


class OperationSchema(StrictSchema):
    """One step of a job's routing."""

    duration = Millionths(least=1, required=True, metadata=about("In the order's duration_unit."))
    cost = Millionths(least=0, metadata=about("Paid evenly while it runs; 0 by default."))
    machines = Several(
        Id(),
        most=MOST_MACHINES,
        metadata=about("Those that may run it; else its machine; else any."),
    )
    durations = NumbersBy(
        Id(), "machines' ids", Millionths(least=1), metadata=about("By machine, where they differ.")
    )
    costs = NumbersBy(
        Id(), "machines' ids", Millionths(least=0), metadata=about("By machine, where they differ.")
    )
    wait_after = Millionths(
        least=0, most=HORIZON, metadata=about("Calendar days before the job can go on, or ends.")
    )
    family = Id(metadata=about("What a machine must be set up for; by default its job's."))
    machine = Id(metadata=about("Where today's plan has it."))
    start = Time(metadata=about("When today's plan has it."))
    fixed = Flag(metadata=about("It stays there. Fixed at 0 means that it has begun."))
    name = Text()
    external_id = ForeignId(metadata=about("Comes back untouched."))


# `from` cannot be the name of an attribute.
DowntimeSchema = type(
    "DowntimeSchema",
    (StrictSchema,),
    {
        "from": Time(required=True),
        "to": Time(required=True, metadata=about("A date means the end of that day.")),
    },
)
SetupSchema = type(
    "SetupSchema",
    (StrictSchema,),
    {
        "machine": Id(metadata=about("Any, by default.")),
        "from": Id(metadata=about("The family that the machine is set up for; any, by default.")),
        "to": Id(required=True),
        "duration": Millionths(least=0, metadata=about("In the order's duration_unit.")),
        "cost": Millionths(least=0),
    },
)


def _downtime(**fields: Any) -> Downtime:
    return Downtime(fields["from"], fields["to"])


def setup_row(**fields: Any) -> Setup:
    """Makes a set-up of its loaded fields."""
    return Setup(source=fields.pop("from", None), **fields)


class MachineSchema(StrictSchema):
    """Runs one operation at a time."""

    id = Id(required=True)
    name = Text()
    hours_per_day = Millionths(least=1, most=24 * UNIT, metadata=about("Overrides the order's."))
    down = Records(DowntimeSchema(), _downtime, "downtime", most=MOST_LISTED)
    family = Id(metadata=about("What it is set up for now."))
