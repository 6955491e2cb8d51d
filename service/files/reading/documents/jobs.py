"""Writes the jobs of one order as JSON documents."""

from collections.abc import Callable, Iterable
from typing import Any

from schemas.field_table import OPERATION_FIELDS
from schemas.problems import Notice, doubt, invalid
from schemas.validation import quoted
from service.files.reading.documents import routings
from service.files.reading.documents.cells import CellReader
from service.files.reading.documents.job_terms import (
    TermsConflictError,
    add_payments,
    add_purchases,
)
from service.files.reading.meaning.rows import ChosenRows
from service.files.reading.words.links import LinkError, predecessors
from service.files.reading.words.payment_terms import Terms, read_terms
from service.files.reading.words.texts import PLACEHOLDERS
from service.files.reading.words.vocabulary import IN_JSON, JOB_FIELDS, OWN_COST, REQUIRED

Document = dict[str, Any]

# The columns that may hold terms in words, and what adds them to a job.
_TERMS: dict[str, Callable[[Document, Terms], None]] = {
    **dict.fromkeys(("payment_delay", "payments", "payment_terms"), add_payments),
    **dict.fromkeys(("purchases", "supplier_terms"), add_purchases),
}
_MOST_LINKS = 1_000_000
_MAY_BE_ZERO_ELSEWHERE = ("price", "deposit", "upfront_cost", "late_fee", "payment_delay", OWN_COST)


