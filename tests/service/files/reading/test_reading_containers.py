"""Each format that a table may come in: its cells, its hidden rows and its limits."""

import io
import quopri
import random
import struct
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest

from schemas.problems import ProblemError
from service.files.reading.grid import UNCALCULATED, LabelledNumber, StoredNumber
from tests.support.grids import doubts, grid, refused

SAMPLES = Path(__file__).parents[3] / "files" / "containers"
HEADER = ["id", "duration", "cost", "price"]
HTML_HEADER = "<tr><th>id<th>duration<th>cost<th>price"


def labelled(row):
    return [(cell, cell.label) if isinstance(cell, LabelledNumber) else cell for cell in row]


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


def flat_ods(rows):
    return (
        '<office:document xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0">'
        f'<office:spreadsheet><table:table table:name="Jobs">{rows}</table:table>'
        "</office:spreadsheet></office:document>"
    )


def ods_row(text="<text:p>x</text:p>", cell="", row=""):
    cell = f"<table:table-cell {cell}>{text}</table:table-cell>"
    return f"<table:table-row {row}>{cell}</table:table-row>"


def ods(rows):
    return zipped({"content.xml": flat_ods(rows)})


def spreadsheet_ml(rows, styles="", after=""):
    return (
        '<?xml version="1.0"?><?mso-application progid="Excel.Sheet"?>'
        f'<Workbook xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet"><Styles>{styles}'
        f'</Styles><Worksheet ss:Name="Jobs"><Table>{rows}</Table>{after}</Worksheet></Workbook>'
    )


def ml_cell(text, kind="String", attributes=""):
    return f'<Cell {attributes}><Data ss:Type="{kind}">{text}</Data></Cell>'


def biff(kind, data=b""):
    return struct.pack("<HH", kind, len(data)) + data


def bare_xls(*records):
    """A sheet as the simplest writers save it, with no compound file and no styles."""
    return biff(0x809, struct.pack("<4H", 0, 0x10, 0, 0)) + b"".join(records) + biff(0x0A)


def xls_number(row, column, value):
    return biff(0x203, struct.pack("<3Hd", row, column, 0, value))


def record(kind, data=b""):
    def seven_bits(number):
        more = number > 127
        return bytes([number & 127 | 128 * more]) + (seven_bits(number >> 7) if more else b"")

    return seven_bits(kind) + seven_bits(len(data)) + data


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def xlsb_row(number, *cells, is_hidden=False):
    head = record(0, struct.pack("<IIHBB", number - 1, 0, 300, 0, 0x10 * is_hidden))
    return head + b"".join(
        record(kind, struct.pack("<II", column, style) + value)
        for column, kind, style, value in cells
    )


def xlsb(rows, strings=(), codes=(), after=b""):
    styles = [record(44, struct.pack("<H", 164 + at) + wide(code)) for at, code in enumerate(codes)]
    ids = [0, *range(164, 164 + len(codes))]
    styles += [record(617), *(record(47, struct.pack("<HH", 0, each)) for each in ids)]
    link = '<Relationship Id="rId1" Type="x/worksheet" Target="worksheets/sheet1.bin"/>'
    parts = {
        "xl/workbook.bin": record(156, bytes(8) + wide("rId1") + wide("Jobs")),
        "xl/_rels/workbook.bin.rels": f"<Relationships>{link}</Relationships>",
        "xl/sharedStrings.bin": b"".join(record(19, b"\0" + wide(text)) for text in strings),
        "xl/styles.bin": b"".join(styles),
        "xl/worksheets/sheet1.bin": record(145) + rows + record(146) + after,
    }
    return zipped(parts)


@pytest.mark.parametrize("name", ["plant.xlsx", "plant.xls", "plant.ods"])
def test_one_workbook_reads_the_same_in_each_format(name):
    read = grid((SAMPLES / name).read_bytes())
    assert labelled(read.rows[1]) == [
        *("000410", ("16", "h"), ("1250.5", "€"), "90000", ("30", "%")),
        *(("129600", "seconds"), ("5400", "seconds"), ("45", "min")),
        *("2027-03-19", "2027-03-19 16:00:00", "Tür  车门", "#N/A"),
    ]
    assert (read.numbers, read.hidden, read.is_filtered) == ([2, 3, 4, 5], {4}, True)
    assert read.side_sheets.keys() == {"Machines"}
    assert read.side_sheets["Machines"].rows == [["machine"], ["Lathe"]]


