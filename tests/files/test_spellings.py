"""One table, saved and typed in many ways."""

import csv
import gzip
import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fastclique as fc

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::UnicodeWarning")

TABLES = {
    "long": "user,station,benefit\nZoë,Nord,-71.5\nZoë,Süd,3\nAnn Lee,Süd,1250.25\n",
    "wide": "user,Nord,Süd\nZoë,-71.5,3\nAnn Lee,,1250.25\n",
}


def german(text):
    return text.replace(",", ";").replace(".", ",")


def each_line(template):
    return lambda text: "".join(template.format(line) for line in text.splitlines())


SPELLINGS = {
    "clean": lambda text: text,
    "utf-8 mark": lambda text: text.encode("utf-8-sig"),
    "utf-16 mark": lambda text: text.replace(",", "\t").encode("utf-16"),
    "utf-16-be mark": lambda text: f"\ufeff{text}".encode("utf-16-be"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "tabs": lambda text: text.replace(",", "\t"),
    "bars": lambda text: text.replace(",", "|"),
    "semicolons": lambda text: text.replace(",", ";"),
    "decimal commas": german,
    "tabs and decimal commas": lambda text: german(text).replace(";", "\t"),
    "grouped by points": lambda text: german(text).replace("1250", "1.250"),
    "grouped by commas": lambda text: text.replace("1250.25", '"1,250.25"'),
    "grouped by spaces": lambda text: german(text).replace("1250", "1\u202f250"),
    "declared delimiter": lambda text: "sep=;\n" + german(text),
    "unicode minus": lambda text: text.replace("-", "\u2212"),
    "en dash": lambda text: text.replace("-", "\u2013"),
    "exponents": lambda text: german(text.replace("-71.5", "-7.15E+01")),
    "capitals": lambda text: text.replace("user", "USER").replace("benefit", "Benefit"),
    "stray spaces": lambda text: text.replace(",", " ,\u00a0 ").replace("\n", " \n "),
    "invisible marks": lambda text: text.replace("Zoë", "\u200bZoë", 1),
    "decomposed accent": lambda text: text.replace("ë", "e\u0308", 1).replace("ü", "u\u0308", 1),
    "quotes": lambda text: each_line('"{}" \n')(text.replace(",", '", "')),
    "empty rows": each_line("\n,,\n{}\n  \n"),
    "trailing delimiters": each_line("{},,\n"),
    "empty first column": each_line(",{}\n"),
    "title": lambda text: "Drive test, 3 May\n\n" + text,
    "padded title": lambda text: "Messung 2024;;\n;;\n" + german(text),
    "comments": lambda text: f"# exported, by hand\n{text}# end\n",
    "joined to itself": lambda text: f"{text}\ufeff{text}",
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "cr crlf": lambda text: text.replace("\n", "\r\r\n"),
    "no last line end": str.rstrip,
    "dos end": lambda text: text + "\x1a",
}


def check(path, **options):
    read = fc.read_benefit(path, unit="benefit", **options)
    assert read.array[:, :, 0].tolist() == [[-71.5, 3], [-np.inf, 1250.25]]
    assert read.user_names + read.station_names == ("Zoë", "Ann Lee", "Nord", "Süd")


@pytest.mark.parametrize("layout", TABLES)
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_table_as_really_saved_reads_as_the_clean_one(table, layout, spelling):
    check(table(SPELLINGS[spelling](TABLES[layout])))


def test_a_code_page_is_assumed_aloud_and_an_option_settles_it(table):
    with pytest.warns(UnicodeWarning, match="Windows-1252.*encoding="):
        check(table(TABLES["long"].encode("cp1252")))
    check(table(TABLES["long"].encode("cp850")), encoding="cp850")


def test_a_row_that_another_program_added_in_a_code_page_names_the_same_station(table):
    first, mark, last = TABLES["long"].partition("Ann")
    with pytest.warns(UnicodeWarning):
        check(table(first.encode() + (mark + last).encode("cp1252")))


@pytest.mark.parametrize(("encoding", "message"), [("ascii", "not ascii"), ("klingon", "not the")])
def test_a_wrong_encoding_is_refused(table, encoding, message):
    with pytest.raises(ValueError, match=message):
        check(table(TABLES["long"]), encoding=encoding)


@pytest.mark.parametrize(
    ("text", "by_point", "by_comma"),
    [("user;A\nann;1.250", 1.25, 1250), ('user,A\nann,"1,250"', 1250, 1.25)],
)
def test_a_mark_that_may_group_thousands_needs_the_option(table, text, by_point, by_comma):
    with pytest.raises(fc.FormatError, match=r"line 2, column 'A'.*decimal="):
        fc.read_benefit(table(text), unit="benefit")
    assert fc.read_benefit(table(text), unit="benefit", decimal=".").array.item() == by_point
    assert fc.read_benefit(table(text), unit="benefit", decimal=",").array.item() == by_comma


def test_other_cells_settle_the_decimal_mark(table):
    read = fc.read_benefit(table("user;A;B;C\nann;1.250;1,250;0,5"), unit="benefit")
    assert read.array.ravel().tolist() == [1250, 1.25, 0.5]


def test_a_cell_may_carry_its_own_unit_and_no_other(table):
    options = {"unit": "rsrp_dbm", "noise_dbm": -90}
    net = fc.read_network(table("user,A\nann,-60 dBm"), **options)
    assert net.sinr().item() == pytest.approx(1000)
    with pytest.raises(fc.FormatError, match="'-60 dBW', which is not a number"):
        fc.read_network(table("user,A\nann,-60 dBW"), **options)


@pytest.mark.parametrize("cell", ["1_0", "10³", "½", "5%", "(2)", "2-", "1.2.3", "-1e999", "#N/A"])
def test_what_only_resembles_a_number_is_refused(table, cell):
    with pytest.raises(fc.FormatError, match=r"line 3, column 'benefit'.*not a number"):
        fc.read_benefit(table(f"user,station,benefit\na,A,1\nb,A,{cell}"))


@settings(max_examples=400)
@given(
    values=st.integers(1, 3).flatmap(
        lambda width: st.lists(
            st.lists(
                st.integers(-998, 998) | st.integers(-9999, 9999).map(lambda n: n / 100),
                min_size=width,
                max_size=width,
            ),
            min_size=1,
            max_size=3,
        )
    ),
    marks=st.sampled_from([",.", ",,", ";.", ";,", "\t.", "\t,", " .", "|."]),
    titles=st.booleans(),
    names=st.booleans(),
)
def test_no_delimiter_is_ever_taken_for_part_of_a_number(
    tmp_path_factory, values, marks, titles, names
):
    delimiter, decimal = marks
    rows = [
        [f"ue{u}"] * names + [str(value).replace(".", decimal) for value in row]
        for u, row in enumerate(values)
    ]
    header = ["user"] * names + list("ABC"[: len(values[0])])
    if len(header) == 1 and decimal == ",":
        return  # With no delimiter in sight, that needs decimal=",".
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([header] * titles + rows)
    path = tmp_path_factory.getbasetemp() / "numbers.csv"
    path.write_text(text.getvalue())
    options = {"station_columns": "*", "header_line": None if titles else 0, "trust_values": True}
    assert fc.read_benefit(path, unit="benefit", **options).array[:, :, 0].tolist() == values
