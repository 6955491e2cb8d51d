"""Reads CSV, TSV and XLSX files as the JSON orders that they stand for."""

from schemas.tables.reading.parameters import READING_PARAMETERS
from schemas.tables.reading.reader import read_file
from schemas.tables.reading.result import Reading

__all__ = ["READING_PARAMETERS", "Reading", "read_file"]
