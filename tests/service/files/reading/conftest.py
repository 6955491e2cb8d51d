import io

import pytest
import xlsxwriter

from schemas.limits import Limits
from schemas.problems import ProblemError
from service.files.reading import READING_PARAMETERS, read_file


def _read(content, query=None, *, many=False, **limits):
    query = query or {}
    parameters = {name: value for name, value in query.items() if name in READING_PARAMETERS}
    fields = {name: value for name, value in query.items() if name not in parameters}
    content = content.encode() if isinstance(content, str) else content
    return read_file(content, parameters, fields, many=many, limits=Limits(**limits))


@pytest.fixture(scope="session")
def read():
    """Reads text or bytes, with a query that holds both parameters and the order's fields."""
    return _read


@pytest.fixture(scope="session")
def jobs():
    """The jobs of a file that has no fault."""

    def jobs_of(content, query=None):
        reading = _read(content, query)
        assert reading.faults == ()
        return reading.orders[0]["jobs"]

    return jobs_of


@pytest.fixture(scope="session")
def refusal():
    """The first fault of a file that is refused as a whole."""

    def first_fault(content, query=None, *, status=422, **options):
        with pytest.raises(ProblemError) as caught:
            _read(content, query, **options)
        assert caught.value.type.status == status
        return caught.value.faults[0]

    return first_fault


@pytest.fixture(scope="session")
def workbook():
    """The bytes of a workbook with these rows on these sheets."""

    def written(**sheets):
        content = io.BytesIO()
        options = {"in_memory": True, "default_date_format": "d/m/yy", "strings_to_formulas": False}
        with xlsxwriter.Workbook(content, options) as book:
            for name, rows in sheets.items():
                sheet = book.add_worksheet(name)
                for number, row in enumerate(rows):
                    sheet.write_row(number, 0, row)
        return content.getvalue()

    return written
