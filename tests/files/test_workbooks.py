"""The cells of Excel workbooks, with openpyxl's own reader as the reference."""

import datetime
import io
import zipfile

import openpyxl
import pytest
from openpyxl.utils.datetime import MAC_EPOCH

from linkgame.files import node_label
from linkgame.files.formats.workbook import Workbook
from saved_forms import workbook

HEADER = ["Source", "Target"]
LINK = '<Relationship Id="%s" Type="http://example.org/%s" Target="%s"/>'


def excel(rows, after="", calculation=""):
    """A workbook laid out as Excel does it, with shared strings and relative links."""
    parts = {
        "[Content_Types].xml": "<Types/>",
        "_rels/.rels": LINK % ("r1", "officeDocument", "xl/book.xml"),
        "xl/book.xml": '<workbook><sheets><sheet name="One" r:id="r1"/></sheets>'
        f"{calculation}</workbook>",
        "xl/_rels/book.xml.rels": "<Relationships>"
        + LINK % ("r1", "worksheet", "worksheets/sheet1.xml")
        + LINK % ("r2", "sharedStrings", "strings.xml")
        + "</Relationships>",
        "xl/strings.xml": "<sst><si><t>Ana</t></si><si>\n <r><t>Bo</t></r><r><t> </t></r>"
        "<r><t>Li</t></r><rPh><t>boh lee</t></rPh></si></sst>",
        "xl/worksheets/sheet1.xml": f"<worksheet><sheetData>{rows}</sheetData>{after}</worksheet>",
    }
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


EXCEL = excel(
    '<row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" t="s"><v>1</v></c></row>'
    '<row><c/><c t="str"><f>"C"&amp;"y"</f><v>Cy</v></c></row>'
    '<row r="4"><c t="s"><v>1</v></c><c t="str"><v>Cy</v></c><c t="str"><f>""</f><v/></c></row>',
    '<mergeCells><mergeCell ref="A1:A2"/></mergeCells>',
)


def test_shared_strings_rich_text_saved_formulas_and_merged_cells(read):
    network = read(EXCEL)
    assert network.edges == "Ana-Bo Li Ana-Cy Bo Li-Cy"
    assert "merged cells into 1 cell" in network.notices


@pytest.mark.parametrize("is_mac", [False, True])
def test_values_are_those_that_openpyxl_reads(is_mac):
    values = [7, 7.0, 0.25, -3, 10**15, 1e300, True, " Zoë ", "007", datetime.date(1935, 6, 27)]
    values += [datetime.datetime(2020, 1, 2, 3, 4), datetime.time(9), datetime.timedelta(2)]
    book, file = openpyxl.Workbook(), io.BytesIO()
    if is_mac:
        book.epoch = MAC_EPOCH
    book.active.append(values)
    book.save(file)
    expected = next(openpyxl.load_workbook(file).active.values)
    assert Workbook(file.getvalue()).read("Sheet").rows == {1: list(map(node_label, expected))}


def test_a_merged_title_is_not_copied_across(read):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in (["Invented ties"], ["a", "b"], [None, "c"], ["b", "c"]):
        book.active.append(row)
    book.active.merge_cells("A1:B1")
    book.active.merge_cells("A2:A3")
    book.save(file)
    assert read(file.getvalue()).edges == "a-b a-c b-c"


def test_error_cells_are_blank(read):
    rows = [HEADER, ["a", "b"], ["b", "c"], ["c", "d"], ["a", "#N/A"], ["#REF!", "d"]]
    network = read(workbook(Sheet1=rows))
    assert network.edges == "a-b b-c c-d"
    assert "2 cells with an error such as #N/A as blank: 'B5', 'A6'" in network.notices


def test_error_cells_are_blank_even_in_most_rows(read):
    rows = [HEADER, ["a", "#N/A"], ["b", "#N/A"], ["c", "#REF!"], ["c", "d"]]
    assert read(workbook(Sheet1=rows)).labels == ["c", "d"]


@pytest.mark.parametrize(
    ("rows", "cell"),
    [
        ([[None, "a", "b", "c"], ["a", 0, "=1*1", 1], ["b", "=C2", 0, 1], ["c", 1, 1, 0]], "C2"),
        ([HEADER, ["a", "b"], ["=B2", "c"]], "A3"),
        ([[*HEADER, "Weight"], ["a", "b", 1], ["b", "c", "=C2-1"]], "C3"),
        ([["=1", "=2"]], "A1"),
    ],
)
def test_a_formula_without_a_value_is_refused_where_it_matters(refusal, rows, cell):
    assert f"cell {cell} holds a formula with no saved value" in refusal(workbook(Sheet1=rows))


def test_a_formula_without_a_value_is_harmless_in_a_remark(read):
    rows = [[*HEADER, "Remark"], ["a", "b", "=A2&B2"], ["b", "c", "=A3&B3"]]
    assert read(workbook(Sheet1=rows)).edges == "a-b b-c"


def test_a_zero_that_was_never_calculated_is_no_value(read, refusal):
    row = '<row><c t="s"><v>0</v></c><c t="s"><v>1</v></c><c><f>1+1</f><v>0</v></c></row>'
    assert "cell C1" in refusal(excel(row, calculation='<calcPr fullCalcOnLoad="1"/>'))
    assert read(excel(row)).edges == ""
