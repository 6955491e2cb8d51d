"""Opens a file of any known format, and gives its cells as text."""

from service.files.reading.containers.archive import SIGNATURES, by_plain_name, inflate
from service.files.reading.containers.compound_file import COMPOUND_SIGNATURE, workbook_stream
from service.files.reading.containers.delimited import read_delimited
from service.files.reading.containers.failures import failures_refused
from service.files.reading.containers.markup import is_markup, read_markup
from service.files.reading.containers.ods import is_ods, ods_sheets
from service.files.reading.containers.sheets import SourceSheet
from service.files.reading.containers.workbook import workbook_grid
from service.files.reading.containers.xls import is_bare_xls, xls_sheets
from service.files.reading.containers.xlsb import XLSB_WORKBOOK, xlsb_sheets
from service.files.reading.containers.xlsx import xlsx_sheets
from service.files.reading.grid import Grid
from service.files.reading.parameters import Options
from service.files.reading.refusals import too_large


def read_grid(content: bytes, options: Options, most_jobs: int, most_bytes: int) -> Grid:
    """Tells the format from the bytes, and reads the table of jobs."""
    if len(content) > most_bytes:
        raise too_large(f"The file is over {most_bytes:,} bytes. Split it.")
    with failures_refused():
        if content.startswith((*SIGNATURES, COMPOUND_SIGNATURE)) or is_bare_xls(content):
            return workbook_grid(_sheets(content, options, most_bytes), options, most_jobs)
        if is_markup(content):
            return read_markup(content, options, most_jobs, most_bytes)
    return read_delimited(content, options, most_jobs)


def _sheets(content: bytes, options: Options, most_bytes: int) -> list[SourceSheet]:
    if content.startswith(COMPOUND_SIGNATURE):
        return xls_sheets(workbook_stream(content), options.encoding, most_bytes)
    if not content.startswith(SIGNATURES):
        return xls_sheets(content, options.encoding, most_bytes)
    parts = inflate(content, most_bytes)
    if XLSB_WORKBOOK in (named := by_plain_name(parts)):
        return xlsb_sheets(named, most_bytes)
    return ods_sheets(parts, most_bytes) if is_ods(parts) else xlsx_sheets(parts, most_bytes)
