"""The parts of a shop. Amounts and times are in millionths."""

from collections.abc import Mapping

from msgspec import Struct

from schemas.numbers import UNIT, Exact, share_of


class Downtime(Struct, frozen=True):
    """A span of calendar time that no operation may overlap."""

    start: int
    end: int


class Machine(Struct, frozen=True):
    """Runs one operation at a time, to its end."""

    id: str
    name: str | None = None
    hours_per_day: int | None = None
    down: tuple[Downtime, ...] = ()
    family: str | None = None  # What it is set up for at the start.
    units_in_a_day: int = UNIT  # Of the unit in which the order states its durations.

    def days(self, duration: int) -> Exact:
        """Converts a duration as it was sent to working days on this machine."""
        return share_of(duration, UNIT, self.units_in_a_day)


class Operation(Struct, frozen=True, gc=False):
    """One step of a job's routing. Its durations are in the order's own unit."""

    duration: int
    cost: int = 0
    machines: tuple[str, ...] | None = None
    durations: Mapping[str, int] | None = None
    costs: Mapping[str, int] | None = None
    wait_after: int = 0
    family: str | None = None
    machine: str | None = None
    start: Exact | None = None
    fixed: bool = False
    name: str | None = None
    external_id: str | int | None = None
    eligible: tuple[int, ...] = ()  # The positions of the machines that may run it.

    @property
    def is_begun(self) -> bool:
        """Tells whether it is under way already, and so needs no set-up."""
        return self.fixed and self.start == 0

    def days_on(self, machine: Machine) -> Exact:
        """Its duration on a machine, in working days."""
        return machine.days(
            self.durations.get(machine.id, self.duration) if self.durations else self.duration
        )

    def cost_on(self, machine: Machine) -> int:
        """Its cost on a machine."""
        return self.costs.get(machine.id, self.cost) if self.costs else self.cost


class Setup(Struct, frozen=True):
    """What it takes to change a machine over to a family. None stands for any."""

    to: str
    duration: int = 0
    cost: int = 0
    machine: str | None = None
    source: str | None = None  # The family that it changes from.


Setups = Mapping[tuple[str | None, str | None, str], Setup]  # By machine, source and family.


def setup_between(
    rows: Setups, machine: Machine, source: str | None, to: str | None
) -> Setup | None:
    """Finds the row that applies to a change of family.

    One that names the machine beats one that does not, and then one that names the source.
    """
    if source is None or to is None or source == to:
        return None
    return (
        rows.get((machine.id, source, to))
        or rows.get((machine.id, None, to))
        or rows.get((None, source, to))
        or rows.get((None, None, to))
    )
