import sys

import numpy as np
import openpyxl
import pytest

import fastclique as fc

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

TITLES = ["user", "station", "benefit"]


@pytest.fixture
def workbook(tmp_path):
    def workbook(merge=(), **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        for cells in merge:
            sheet.merge_cells(cells)
        book.save(tmp_path / "site.xlsx")
        return tmp_path / "site.xlsx"

    return workbook


def values(path, **options):
    return fc.read_benefit(path, **options).array.ravel().tolist()


def test_a_spreadsheet_s_own_file_gives_the_results_of_its_formulas(samples):
    net = fc.read_network(samples / "libreoffice.xlsx", unit="rsrp_dbm", noise_dbm=-100)
    dbm = np.array([[-71.5, -81.5, -np.inf], [-95.5, -64.75, -np.inf], [-79.5, -101.125, -60]])
    np.testing.assert_allclose(net.gain[:, :, 0], 10 ** (dbm / 10 - 3), rtol=1e-14)
    assert net.user_names + net.station_names == ("Zoë", "Ann Lee", "Bob", "Nord", "Süd", "West")


def test_numbers_and_numbers_stored_as_text_may_mix(workbook):
    rows = [TITLES, [1, "A", 1.125], [2, "A", " −2,5 "], ["3", "A", 1e-300]]
    assert values(workbook(links=rows)) == [1.125, -2.5, 1e-300]


def test_a_merged_title_and_merged_names_are_ordinary(workbook):
    rows = [["Survey"], [], TITLES, ["ann", "A", 1], [None, "B", 2]]
    assert values(workbook(links=rows, merge=["A1:C1", "A4:A5"])) == [1, 2]


def test_the_only_sheet_with_a_table_is_found(workbook):
    assert values(workbook(notes=[["Read me"]], links=[TITLES, ["a", "A", 1]], blank=[])) == [1]


def test_of_two_tables_one_must_be_chosen(workbook):
    path = workbook(May=[TITLES, ["a", "A", 1]], June=[TITLES, ["a", "A", 2]])
    with pytest.raises(fc.FormatError, match=r"'May', 'June'.*sheet="):
        values(path)
    with pytest.raises(fc.FormatError, match="no sheet 'July'"):
        values(path, sheet="July")
    assert values(path, sheet="june") == [2]


@pytest.mark.parametrize(
    ("cell", "message"),
    [("=1+1", "formula whose result is not saved"), ("#DIV/0!", "not a number"), (True, "'True'")],
)
def test_a_cell_without_a_number_is_refused_with_its_row(workbook, cell, message):
    with pytest.raises(fc.FormatError, match=f"line 4, column 'benefit'.*{message}"):
        values(workbook(links=[TITLES, ["a", "A", 1], [], ["b", "A", cell]]))


def test_without_openpyxl_the_error_says_what_to_install(samples, monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(ImportError, match="pip install openpyxl"):
        values(samples / "libreoffice.xlsx")
