"""What a table's rows and columns mean."""

import numpy as np
import pandas as pd
import pytest

import fastclique as fc

pytestmark = pytest.mark.filterwarnings("error")

NO = -np.inf
WIDE = {"unit": "benefit"}


def flat(benefit):
    return benefit.array[:, :, 0].tolist()


def test_a_long_table_has_a_link_on_each_row_and_forbids_the_missing_ones(table):
    text = "benefit,note,zone,station,user\n1,x,lo,B,bob\n2,,hi,B,bob\n3,y,hi,A,ann\n"
    read = fc.read_benefit(table(text))
    assert read.array.tolist() == [[[1, 2], [NO, NO]], [[NO, NO], [NO, 3]]]
    assert read.user_names + read.station_names + read.zone_names == (
        ("bob", "ann", "B", "A", "lo", "hi")
    )


@pytest.mark.parametrize(
    ("title", "cell"),
    [("gain", "1e-9"), ("Gain (dB)", -90), ("Path loss [dB]", 90), ("RSRP_dBm", -50)],
)
def test_every_unit_gives_the_same_network_and_a_missing_link_is_silent(table, title, cell):
    path = table(f"user,station,{title}\nann,A,{cell}\nbob,B,{cell}\n")
    net = fc.read_network(path, power_dbm=40, noise_dbm=-80, zones=3)
    np.testing.assert_allclose(net.gain, np.eye(2)[:, :, None].repeat(3, 2) * 1e-9, rtol=1e-14)
    np.testing.assert_allclose(net.rates()[0, 0], np.log2(1001), rtol=1e-14)
    assert (net.user_names, net.station_names) == (("ann", "bob"), ("A", "B"))


def test_received_power_needs_no_transmit_power(table):
    net = fc.read_network(table("user,A,B\nann,-60,-70\n"), unit="rsrp_dbm", noise_dbm=-70)
    np.testing.assert_allclose(net.sinr().ravel(), [5, 1 / 11], rtol=1e-14)


def test_numbered_names_are_kept_and_sorted_as_numbers(table):
    read = fc.read_benefit(table("user,station,benefit\n10,1,1\n9.0,1,2\n007,1,3\n9,2,4\n"))
    assert (read.user_names, flat(read)) == (("007", "9", "10"), [[3, NO], [2, 4], [1, NO]])


def test_names_that_other_readers_take_for_missing_values_are_names(table):
    read = fc.read_benefit(table("user,station,benefit\nNA,nan,1\nNone,null,2\n"))
    assert read.user_names + read.station_names == ("NA", "None", "nan", "null")


def test_fields_name_other_columns(table):
    fields = {"user": "UE", "station": "Cell", "zone": "RB", "benefit": "score"}
    read = fc.read_benefit(table("UE,Cell,RB,score,user\na,A,1,5,x\na,A,2,6,y\n"), fields=fields)
    assert read.array.tolist() == [[[5, 6]]]


def test_a_link_may_repeat_with_the_same_value(table):
    assert flat(fc.read_benefit(table("user,station,benefit\na,A,1\na,A,1.0\n"))) == [[1]]


def test_a_link_with_two_values_gives_both_lines(table):
    text = 'Survey\n\nuser,station,benefit\na,A,1\n"b\nc",A,2\n\na,A,3\n'
    with pytest.raises(fc.FormatError, match=r"line 4 and line 8 .*'a'.*'A'.*'1' and '3'"):
        fc.read_benefit(table(text))


def test_names_that_nearly_match_are_merged_or_kept_as_told(table):
    path = table("user,station,benefit\nUE1,A,1\nue1,B,2\n")
    with pytest.raises(fc.FormatError, match=r"line 2 and 'ue1' on line 3.*similar_names="):
        fc.read_benefit(path)
    assert flat(fc.read_benefit(path, similar_names="merge")) == [[1, 2]]
    assert flat(fc.read_benefit(path, similar_names="keep")) == [[1, NO], [NO, 2]]


