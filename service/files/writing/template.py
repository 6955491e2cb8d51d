"""The empty workbook that a planner fills in."""

import io
from functools import cache

import xlsxwriter

from schemas.field_table import JOB_FIELDS, ORDER_FIELDS
from service.files.reading.documents.side_sheets import LAYOUTS

_JOB_COLUMNS = {
    "id": "Its own for each job. In a shop, repeat it in the row of each operation.",
    "name": "",
    "customer": "",
    "duration": "Working days, or with a unit: 4 hours, 90 min. In a shop, the operation's.",
    "cost": "The whole job's, paid evenly while it runs. In a shop, the operation's.",
    "price": "The whole job's. In a shop, give it in the job's first row.",
    "due": "",
    "late_fee": "",
    "release": "",
    "after": "",
    "payment_terms": "Such as: Net 30. 30% now, balance 60 days. End of following month.",
    "supplier_terms": "When the cost is paid, from the job's start. Such as: Net 45.",
    "operation": "Only in a shop: the operation's name. Rows go in the order of the routing.",
    "machine": "Only in a shop: where the operation runs.",
    "machines": "Only in a shop: all that may run it, with commas between them.",
    "job_cost": "Only in a shop: materials and all else on top of the operations' costs.",
    "family": "",
    "wait_after": "",
}
_SETTINGS = {
    **dict.fromkeys(("start_date", "opening_cash", "cash_floor", "annual_rate", "currency"), ""),
    "workdays": "Such as: mon, tue, wed, thu, fri. If empty, every day.",
    "holidays": "Dates, with commas between them.",
    **dict.fromkeys(("hours_per_day", "overdue", "due_buffer", "finish_by", "pinned"), ""),
    "late_payers_count": "The floor must hold even if so many customers pay late,",
    "late_payers_days": "by so many days.",
}
_SHEETS = {
    "Jobs": "A row for each job: id, duration, cost and price at least. In a shop, one for each "
    "operation.",
    "Settings": "The order's own fields. Dates need a start_date.",
    "Machines": "Only for a shop whose machines differ, or that has some without work.",
    "Downtime": "When a machine cannot run. A date in the column to means the end of that day.",
    "Set-ups": "What it takes to change a machine from one family to another.",
    "Cash events": "Payroll, rent, loans and open invoices. Money out is negative.",
}
_TEXT_COLUMNS = ("id", "after", "machine", "machines", "family")  # So that zeros in front stay.
_WIDTH = 16


@cache
def template_workbook() -> bytes:
    """Writes it. It has no example rows, since a forgotten one would be planned."""
    meanings = {field.name: field.meaning for field in (*ORDER_FIELDS, *JOB_FIELDS)}
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True, "bottom": 1})
        text = book.add_format({"num_format": "@"})

        def add_sheet(name: str, headers: list[str]) -> xlsxwriter.worksheet.Worksheet:
            sheet = book.add_worksheet(name)
            for column, header in enumerate(headers):
                sheet.set_column(column, column, _WIDTH, text if header in _TEXT_COLUMNS else None)
            sheet.write_row(0, 0, headers, bold)
            sheet.freeze_panes(1, 0)
            return sheet

        add_sheet("Jobs", list(_JOB_COLUMNS))
        settings = add_sheet("Settings", ["setting", "value", "meaning"])
        settings.set_column(0, 0, 20)
        for row, (name, meaning) in enumerate(_SETTINGS.items(), 1):
            settings.write_row(row, 0, [name, None, meaning or meanings[name]])
        for layout in LAYOUTS.values():
            add_sheet(layout.title, list(layout.columns))
        guide = add_sheet("Guide", ["sheet or column", "what it holds"])
        columns = {name: meaning or meanings[name] for name, meaning in _JOB_COLUMNS.items()}
        for row, entry in enumerate((_SHEETS | columns).items(), 1):
            guide.write_row(row, 0, entry)
    return content.getvalue()
