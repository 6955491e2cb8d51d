"""A shop's view of time alone, with which `finish_by` is kept and the hard dates are settled."""

from collections.abc import Iterable, Mapping
from math import inf

from schemas.numbers import Exact
from schemas.schedule import DateClash
from schemas.validation import named, quoted
from worker.solver.native.records import Array
from worker.solver.shop.annealer import Annealer, Rated
from worker.solver.shop.kernel.enumeration import ANY
from worker.solver.shop.lagrangian import SMALL, ShopLagrangian
from worker.solver.shop.model import ShopModel
from worker.solver.shop.overloads import Overload, overload
from worker.solver.stop import Budget

MOST_OPERATIONS_TO_TRY_ALL = SMALL
_STEPS_FOR_AN_OPERATION = 100


class ShopDeadlines:
    """The deadlines settled so far, and the plan that comes closest to meeting them."""

    def __init__(self, model: ShopModel, annealer: Annealer, plans: Iterable[Array]) -> None:
        """It starts from whichever of these plans is least late."""
        self._model, self._annealer, self._plans = model, annealer, list(plans)
        self.ticks = model.final_deadlines.copy()
        self.closest = min(map(annealer.rate, self._plans), key=lambda each: each.late)
        self.overload: Overload | None = None  # The latest that was found.

    def tick_by(self, job_id: str, time: Exact) -> int:
        """The latest step at which a job's last operation may end, to be done by this time."""
        model, index = self._model, self._model.indices[job_id]
        return (
            min(model.deadline_for(model.jobs[index], time), int(model.final_deadlines[index]))
            // model.step
        )

    def time_of(self, job_id: str, tick: int) -> Exact:
        """The time at which a job is done if its last operation ends at this step."""
        model = self._model
        return model.end_of(model.jobs[model.indices[job_id]], tick * model.step)

    def end(self, job_id: str) -> int:
        """The step at which a job's last operation ends in the plan at hand."""
        shop = self._model.shop
        mode, start = self.closest.plan[shop.jobs["last"][self._model.indices[job_id]]]
        return int(start + shop.modes["duration"][mode]) // self._model.step

    def impose(self, job_id: str, tick: int) -> None:
        """Sets a deadline that the plan at hand meets."""
        self.ticks[self._model.indices[job_id]] = tick * self._model.step

    def try_with(self, deadlines: Mapping[str, int], budget: Budget, turns: int = 1) -> bool | None:
        """Looks for a plan that also meets these, and keeps it. None if that stays open."""
        found = self._meet(self.ticks, deadlines, turns, budget)
        if isinstance(found, Rated):
            self.closest = found
            return True
        return found

    def clash(self, deadlines: Mapping[str, int], budget: Budget) -> bool:
        """Tells whether it is proved that these, on their own, cannot all be met."""
        return self._meet(self._model.final_deadlines, deadlines, 1, budget) is False

    def explained(self, clash: DateClash | None) -> DateClash | None:
        """Names the machines of a clash of due dates, if an overload proves it."""
        model = self._model
        if clash is None:
            return None
        dues = {
            key: self.tick_by(key, model.jobs[model.indices[key]].due or 0) for key in clash.jobs
        }
        self._set(model.final_deadlines, dues)
        found = overload(model.shop)
        if not found or not found.machines:
            return clash
        machines = [model.order.machines[position].id for position in found.machines]
        return DateClash(
            f"There is too much work on {_listed(machines)}. {clash.detail}", clash.jobs, machines
        )

    def why_not_finished(self) -> DateClash:
        """Says why no plan keeps `finish_by` and the fixed operations."""
        model, found = self._model, self.overload
        has_fixed = bool((model.shop.operations["fixed"] >= 0).any())
        remedy = "Send a later finish_by" + ", or free a fixed operation" * has_fixed
        if found is None:
            what = "keeps the fixed operations, with room for set-ups, and " * has_fixed
            detail = f"No plan {what}ends all the jobs in time. {remedy}."
            return DateClash(detail, [job.id for job in model.jobs])
        jobs = [model.jobs[index].id for index in found.jobs]
        machines = [model.order.machines[position].id for position in found.machines]
        if not machines:
            return DateClash(
                f"The routing of {named(jobs)} does not fit in time, even alone. {remedy}.", jobs
            )
        detail = (
            f"There is more work on {_listed(machines)} than fits in time: that of {named(jobs)}."
        )
        return DateClash(f"{detail} {remedy}, or add a machine.", jobs, machines)

    def _set(self, ticks: Array, more: Mapping[str, int]) -> None:
        ticks, model = ticks.copy(), self._model
        for job_id, tick in more.items():
            ticks[model.indices[job_id]] = tick * model.step
        model.set_deadlines(ticks)

    def _meet(
        self, ticks: Array, more: Mapping[str, int], turns: int, budget: Budget
    ) -> Rated | bool | None:
        model, annealer, count = self._model, self._annealer, len(self._model.shop.operations)
        self._set(ticks, more)
        if found := overload(model.shop):
            self.overload = found
            return False
        starts = map(annealer.rate, (self.closest.plan, *self._plans[:1]))
        rated = min(starts, key=lambda each: each.late)
        for turn in range(turns):
            if rated.late and not budget():
                steps = _STEPS_FOR_AN_OPERATION * min(count, 300) * 4**turn
                rated = annealer.mend(rated.plan, -inf, steps, budget)
        if not rated.late:
            return rated
        if count > MOST_OPERATIONS_TO_TRY_ALL or budget():
            return None
        relaxation = ShopLagrangian(model.shop, int(model.shop.operations["latest_end"].max()))
        if not relaxation.is_exact:
            return None
        share = budget.share(0.5 if count <= 12 else 0.03)
        plan, is_complete = relaxation.try_every_plan(annealer.draft, ANY, -inf, -1e300, 0, share)
        return annealer.rate(plan) if plan is not None else False if is_complete else None


def _listed(machines: list[str]) -> str:
    return ", ".join(map(quoted, machines[:10])) + ", …" * (len(machines) > 10)