@pytest.mark.parametrize(
    ("text", "users", "stations"),
    [
        ("user,A,H\nann,4,2\nH,3,\n", ("ann", "H"), ("A", "H")),
        ("Handset,A,B\nann,4,2\nbob,3,\n", ("ann", "bob"), ("A", "B")),
        ("A,B\n4,2\n3,\n", None, ("A", "B")),
        ("UE no.,17,5\n1,4,2\n2,3,\n", ("1", "2"), ("17", "5")),
        (",0,1\n0,4,2\n1,3,\n", ("0", "1"), ("0", "1")),
        (",17,5\nann,4,2\nbob,3,\n", ("ann", "bob"), ("17", "5")),
        (",user,A,B\n0,ann,4,2\n1,bob,3,\n", ("ann", "bob"), ("A", "B")),
    ],
)
def test_a_wide_table_has_a_row_for_each_user(table, text, users, stations):
    read = fc.read_benefit(table(text), **WIDE)
    assert (flat(read), read.user_names, read.station_names) == ([[4, 2], [3, NO]], users, stations)


@pytest.mark.parametrize("titles", ["A,B", "AP1,AP2"])
def test_whole_numbers_under_a_title_like_the_others_are_a_station_s(table, titles):
    read = fc.read_benefit(table(f"{titles}\n1,2.5\n3,4\n8,5\n"), **WIDE)
    assert flat(read) == [[1, 2.5], [3, 4], [8, 5]]


def test_a_wide_table_may_have_a_zone_column(table):
    read = fc.read_benefit(table("user,zone,A,B\nann,1,1,2\nann,2,3,4\n"), **WIDE)
    assert read.array.tolist() == [[[1, 3], [2, 4]]]


@pytest.mark.parametrize(
    "options",
    [
        {"station_columns": "AP1,AP2"},
        {"station_columns": ["ap2", "AP1"]},
        {"station_columns": "AP*"},
        {"station_columns": "AP1:AP2"},
        {"ignore_columns": "*_x,floor"},
    ],
)
def test_options_choose_the_station_columns(table, options):
    read = fc.read_benefit(table("user,ue_x,AP1,AP2,floor\nann,9,1,2,9\n"), **WIDE, **options)
    assert (flat(read), read.station_names) == ([[1, 2]], ("AP1", "AP2"))


def test_a_bare_matrix_is_read_with_header_line_0(table):
    read = fc.read_benefit(table("1,2\n3,4\n"), header_line=0, **WIDE)
    assert flat(read) == [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("text", "options"), [("Cell A\n1.5\n2.5\n", {}), ("A\n1,5\n2,5\n", {"decimal": ","})]
)
def test_a_single_column_is_one_station(table, text, options):
    assert flat(fc.read_benefit(table(text), **WIDE, **options)) == [[1.5], [2.5]]


