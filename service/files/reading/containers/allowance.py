"""How many cells and how much text a workbook may unfold into.

Every format can say much in few bytes: a cell far outside the table, a row repeated a million
times, or one long string shown in every cell. Each is counted before it is laid out.
"""

from schemas.problems import ProblemError
from service.files.reading.refusals import too_large

TEXT_GROWTH = 4  # How many times the size limit the cells' texts may add up to.
_SPARE_CELLS = 4_000_000  # Empty cells allowed within the rectangles, beyond 3 per filled cell.
_BYTES_A_CELL = 16  # About the least that a cell takes in XLSX.
_MOST_SHEETS = 10_000


def too_much_text() -> ProblemError:
    return too_large("The workbook's cells repeat too much text. Delete the longest texts.")


class Allowance:
    """What is left of one workbook's limits. Each method refuses the file once it is spent."""

    def __init__(self, most_bytes: int) -> None:
        self._most_cells = most_bytes // _BYTES_A_CELL
        self._cells = 0
        self._sheets = 0
        self._text = TEXT_GROWTH * most_bytes
        self._empty_cells = _SPARE_CELLS

    def spend(self, cells: int, characters: int) -> None:
        self._cells += cells
        self._text -= characters
        self.foresee(0)
        if self._text < 0:
            raise too_much_text()

    def foresee(self, cells: int) -> None:
        """Checks that so many more cells would fit, before a repeat is unfolded."""
        if self._cells + cells > self._most_cells:
            detail = f"The workbook inflates to over {self._most_cells:,} cells."
            raise too_large(f"{detail} Save the jobs' sheet as CSV, or split it.")

    def lay_out(self, filled: int, height: int, width: int) -> None:
        """Counts a sheet, as a full rectangle from its first cell."""
        self._sheets += 1
        self._empty_cells += 4 * filled - height * width
        if self._empty_cells < 0:
            detail = f"A sheet reaches to row {height:,} and column {width:,}, but is mostly empty."
            raise too_large(f"{detail} Delete the cells that lie far outside its table.")
        if self._sheets > _MOST_SHEETS:
            raise too_large("The workbook has too many sheets. Save the jobs' sheet on its own.")