def test_xlsb_gives_its_cells_formats_and_filtered_rows():
    cells = [
        (0, 7, 0, struct.pack("<I", 0)),
        (1, 2, 1, struct.pack("<i", 16 << 2 | 2)),
        (2, 2, 0, struct.pack("<i", -1375 << 2 | 3)),
        (3, 9, 2, struct.pack("<d", 46465.5)),
        (5, 11, 0, b"\x07"),
        (6, 6, 0, wide("é")),
    ]
    rows = xlsb_row(2, *cells) + xlsb_row(3, cells[0], is_hidden=True)
    active_filter = record(161, struct.pack("<4I", 0, 2, 0, 6)) + record(163)
    read = grid(xlsb(rows, ["A"], ['0 "h"', "d.m.yy"], active_filter))
    expected = ["A", ("16", "h"), "-13.75", "2027-03-19 12:00:00", "", "#DIV/0!", "é"]
    assert labelled(read.rows[0]) == expected
    assert (read.numbers, read.hidden, read.is_filtered) == ([2, 3], {3}, True)
    assert not grid(xlsb(rows, ["A"])).is_filtered


def test_xls_without_a_compound_file_is_read():
    text = biff(0x204, struct.pack("<4H", 0, 0, 0, 4) + "Tür€".encode("cp1252"))
    assert grid(bare_xls(text, xls_number(0, 1, 2.5))).rows == [["Tür€", "2.5"]]


def test_spreadsheet_ml_places_its_cells_and_reads_their_formats():
    styles = (
        '<Style ss:ID="h"><NumberFormat ss:Format="0.0\\ &quot;h&quot;"/></Style>'
        '<Style ss:ID="bold" ss:Parent="h"/>'
        '<Style ss:ID="t"><NumberFormat ss:Format="[h]:mm"/></Style>'
        '<Style ss:ID="p"><NumberFormat ss:Format="Percent"/></Style>'
    )
    cells = (
        ml_cell("<B>A</B>&#10;1", attributes='ss:MergeAcross="1"'),
        ml_cell(16, "Number", 'ss:StyleID="bold"'),
        ml_cell(0.3, "Number", 'ss:Index="5"'),
        ml_cell("1900-01-01T12:00:00.000", "DateTime", 'ss:StyleID="t"'),
        ml_cell("2027-03-19T00:00:00.000", "DateTime"),
        "<Cell><Comment><Data>Ask Ann</Data></Comment></Cell>",
        ml_cell("#REF!", "Error"),
    )
    rows = f'<Column ss:Index="5" ss:StyleID="p"/><Row ss:Index="3" ss:Hidden="1">{"".join(cells)}'
    after = '<AutoFilter x:Range="R1C1:R3C9"><AutoFilterColumn x:Type="Custom"/></AutoFilter>'
    read = grid(spreadsheet_ml(f"{rows}</Row>", styles, after).encode("utf-16"))
    assert labelled(read.rows[0]) == [
        *("A\n1", "", ("16", "h"), "", ("30", "%"), ("129600", "seconds")),
        *("2027-03-19", "", "#REF!"),
    ]
    assert (read.numbers, read.hidden, read.is_filtered) == ([3], {3}, True)


def test_ods_unfolds_repeats_and_spaces_but_not_comments():
    text = "<office:annotation><text:p>Ask</text:p></office:annotation>"
    text += '<text:p>a<text:s text:c="2"/>b</text:p><text:p>c</text:p>'
    twice = ods_row(text, 'table:number-columns-repeated="2"', 'table:number-rows-repeated="2"')
    padding = ods_row("", 'table:number-columns-repeated="16384"', 'table:number-rows-repeated="9"')
    read = grid(flat_ods(twice + padding + ods_row(row='table:visibility="collapse"')))
    assert read.rows == [["a  b\nc"] * 2, ["a  b\nc"] * 2, ["x", ""]]
    assert (read.numbers, read.hidden, read.is_filtered) == ([1, 2, 12], {12}, False)