def test_what_pandas_writes_is_read(tmp_path):
    wide = pd.DataFrame([[1.5, None], [3, 4]], ["ann", "bob"], ["A", "B"])
    long = wide.rename_axis(index="user", columns="station").stack().rename("benefit")
    for frame in (wide, wide.reset_index(names="user"), long, long.reset_index()):
        frame.to_csv(tmp_path / "a.csv")
        frame.to_excel(tmp_path / "a.xlsx")  # This merges the cells of each user.
        for name in ("a.csv", "a.xlsx"):
            assert flat(fc.read_benefit(tmp_path / name, **WIDE)) == [[1.5, NO], [3, 4]]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("user,A,remark\nann,1,indoors\n", "not taken for stations: 'remark'"),
        ("user,A\nann,1\nSource: the survey,\n", "Line 3 has no values"),
    ],
)
def test_remarks_in_a_wide_table_are_pointed_out(table, text, warning):
    with pytest.warns(UserWarning, match=warning):
        assert flat(fc.read_benefit(table(text), **WIDE))[0] == [1]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("user,A,B\nann,1,2", {}, 'wide table.*unit="rsrp_dbm"'),
        ("user,station,RSRP\na,A,-70", {}, r"'RSRP'.*fields=\{\"rsrp_dbm\""),
        ("ue,station,gain\na,A,1", {}, r"fields=\{\"user\""),
        ("user,station,gain,benefit\na,A,1,2", {}, "both benefit and gain.*unit="),
        ("user,station,benefit,Benefit\na,A,1,2", {}, "2 columns are titled"),
        ("user,station,rb,benefit\na,A,1,5\na,A,2,6", {}, r"fields=\{\"zone\""),
        ("user,station,benefit\na,A,1\n,B,2", {}, "line 3, column 'user' is empty"),
        ("user,station,benefit\na,A,1\nb,B", {}, "line 3 has 2 of 3 cells"),
        ("user,station,benefit\na,A,1,5", {}, "line 2 has 4 cells under 3 titles"),
        ('user,station,benefit\na,A,1\n"b,B,2\nc,C,3', {}, "line 3 has a stray or unclosed"),
        ("user,station,benefit\na,A,1\n#b,B,2", {}, "line 3 begins with #"),
        ("user,station,benefit\n", {}, "no rows"),
        ("user,station,benefit\na,A,", {}, "no user hears any station"),
        ("user,station,benefit\na,A,1", {"axes": "UBZ"}, "does not apply to a table"),
        ("user,station,benefit\na,A,1", {"station_columns": "A"}, "not apply to a long table"),
        ("1,2\n3,4", WIDE, "line 1 has numbers.*header_line="),
        (",95,102\n88,97,91", WIDE, "line 1 has numbers.*header_line="),
        ("Survey, May, draft\nuser,1,2\nann,3,4", WIDE, "line 2.*looks like titles.*header_line="),
        ("user,A,A\nann,1,2", WIDE, "two columns are titled 'A'"),
        ("user,A,A\n,1,2\nbob,3,4", WIDE, "two columns are titled 'A'"),
        ("user,A,\nann,1,2", WIDE, "column 3 has values but no title"),
        ("user,A,x (m),Latitude\nann,1,2,3", WIDE, r"'x \(m\)', 'Latitude' may not be stations"),
        ("user,A\nann,1\nTotal,1", WIDE, "line 3.*looks like a summary"),
        ("Terminal,Nord,West\n1,5,6\n2,7,8\n3,9,4", WIDE, "'Terminal' may hold the users'"),
        ("Terminal,Nord,West\n31,0.5,6\n12,7,8", WIDE, "'Terminal' may hold the users'"),
        ("Terminal,AP1,AP2\n31,5,6\n12,7,8", WIDE, "'Terminal' may hold the users'"),
        ("N,A,B\n1,5,6\n2,7,8\n3,9,4", WIDE, "'N' may hold the users'"),
        ("Cell,ann,bob\nA,1,2\nB,3,4", WIDE, "'Cell' seems to name stations"),
        ("user,A\nann,1", {"station_columns": "B*", **WIDE}, r"no column is titled 'B\*'"),
    ],
)
def test_a_doubtful_table_is_refused_with_its_name_and_the_cause(table, text, options, message):
    with pytest.raises(fc.FormatError, match=f"table.csv: .*{message}"):
        fc.read_benefit(table(text), **options)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A,B\n1.5,2\n#N/A,#N/A\n3,4\n", "line 3, column 'A' is '#N/A', which is not a number"),
        ("user,station,benefit\nann,A,1\nbob,#REF!,2\n", "line 3, .* formula failed"),
    ],
)
def test_a_failed_formula_is_not_taken_for_a_comment_or_a_name(table, text, message):
    with pytest.raises(fc.FormatError, match=message):
        fc.read_benefit(table(text), unit="benefit")


def test_a_failed_formula_can_be_declared_as_the_marker(table):
    path = table("A,B\n1.5,#N/A\n#N/A,#N/A\n#N/A,4\n")
    array = fc.read_benefit(path, unit="benefit", not_heard="#N/A").array
    assert array.ravel().tolist() == [1.5, *[-float("inf")] * 4, 4]


@pytest.mark.parametrize(
    "text",
    [
        "# A,B\n1.5,2\n3,4\n",
        "# A B\n1.5 2\n3 4\n",
        "# survey, second run, by night\n# A,B\n1.5,2\n3,4\n",
        "# survey, second run, by night\nA,B\n1.5,2\n3,4\n",
        "# user station benefit\n0 A 1.5\n0 B 2\n1 A 3\n1 B 4\n",
        "# user station benefit\n1 0 A 1.5\n2 0 B 2\n3 1 A 3\n4 1 B 4\n",
    ],
)
def test_titles_may_stand_in_a_comment_as_numpy_writes_them(table, text):
    benefit = fc.read_benefit(table(text), unit="benefit")
    assert (benefit.station_names, benefit.array.ravel().tolist()) == (("A", "B"), [1.5, 2, 3, 4])


def test_noise_that_lost_its_minus_sign_is_pointed_out(table):
    with pytest.warns(UserWarning, match="noise_dbm=95 .* check its sign"):
        fc.read_network(table("user,station,rsrp_dbm\nann,A,-70\n"), noise_dbm=95)
