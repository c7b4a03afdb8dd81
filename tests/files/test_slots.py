"""Channels that change in time, and arrays in memory."""

import numpy as np
import pytest

import fastclique as fc
from tests.files.test_arrays import GAIN, NETWORK, POWER, RADIO

pytestmark = pytest.mark.filterwarnings("error")

WALK = np.stack([GAIN * 2, GAIN, GAIN[::-1]])
RATES = [fc.Network(gain, **RADIO).rates() for gain in WALK]
TRACE = "% time\tcellId\tIMSI\tRNTI\trsrp\tsinr\n" + "".join(
    f"{time}\t{b + 1}\t{u + 1}\t1\t{WALK[t, u, b, 0]}\t3\n"
    for t, time in [(2, 10), (0, 0.2), (1, 0.4)]
    for u, b in np.ndindex(4, 3)
)


def test_a_fourth_axis_holds_slots(npz):
    path = npz(gain=WALK, **RADIO)
    walk = fc.read_slots(path)
    assert np.array_equal(walk, RATES) and walk.networks[1] == NETWORK and walk.network is None
    assert fc.read_network(path, slot=1) == NETWORK
    with pytest.raises(fc.FormatError, match=r"3 slots.*slot=0.*simulate"):
        fc.read_network(path)
    with pytest.raises(fc.FormatError, match="no slot 3"):
        fc.read_network(path, slot=3)


def test_slots_may_lie_on_any_axis_or_be_sionna_s_times(npz):
    last = npz(gain=np.moveaxis(WALK, 0, 3), **RADIO)
    assert np.array_equal(fc.read_slots(last, axes="user,station,zone,slot"), RATES)
    cfr = np.sqrt(WALK).transpose(1, 2, 0, 3)[:, None, :, None] * 1j
    np.testing.assert_allclose(fc.read_slots(npz(cfr=cfr, **RADIO)), RATES)


def test_one_slot_is_read_as_read_benefit_reads_it(npz):
    assert fc.read_slots(npz(gain=GAIN, **RADIO)).network == NETWORK


def test_ns3_s_trace_has_a_slot_for_each_time_in_order(table):
    path = table(TRACE)
    walk = fc.read_slots(path, noise_dbm=-70)
    assert np.array_equal([net.gain for net in walk.networks], WALK[..., :1])
    assert fc.read_network(path, noise_dbm=-70, time=0.4) == walk.networks[1]
    with pytest.raises(fc.FormatError, match=r"3 slots.*time=0\.2"):
        fc.read_network(path, noise_dbm=-70)
    with pytest.raises(fc.FormatError, match=r"no row has the time 5.*'0\.2'"):
        fc.read_network(path, noise_dbm=-70, time=5)


def test_a_trace_of_serving_cells_alone_is_pointed_out(table):
    with pytest.warns(UserWarning, match="no interference"):
        fc.read_network(table("% time cellId IMSI rsrp\n1 1 1 1e-9\n1 2 2 1e-9\n"), noise_dbm=-90)


@pytest.mark.parametrize("time", ["NaN", "n/a"])
def test_a_time_that_is_no_number_makes_no_slot_of_its_own(table, time):
    with pytest.raises(fc.FormatError, match=f"line 2, column 'time' is '{time}'"):
        fc.read_slots(table(TRACE.replace("\n10\t", f"\n{time}\t", 1)), noise_dbm=-70)


def test_times_make_slots_only_if_links_recur(table):
    survey = table("time,user,station,benefit\n1,ann,A,1\n2,bob,A,2\n")
    assert fc.read_slots(survey).array.shape == (2, 1, 1)
    wide = table("Time (s),user,A\n1,ann,1\n1,bob,2\n2,ann,3\n2,bob,4\n")
    assert fc.read_slots(wide, unit="benefit").array[:, :, 0, 0].tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("links", "keywords"),
    [
        (GAIN, RADIO),
        ({"gain": GAIN, **RADIO}, {}),
        (None, {"pathloss_db": -10 * np.log10(GAIN), **RADIO}),
        (10 * np.log10(GAIN), {"unit": "gain_db", **RADIO}),
        (
            GAIN.T.tolist(),
            {"axes": "ZBU", "power_dbm": 10 * np.log10(POWER) + 30, "noise_dbm": -70},
        ),
        (np.sqrt(GAIN)[:, None, :, None, None] * 1j, RADIO),
        ((np.sqrt(GAIN / 2)[:, None, :, None, None],) * 2, RADIO),
    ],
)
def test_arrays_in_memory_take_a_file_s_layouts_and_units(links, keywords):
    np.testing.assert_allclose(fc.as_network(links, **keywords).rates(), NETWORK.rates())


def test_power_may_differ_by_station_and_noise_by_user(npz):
    noise_dbm, names = [-70, -60, -70, -80], {"station_names": ["A", "B", "C"]}
    for net in (
        fc.as_network(GAIN, power_dbm=[30, 40, 30], noise_dbm=noise_dbm),
        fc.as_network(GAIN, power_dbm={"B": 40, "A": 30, "C": 30}, noise_dbm=noise_dbm, **names),
        fc.read_network(npz(gain=GAIN, noise_dbm=noise_dbm), power_dbm=[30, 40, 30]),
    ):
        np.testing.assert_allclose(net.power, [[1, 1], [10, 10], [1, 1]])
        np.testing.assert_allclose(net.noise, [1e-10, 1e-9, 1e-10, 1e-11])


def test_the_caller_s_array_is_left_alone():
    gain = np.array([[1e-9, -1]])
    assert fc.as_network(gain, not_heard=-1, **{"power": 1, "noise": 1}).gain[0, 1] == 0
    assert gain[0, 1] == -1


@pytest.mark.parametrize(
    ("links", "keywords", "message"),
    [
        (GAIN[:, :2], {"power": [1, 2], "noise": 1}, 'power_axes="station"'),
        (GAIN, {"power": 1, "noise": [1, 2]}, "one for each of the 4 users"),
        (GAIN, {"power_dbm": 30, **RADIO}, "Both power and power_dbm"),
        (GAIN, {"gain_db": GAIN, **RADIO}, "both first and as gain_db"),
        (GAIN, {"power_dbm": {"A": 1}, "noise": 1}, "goes by name"),
        (GAIN, {"drop_unheard": "no", **RADIO}, "True or False"),
        (GAIN, {}, "no power and no noise"),
        (WALK, RADIO, "3 slots"),
        ([[1], [1, 2]], RADIO, "not a rectangular array"),
        (np.ma.masked_less(GAIN, 2e-9), RADIO, "masked"),
    ],
)
def test_doubtful_arrays_are_refused(links, keywords, message):
    with pytest.raises(ValueError, match=message):
        fc.as_network(links, **keywords)
