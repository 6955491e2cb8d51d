"""The refusals that all workbook formats share."""

from collections.abc import Iterator
from contextlib import contextmanager

from schemas.problems import ProblemError
from service.files.reading.refusals import unreadable


def damaged() -> ProblemError:
    return unreadable("The file is damaged, or is no workbook. Save it again as XLSX or CSV.")


def password_protected() -> ProblemError:
    return unreadable("The workbook is password-protected. Save it without a password.")


def declares_entities() -> ProblemError:
    detail = "The file's XML has a DTD or declares entities, which is not allowed."
    return unreadable(f"{detail} Open it in a spreadsheet program, and save it as XLSX or CSV.")


@contextmanager
def failures_refused() -> Iterator[None]:
    """Refuses the file as damaged, whichever way a parser trips over it."""
    try:
        yield
    except ProblemError:
        raise
    except BaseException as error:
        # A Rust panic is no Exception, and its class cannot be imported.
        if isinstance(error, Exception) or type(error).__name__ == "PanicException":
            raise damaged() from error
        raise