@pytest.mark.parametrize(
    "content",
    [
        ods(ods_row("", 'table:formula="of:=1+1"')),
        spreadsheet_ml('<Row><Cell ss:Formula="=1+1"/></Row>'),
        '<table><tr><td x:fmla="=1+1"></td></tr></table>',
        bare_xls(biff(6, bytes(6) + b"\3\0\0\0\0\0\xff\xff" + bytes(8))),
    ],
    ids=["ods", "spreadsheet_ml", "html", "xls"],
)
def test_a_formula_without_a_result_is_not_empty(content):
    assert grid(content).rows == [[UNCALCULATED]]


def test_html_is_laid_out_as_a_browser_would():
    read = grid(
        "<!DOCTYPE html><script>'<td>'</script><table><tr><td colspan=4>Week&nbsp;9"
        f"{HTML_HEADER}<tr><td rowspan=2>A<br>&amp; B<td>1<td><table><td>$<td>2</table><td>3"
        "<tr style='display: none'><td>4<td>&nbsp;<td>6</table>"
    )
    expected = [["Week 9", "", "", ""], HEADER, ["A & B", "1", "$ 2", "3"], ["", "4", "", "6"]]
    assert (read.rows, read.hidden, doubts(read)) == (expected, {4}, [])


def test_html_of_excel_gives_stored_numbers_and_formats():
    read = grid(
        r'<html><style><!--.xl1 {mso-number-format:"0\.0\\ \0022h\0022";}--></style><table><tr>'
        '<td class=xl1 x:num="16">16,0 h<td x:num="1250">1.250<td x:num="46465">19.03.2027'
        "<td style='mso-number-format:Percent' x:num='0.3'>30%<td>1.250</table>"
    )
    assert labelled(read.rows[0]) == [("16", "h"), "1250", "19.03.2027", ("30", "%"), "1.250"]
    assert [isinstance(read.rows[0][at], StoredNumber) for at in (1, 4)] == [True, False]


def test_a_list_is_gathered_from_the_pages_of_a_report_within_a_layout():
    def page(job):
        title = "<table><tr><td>Plant 7<td>Page</table>"
        return f"{title}<table>{HTML_HEADER}<tr><td>{job}<td>1<td>2<td>3</table>"

    read = grid(f"<table><tr><td>Menu<td>{page('A')}{page('B')}</table>")
    assert ([row[0] for row in read.rows], doubts(read)) == (["id", "A", "id", "B"], [])


def test_html_tables_with_different_headers_need_a_choice():
    other = "<table><tr><td>id<td>duration<td>price<td>cost<tr><td>B<td>1<td>3<td>2</table>"
    page = f"<table>{HTML_HEADER}<tr><td>A<td>1<td>2<td>3</table>{other}"
    assert "'Table 2'" in refused(page, 422).replace('"', "'")
    assert grid(page, sheet="2").rows[1] == ["B", "1", "3", "2"]


@pytest.mark.parametrize(
    ("ending", "doubt"),
    [("", "ends within"), ("</table><table><td>4<td>5<td>6</table>", "left out")],
)
def test_html_that_may_lose_jobs_is_doubted(ending, doubt):
    assert doubt in doubts(grid(f"<table>{HTML_HEADER}<tr><td>A<td>1<td>2<td>3{ending}"))[0]


@pytest.mark.parametrize(
    ("declared", "used"),
    [("iso-8859-2", "iso-8859-2"), ("utf-8", "utf-16"), ("windows-1252", "utf-8")],
)
def test_html_is_read_in_its_declared_charset_unless_it_is_unicode(declared, used):
    page = f'<meta content="text/html; charset={declared}"><table><td>Dĺžka</table>'
    assert grid(page.encode(used)).rows == [["Dĺžka"]]


def test_mhtml_is_unpacked():
    page = quopri.encodestring('<table border="1"><td>Dĺžka</table>'.encode("cp1250"))
    content = (
        b'MIME-Version: 1.0\r\nContent-Type: multipart/related; boundary="N"\r\n\r\n--N\r\n'
        b'Content-Transfer-Encoding: quoted-printable\r\nContent-Type: text/html; charset="cp1250"'
        b"\r\n\r\n" + page + b"\r\n--N--\r\n"
    )
    assert grid(content).rows == [["Dĺžka"]]


