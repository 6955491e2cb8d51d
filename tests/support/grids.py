"""Reads a file as far as its cells."""

import pytest

from schemas.problems import ProblemError
from service.files.reading.containers import read_grid
from service.files.reading.parameters import read_options


def grid(content, most_bytes=2**20, **query):
    content = content.encode() if isinstance(content, str) else content
    return read_grid(content, read_options(query), 1000, most_bytes)


def refused(content, status):
    with pytest.raises(ProblemError) as caught:
        grid(content)
    assert caught.value.type.status == status
    return caught.value.faults[0].detail


def doubts(read):
    return [notice.detail for notice in read.notices if notice.severity == "doubt"]
