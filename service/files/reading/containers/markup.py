"""Tells the text files that are HTML, MHTML or XML from CSV, and reads them."""

import re
from xml.parsers import expat

from msgspec.structs import replace

from service.files.reading.containers.decoding import decode_markup
from service.files.reading.containers.failures import declares_entities
from service.files.reading.containers.ods import opendocument_sheets
from service.files.reading.containers.spreadsheet_ml import spreadsheet_ml_sheets
from service.files.reading.containers.web_page import archived_pages, web_page_grid
from service.files.reading.containers.workbook import workbook_grid
from service.files.reading.grid import Grid
from service.files.reading.parameters import Options
from service.files.reading.refusals import unreadable

_HEAD_BYTES = 2**16
_MARKS_AND_SPACE = b"\xef\xbb\xbf\xfe\xff \t\r\n"
_HTML_TAGS = (
    "html|head|body|meta|title|style|script|link|xml|table|div|span|p|a|b|strong|br|hr|h[1-6]"
    "|img|center|font|form"
)
_ARCHIVE = re.compile(
    rb"(?=[\w-]+:)(?:[^\n]++\n){0,30}?content-type:\s*(?:multipart/|text/html)", re.IGNORECASE
)
_PROLOGUE = re.compile(rb"<\?xml|<!--|<!doctype|<!entity|<html\b", re.IGNORECASE)
# A server may print a line of its own before the page.
_TABLE_AFTER_A_LINE = re.compile(
    rb"[^<,;\t|]{0,1000}+<(?:!doctype|%b)\b.*?<t[dh]\b" % _HTML_TAGS.encode(), re.I | re.DOTALL
)
_TAG = re.compile(rb"<[A-Za-z_][\w:.-]*[\s/>]")
_ROOT = re.compile(r"(?:<!--.*?-->|<[?!][^>]*+>|[^<]++)*+<(?:[\w.-]+:)?([\w.-]+)", re.DOTALL)
_HTML_ROOT = re.compile(_HTML_TAGS, re.IGNORECASE)


def is_markup(content: bytes) -> bool:
    """Tells markup from a CSV file, even one whose title or cells have angle brackets."""
    head = _head(content)
    if _ARCHIVE.match(head) or _PROLOGUE.match(head):
        return True
    if b"<table" in head.lower() and _TABLE_AFTER_A_LINE.match(head):
        return True
    tail = content[-200:].replace(b"\0", b"").rstrip()
    return bool(_TAG.match(head) and re.search(rb"(?:</[\w:.-]+|/)>$", tail))


def read_markup(content: bytes, options: Options, most_jobs: int, most_bytes: int) -> Grid:
    if _ARCHIVE.match(_head(content)):
        pages = archived_pages(content, options.encoding)
        return web_page_grid(pages, options, most_jobs, most_bytes)
    document = decode_markup(content, options.encoding)
    text = document.text.lstrip()
    start = _ROOT.match(text)
    root = start[1] if start else "html"
    if _HTML_ROOT.fullmatch(root):
        return web_page_grid([document], options, most_jobs, most_bytes)
    if start and "<!DOCTYPE" in start[0].upper():
        raise declares_entities()
    try:
        if root == "Workbook":
            sheets = spreadsheet_ml_sheets(text, most_bytes)
        elif root in ("document", "document-content") and "opendocument" in text[:_HEAD_BYTES]:
            sheets = opendocument_sheets([text], most_bytes)
        else:
            detail = "The file is XML, but no spreadsheet."
            raise unreadable(f"{detail} Export the jobs as CSV or XLSX, or send them as JSON.")
    except expat.ExpatError as error:
        detail = f"The file's XML is damaged in line {error.lineno:,}."
        raise unreadable(f"{detail} Export it again, or save it as XLSX or CSV.") from None
    grid = workbook_grid(sheets, options, most_jobs)
    return replace(grid, notices=(*grid.notices, *document.doubts))


def _head(content: bytes) -> bytes:
    """The file's start, with its ASCII letters legible whatever the encoding."""
    return content[:_HEAD_BYTES].replace(b"\0", b"").lstrip(_MARKS_AND_SPACE)
