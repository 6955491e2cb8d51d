"""A stored plan beside the order as given, so that no gain is shown without its price."""

from msgspec import Struct

from schemas.numbers import Exact
from schemas.order import Order
from schemas.results import Document
from schemas.schedule import Plan
from worker.solver.evaluator import plan_as_given, score
from worker.solver.placing import stored_placements


class Gains(Struct, frozen=True):
    """Both plans, exactly."""

    plan: Plan
    given: Plan

    @property
    def has_value(self) -> bool:
        return self.plan.annual_rate is not None

    @property
    def has_dates(self) -> bool:
        """Tells whether fees and late jobs are worth a word."""
        return any(each.job.due is not None for each in self.plan.jobs)

    def of(self, figure: str) -> Exact:
        """The plan's figure of this name, less that of the order as given."""
        return self.plan.gain(figure, self.given)


def gains_of(order: Order, schedule: Document) -> Gains:
    return Gains(score(order, stored_placements(order, schedule)), plan_as_given(order))