class JobWriter:
    """Makes a job of each row, or of all the rows that are its operations."""

    def __init__(self, cells: CellReader, chosen: ChosenRows) -> None:
        self._cells, self._chosen = cells, chosen
        texts = cells.texts
        self._fields = [
            field
            for field in JOB_FIELDS
            if field in texts and field not in ("after", *OPERATION_FIELDS)
        ]
        self._columns = [(field, cells.column(field)) for field in self._fields]
        self._with_terms = [field for field in _TERMS if field in texts]
        self.notices: dict[str, Notice] = {}  # By kind, so that each is given once.

    def jobs(
        self, jobs: list[list[int]], pointer: str, is_a_shop: bool, needs_machines: bool
    ) -> list[Document]:
        """`needs_machines` means that a blank machine cannot stand for any."""
        written = []
        for index, rows in enumerate(jobs):
            at = f"{pointer}/jobs/{index}"
            if len(rows) == 1 and not (is_a_shop and self._is_routed(rows[0])):
                job = self._of_one_row(rows[0], at)
                if is_a_shop:
                    job |= routings.place_of(self._cells, rows[0], at, needs_machines)
            else:
                job = self._of_a_routing(rows, at, is_a_shop, needs_machines)
            if not is_a_shop:
                job.pop("family", None)
            for field in self._with_terms:
                self._add_terms(job, field, rows)
            written.append(job)
        if "after" in self._cells.texts:
            self._add_links(written, jobs)
        return written

    def _is_routed(self, position: int) -> bool:
        """A job that is one operation has no name for it, and its whole cost is its own."""
        given = {field for field, texts in self._cells.texts.items() if texts[position]}
        if OWN_COST in given and not routings.cost_is_the_jobs(self._cells):
            return True
        has_lumps = not given.isdisjoint(("purchases", "supplier_terms", "upfront_cost"))
        return not has_lumps and not given.isdisjoint(("operation", "operation_id"))

    def _of_one_row(self, position: int, pointer: str) -> Document:
        cells = self._cells
        job: Document = {} if "id" in cells.texts else {"id": str(cells.table.numbers[position])}
        for field, values in self._columns:
            if (value := values[position]) and field not in IN_JSON:
                job[field] = value
            elif not self._is_in_words(field, position):
                is_required = field in ("id", *REQUIRED)
                value = cells.value(field, position, f"{pointer}/{field}", is_required)
                job |= {} if value is None else {field: value}
        if OWN_COST in cells.texts and not routings.cost_is_the_jobs(cells) and "cost" in job:
            job["cost"] = self._sum([(field, position) for field in ("cost", OWN_COST)], pointer)
        return job

    def _of_a_routing(
        self, rows: list[int], pointer: str, is_a_shop: bool, needs_machines: bool
    ) -> Document:
        cells, texts = self._cells, self._cells.texts
        steps = routings.steps_of(cells, rows, self._chosen.done)
        job = {"id": texts["id"][rows[0]] if "id" in texts else str(cells.table.numbers[rows[0]])}
        job |= {
            field: value
            for field in self._fields
            if field not in ("id", "duration", "cost", "family")
            and (value := self._agreed(field, rows, f"{pointer}/{field}")) is not None
        }
        if "price" not in job:
            cells.missing("price", rows[0], f"{pointer}/price")
        own = self._own_cost(rows, steps, pointer)
        if own is None and (blank := [at for at in steps if not texts["cost"][at]]):
            row = cells.table.numbers[blank[0]]
            detail = f"An operation without a cost, as in row {row}, costs nothing. Enter it, or 0."
            self.notices.setdefault("blank cost", doubt("doubtful_amount", detail))
        if not is_a_shop:
            return job | self._summed(steps, own, pointer)
        operations = [
            routings.operation_of(cells, position, f"{pointer}/operations/{index}", needs_machines)
            for index, position in enumerate(steps)
        ]
        routed: Document = job | {"cost": own or "0", "operations": operations}
        families = [texts["family"][position] for position in steps] if "family" in texts else []
        if len(set(filter(None, families))) > 1:
            for operation, family in zip(operations, families, strict=True):
                operation |= {"family": family} if family and "family" not in operation else {}
        elif families:
            family = self._agreed("family", rows, f"{pointer}/family")
            routed |= {"family": family} if family else {}
        return routed

    def _own_cost(self, rows: list[int], steps: list[int], pointer: str) -> str | None:
        cells = self._cells
        own = self._agreed(OWN_COST, rows, f"{pointer}/cost") if OWN_COST in cells.texts else None
        if own is None and rows[0] not in steps and rows[0] not in self._chosen.done:
            own = routings.heading_cost(cells, rows[0], rows[1:])
        if own is None and not any(cells.texts["cost"][position] for position in rows):
            detail = "No row of this job has a cost. Enter 0 if that is meant."
            raise invalid(cells.table.fault("required", detail, "cost", rows[0]))
        return own

    def _summed(self, steps: list[int], own: str | None, pointer: str) -> Document:
        detail = "No column names a work centre, so each job's operations were summed into one."
        self.notices["summed"] = Notice("read_as", detail)
        cells = self._cells
        if blank := [position for position in steps if not cells.texts["duration"][position]]:
            cells.missing("duration", blank[0], f"{pointer}/duration")
            return {}
        of_steps = [] if routings.cost_is_the_jobs(cells) else steps
        return {
            "duration": self._sum([("duration", at) for at in steps], pointer),
            "cost": self._sum([("cost", at) for at in of_steps], pointer, own),
        }

    def _sum(self, places: list[tuple[str, int]], pointer: str, more: str | None = None) -> str:
        """If a cell is no number, its text stands for the sum."""
        values = [more]
        for field, position in places:
            name = "duration" if field == "duration" else "cost"
            value = self._cells.value(field, position, f"{pointer}/{name}")
            if value and not self._cells.column(field)[position]:
                return str(value)
            values.append(value)
        try:
            return routings.total(iter(values))
        except ArithmeticError:
            return str(more)

    def _agreed(self, field: str, rows: list[int], pointer: str) -> Any:
        """The one value that a job's rows give a field. Its name is that in its first row."""
        cells = self._cells
        given = [
            (position, value)
            for position in rows
            if not self._is_in_words(field, position)
            and (value := cells.value(field, position, pointer)) is not None
        ]
        if field in _MAY_BE_ZERO_ELSEWHERE:
            given = [each for each in given if each[1] != "0"] or given
        for position, value in () if field == "name" else given:
            if value != given[0][1]:
                raise self._disagreement(field, given[0][0], position)
        return given[0][1] if given else None

    def _disagreement(self, field: str, first: int, position: int) -> Exception:
        table, texts = self._cells.table, self._cells.texts[field]
        detail = (
            f"{quoted(texts[position])} differs from this job's {field} in row "
            f"{table.numbers[first]}. Give one value, and repeat it or leave the other rows blank. "
            "If the rows are two jobs, give each its own id."
        )
        return invalid(table.fault("conflict", detail, field, position))

    def _is_in_words(self, field: str, position: int) -> bool:
        if field not in _TERMS:
            return False
        text = self._cells.texts[field][position]
        if field == "payment_delay":
            return not self._cells.column(field)[position] and read_terms(text) is not None
        if field in IN_JSON:
            return read_terms(text) is not None
        return text.lower() not in PLACEHOLDERS and text.lower() != "false"

    def _add_terms(self, job: Document, field: str, rows: list[int]) -> None:
        table, texts = self._cells.table, self._cells.texts[field]
        if not (worded := [position for position in rows if self._is_in_words(field, position)]):
            return
        text, parameter = texts[worded[0]], f"column.{field}"
        if other := next((position for position in worded if texts[position] != text), None):
            raise self._disagreement(field, worded[0], other)
        if (terms := read_terms(text)) is None:
            detail = (
                f"The terms {quoted(text)} are not known. Write such as 'Net 30', '30% now, "
                f"balance 60 days' or 'End of next month', or send an empty {parameter}."
            )
            raise invalid(table.fault("invalid", detail, field, worded[0], parameter, ("",)))
        try:
            _TERMS[field](job, terms)
        except TermsConflictError:
            detail = (
                f"The terms {quoted(text)} differ from what this job's other cells say. "
                f"Correct one of them, or send an empty {parameter}."
            )
            raise invalid(
                table.fault("conflict", detail, field, worded[0], parameter, ("",))
            ) from None
        if terms.has_discount:
            detail = f"Terms such as {quoted(text)} count as paid in full, without the discount."
            self.notices.setdefault("discount", Notice("read_as", detail))
        if "purchases" in job and "operations" in job and job["cost"] == "0":
            detail = (
                f"{quoted(table.header(field))} has no effect on operations' costs. "
                f"Give what a job buys in a column {OWN_COST}."
            )
            self.notices["no purchases"] = doubt("doubtful_amount", detail)

    def _add_links(self, written: list[Document], jobs: list[list[int]]) -> None:
        """A link to a summary is one to its tasks, which also wait for all that it waits for."""
        table, texts, chosen = self._cells.table, self._cells.texts, self._chosen

        def ids_of(positions: Iterable[int]) -> list[str]:
            return [
                texts["id"][at] if "id" in texts else str(table.numbers[at]) for at in positions
            ]

        own = {job["id"]: [job["id"]] for job in written if "id" in job}
        meanings: dict[str, list[str]] = {job_id: [] for job_id in ids_of(chosen.closed)}
        above: dict[int, list[int]] = {}
        for summary, tasks in chosen.summaries.items():
            if tasks:
                meanings[ids_of([summary])[0]] = [each for each in ids_of(tasks) if each in own]
            for task in tasks if texts["after"][summary] else ():
                above.setdefault(task, []).append(summary)
        meanings |= own
        room = _MOST_LINKS
        for job, rows in zip(written, jobs, strict=True):
            after: list[str] = []
            for position in (*rows, *above.get(rows[0], ())):
                try:
                    links = predecessors(texts["after"][position], meanings)
                except LinkError as error:
                    raise invalid(table.fault("invalid", str(error), "after", position)) from None
                after += (each for link in links for each in meanings.get(link, [link]))
            if (room := room - len(after)) < 0:
                detail = (
                    "The links between summaries make too many. Link their last and first tasks."
                )
                raise invalid(table.fault("over_limit", detail, "after", rows[0]))
            if after:
                job["after"] = list(dict.fromkeys(after))
