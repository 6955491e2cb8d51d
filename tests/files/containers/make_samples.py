"""Writes the workbook `plant` as XLSX, XLS and ODS. It needs `soffice`."""

import subprocess
from datetime import datetime
from pathlib import Path

import xlsxwriter

FOLDER = Path(__file__).parent
FORMATS = ("xls", "ods")
COLUMNS = {
    "id": ("000000", 410),
    "duration": ('0.0 "h"', 16),
    "cost": ("#,##0.00 [$€-407];[Red]-#,##0.00 [$€-407]", 1250.5),
    "price": ('#,##0,"k"', 90_000),
    "share": ("0%", 0.3),
    "elapsed": ("[h]:mm", 1.5),
    "clock": ("h:mm", 0.0625),
    "minutes": ("0\\ \\m\\i\\n", 45),
    "day": ("dd.mm.yyyy", datetime(2027, 3, 19)),
    "moment": ("dd.mm.yyyy hh:mm", datetime(2027, 3, 19, 16)),
    "text": ("General", "Tür  车门"),
}

if __name__ == "__main__":
    with xlsxwriter.Workbook(FOLDER / "plant.xlsx") as book:
        book.add_worksheet("Machines").write_column(0, 0, ["machine", "Lathe"])
        jobs = book.add_worksheet("Jobs")
        jobs.write_row(1, 0, [*COLUMNS, "failed"])
        for column, (code, value) in enumerate(COLUMNS.values()):
            jobs.write(2, column, value, book.add_format({"num_format": code}))
        jobs.write_formula(2, len(COLUMNS), "=NA()", None, "#N/A")
        jobs.write_row(3, 0, ["B", 2, 2, 2])
        jobs.write_row(4, 0, ["C", 16, 3, 3])
        jobs.autofilter(1, 0, 4, len(COLUMNS))
        jobs.filter_column(1, "x > 2")
        jobs.set_row(3, options={"hidden": True})
        jobs.activate()
        old = book.add_worksheet("Old jobs")
        old.write_row(0, 0, ["id", "duration", "cost", "price"])
        old.write_row(1, 0, ["Z", 1, 1, 1])
        old.hide()
    for name in FORMATS:
        command = ["soffice", "--headless", "--convert-to", name, "plant.xlsx"]
        subprocess.run(command, cwd=FOLDER, check=True)
