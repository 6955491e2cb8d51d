"""Groups a table's rows into orders, and writes each as its JSON document."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from schemas.problems import Notice, doubt, invalid
from schemas.validation import quoted
from service.files.reading.documents.cells import CellReader
from service.files.reading.documents.jobs import JobWriter
from service.files.reading.documents.routings import repeated_cost, rows_by_job, steps_of
from service.files.reading.layout.table import SourceTable
from service.files.reading.meaning.rows import ChosenRows
from service.files.reading.result import Place
from service.files.reading.words.texts import PLACEHOLDERS, split_list
from service.files.reading.words.vocabulary import GROUPING, ORDER_VALUES, key

Document = dict[str, Any]

_IS_NO_ONE_MACHINE = re.compile(r"[,;/]| or |^(?:tbd|tba|any|\W+)$", re.IGNORECASE).search


def group_rows(
    table: SourceTable,
    cells: Mapping[str, list[str]],
    positions: list[int],
    fields: Mapping[str, Any],
    *,
    many: bool,
) -> list[list[int]]:
    """The positions of each order's rows, in the order of first appearance."""
    grouping = [field for field in GROUPING if field in cells]
    if not many:
        for field in grouping:
            _refuse_several(table, field, cells[field], positions)
        return [positions]
    keys = [[text or str(fields.get(field, "")) for text in cells[field]] for field in grouping]
    if table.is_export and "index" in table.headers:  # A batch's orders need not have labels.
        keys.append(table.cells(table.headers.index("index")))
    if not keys:
        return [positions]
    groups: dict[tuple[str, ...], list[int]] = {}
    labels = list(zip(*keys, strict=True))
    for position in positions:
        groups.setdefault(labels[position], []).append(position)
    return list(groups.values())


def _refuse_several(table: SourceTable, field: str, texts: list[str], positions: list[int]) -> None:
    first = next((texts[position] for position in positions if texts[position]), "")
    for position in positions:
        if texts[position] not in ("", first):
            detail = (
                f"The file holds several orders: its {field} is both {quoted(first)} and "
                f"{quoted(texts[position])}. Send it as a batch, or send an empty column.{field} "
                "to run all its jobs on one line."
            )
            parameter = f"column.{field}"
            raise invalid(table.fault("several_orders", detail, field, position, parameter, ("",)))


def grouping_doubts(
    table: SourceTable, cells: Mapping[str, list[str]], positions: list[int], fields: Document
) -> Iterator[Notice]:
    """Points out the rows that were grouped apart, perhaps not as their author meant."""
    for field in (field for field in GROUPING if field in cells):
        blank = [position for position in positions if not cells[field][position]]
        if 0 < len(blank) < len(positions) and field not in fields:
            detail = (
                f"Rows without a {field}, the first being row {table.numbers[blank[0]]}, were "
                "grouped apart from the rest. Fill it in if they belong to the order above."
            )
            yield doubt("ungrouped_rows", detail)
        spellings: dict[str, str] = {}
        for label in dict.fromkeys(cells[field][position] for position in positions):
            if key(label) and (other := spellings.setdefault(key(label), label)) != label:
                detail = (
                    f"The {field} is {quoted(other)} in some rows and {quoted(label)} in others, "
                    "so they were grouped apart. Spell it one way if they belong together."
                )
                yield doubt("similar_labels", detail)
                break


class OrderWriter:
    """Writes the documents, and keeps where each part of them came from."""

    def __init__(self, cells: CellReader, chosen: ChosenRows, cost_is_named: bool) -> None:
        self._cells, self._chosen, self._cost_is_named = cells, chosen, cost_is_named
        self._jobs = JobWriter(cells, chosen)
        self.places: dict[str, Place] = {}  # By pointer, all but the jobs' own.
        self.job_rows: list[list[int]] = []

    @property
    def notices(self) -> list[Notice]:
        """What the jobs gave cause to say."""
        return list(self._jobs.notices.values())

    def own_fields(self, positions: list[int], pointer: str) -> Document:
        """Reads the columns that describe the whole order."""
        order: Document = {}
        for field in (*GROUPING, *ORDER_VALUES):
            if field in self._cells.texts:
                self._add_order_field(order, field, positions, pointer)
        return order

    def work(self, positions: list[int], pointer: str, has_machines: bool) -> Document:
        """Reads the jobs, and the machines that they name if the order has no list of them."""
        cells, numbers = self._cells, self._cells.table.numbers
        jobs = rows_by_job(cells, positions)
        for notice in repeated_cost(cells, jobs, self._cost_is_named):
            self._jobs.notices["repeated cost"] = notice
        machines = [] if has_machines else self._machines(positions)
        is_a_shop = has_machines or bool(machines)
        written = self._jobs.jobs(jobs, pointer, is_a_shop, needs_machines=bool(machines))
        self.job_rows.append([numbers[rows[0]] for rows in jobs])
        for index, rows in enumerate(jobs if is_a_shop else ()):
            steps = steps_of(cells, rows, self._chosen.done) if len(rows) > 1 else ()
            for step, position in enumerate(steps):
                self.places[f"{pointer}/jobs/{index}/operations/{step}"] = Place(numbers[position])
        if machines:
            detail = "The file names work centres, so it is a shop, with one machine for each."
            self._jobs.notices["shop"] = Notice("read_as", detail)
        return ({"machines": [{"id": each} for each in machines]} if machines else {}) | {
            "jobs": written
        }

    def _machines(self, positions: list[int]) -> list[str]:
        texts = self._cells.texts
        named = [texts["machine"][at] for at in positions] if "machine" in texts else []
        lists = (
            dict.fromkeys(texts["machines"][at] for at in positions) if "machines" in texts else ()
        )
        named += [machine for text in lists for machine in split_list(text)]
        machines = list(dict.fromkeys(filter(None, named)))
        if odd := next(filter(_IS_NO_ONE_MACHINE, machines), None):
            detail = f"{quoted(odd)} was read as one machine. List several in a column machines."
            self._jobs.notices["odd machine"] = doubt("similar_labels", detail)
        spellings: dict[str, str] = {}
        for machine in machines:
            if (other := spellings.setdefault(key(machine), machine)) != machine:
                detail = (
                    f"{quoted(other)} and {quoted(machine)} were read as two machines. "
                    "Spell it one way if they are one."
                )
                self._jobs.notices["similar machines"] = doubt("similar_labels", detail)
        return machines

    def _add_order_field(
        self, order: Document, field: str, positions: list[int], pointer: str
    ) -> None:
        cells, table, name = self._cells, self._cells.table, ORDER_VALUES.get(field, field)
        pointer, texts, values = f"{pointer}/{name}", cells.texts[field], cells.column(field)
        for position in positions:
            value = values[position] or None
            if value is None and texts[position].lower() in PLACEHOLDERS:
                continue
            if value is None:
                order[name] = cells.unread(field, position, pointer)
                self.places[pointer] = Place(table.numbers[position], table.header(field))
                return
            if name not in order:
                order[name] = str(value)
                self.places[pointer] = Place(table.numbers[position], table.header(field))
            elif order[name] != value:
                detail = (
                    f"{quoted(texts[position])} differs from this order's {field} in row "
                    f"{self.places[pointer].row}. Give one value, and repeat it or leave the other "
                    "rows blank."
                )
                raise invalid(table.fault("conflict", detail, field, position))