LONG = "x" * 30_000
SHARED = [(column, 7, 0, bytes(4)) for column in range(200)]
TOO_LARGE = {
    "ods rows": (ods(ods_row(row='table:number-rows-repeated="999999999"')), "inflates"),
    "ods columns": (ods(ods_row(cell='table:number-columns-repeated="999999999"')), "inflates"),
    "ods spaces": (ods(ods_row('<text:p><text:s text:c="9999999999"/></text:p>')), "text"),
    "ods text": (ods(ods_row(f"<p>{LONG}</p>", row='table:number-rows-repeated="200"')), "text"),
    "ods archive": (ods(" " * 2**21), "inflates"),
    "ods far": (ods(ods_row("", row='table:number-rows-repeated="9999999"') + ods_row()), "empty"),
    "xls far": (bare_xls(xls_number(65_535, 255, 1)), "mostly empty"),
    "xlsb far": (xlsb(xlsb_row(2**20, (16_383, 4, 0, b"\1"))), "mostly empty"),
    "xlsb text": (xlsb(xlsb_row(1, *SHARED), [LONG]), "text"),
    "xml far": (spreadsheet_ml(f'<Row ss:Index="999999999">{ml_cell(1)}</Row>'), "mostly empty"),
    "html span": ("<table><td colspan=999999 rowspan=999999>x</table>", "inflates"),
    "html far": (f"<table><tr>{'<td colspan=1000>' * 5000}<td>x</table>", "mostly empty"),
}


@pytest.mark.parametrize("name", TOO_LARGE)
def test_a_small_file_that_unfolds_past_the_limits_is_refused(name):
    content, cause = TOO_LARGE[name]
    assert cause in refused(content, 413)


def test_false_dimensions_are_not_believed():
    dimensions = biff(0x200, struct.pack("<5H", 0, 65_535, 0, 65_535, 0))
    assert grid(bare_xls(dimensions, xls_number(0, 0, 7))).rows == [["7"]]


def test_a_circular_compound_file_is_damaged():
    content = bytearray((SAMPLES / "plant.xls").read_bytes())
    links, directory = (struct.unpack_from("<I", content, at)[0] for at in (76, 48))
    struct.pack_into("<I", content, 512 * (links + 1) + 4 * directory, directory)
    assert "damaged" in refused(bytes(content), 400)


ENTITY = '<!DOCTYPE a [<!ENTITY b "c">]>'


@pytest.mark.parametrize(
    "content",
    [
        spreadsheet_ml("").replace("<Workbook", f"{ENTITY}<Workbook"),
        ENTITY + flat_ods(ods_row()),
        zipped({"content.xml": (ENTITY + flat_ods(ods_row())).encode("utf-16")}),
        zipped({"xl/workbook.xml": "<workbook/>", "xl/sharedStrings.xml": f"{ENTITY}<sst/>"}),
        f"{ENTITY}<html><table><td>&b;</table></html>",
    ],
    ids=["spreadsheet_ml", "fods", "ods", "xlsx", "html"],
)
def test_xml_entities_are_refused_by_that_name(content):
    assert "entities" in refused(content, 400)


def test_a_workbook_with_a_password_is_refused_by_that_name():
    entry = "Workbook\0".encode("utf-16-le").ljust(64, b"\0") + struct.pack("<H", 18)
    package = "EncryptedPackage\0".encode("utf-16-le").ljust(64, b"\0") + struct.pack("<H", 34)
    for content in (
        (SAMPLES / "plant.xls").read_bytes().replace(entry, package),
        bare_xls(biff(0x2F, bytes(6))),
        zipped({"content.xml": b"\x9f", "META-INF/manifest.xml": "<manifest:encryption-data/>"}),
    ):
        assert "password" in refused(content, 400)


@pytest.mark.parametrize(
    "content",
    [(SAMPLES / "plant.xls").read_bytes(), flat_ods(ods_row() * 3).encode()],
    ids=["xls", "fods"],
)
def test_random_damage_is_read_or_refused(content):
    chance = random.Random(1)
    for _ in range(150):
        damaged = bytearray(content)
        for _ in range(4):
            damaged[chance.randrange(len(damaged))] = chance.randrange(256)
        with suppress(ProblemError):
            assert isinstance(grid(bytes(damaged)).rows, list)
