"""Opens a file of any known format, and gives its cells as text."""

from service.files.reading.containers.delimited import read_delimited
from service.files.reading.containers.workbook import is_workbook, read_workbook
from service.files.reading.grid import Grid
from service.files.reading.parameters import Options
from service.files.reading.refusals import too_large


def read_grid(content: bytes, options: Options, most_jobs: int, most_bytes: int) -> Grid:
    """Tells the format from the bytes, and reads the table of jobs."""
    if len(content) > most_bytes:
        raise too_large(f"The file is over {most_bytes:,} bytes. Split it.")
    if is_workbook(content):
        return read_workbook(content, options, most_jobs, most_bytes)
    return read_delimited(content, options, most_jobs)
