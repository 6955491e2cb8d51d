"""Reads spreadsheets as the JSON orders that they stand for. `reader.py` has the steps."""

from service.files.reading.parameters import READING_PARAMETERS
from service.files.reading.reader import read_file
from service.files.reading.result import Reading

__all__ = ["READING_PARAMETERS", "Reading", "read_file"]
