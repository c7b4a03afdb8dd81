import os
import platform
import re
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fastclique as fc
from fastclique.reference import radio as twin

ONES = np.ones((2, 3, 4))


def assert_exact(ours, expected):
    np.testing.assert_allclose(ours, expected, rtol=1e-13, atol=0)


def spoiled(value, dtype=float):
    gain = ONES.astype(dtype)
    gain[1, 2, 3] = value
    return gain


def test_sinr_follows_the_papers_equation(backend):
    gain = [[[4, 1], [2, 3], [1, 0]]]
    power = [[1, 2], [3, 1], [2, 5]]
    expected = [[[4 / 18, 2 / 8], [6 / 14, 3 / 6], [2 / 22, 0]]]
    assert_exact(fc.sinr(gain, power, 1, 2), expected)
    assert_exact(fc.rates(gain, power, 1, 2), np.log2(1 + np.array(expected)))


@given(st.tuples(st.integers(1, 4), st.integers(1, 9), st.integers(1, 19)), st.integers(0, 999))
def test_the_kernel_agrees_with_its_twin_over_300_db(shape, seed):
    rng = np.random.default_rng(seed)
    gain = 10 ** rng.uniform(-30, 0, shape) * (rng.random(shape) < 0.9)
    channel = np.sqrt(gain) * np.exp(2j * np.pi * rng.random(shape))
    rest = rng.random(shape[1:]), 10 ** rng.uniform(-30, 0), rng.uniform(0.5, 10)
    for links in (gain, channel):
        assert_exact(fc.sinr(links, *rest), twin.sinr(links, *rest))
        assert_exact(fc.rates(links, *rest), twin.rates(links, *rest))


@pytest.mark.parametrize("noise", [1.0, 1.44, 1.999999])
def test_the_logarithm_is_exact_from_the_faintest_sinr_to_the_strongest(noise):
    ratio = np.r_[np.logspace(-250, 250, 5001), np.linspace(0, 8, 5001)].reshape(1, 1, -1)
    assert_exact(fc.rates(ratio * noise, 1, noise), np.log1p(ratio) / np.log(2))


@pytest.mark.parametrize("strong", range(3))
def test_a_station_150_db_above_the_rest_does_not_hide_them(backend, strong):
    gain = np.full((1, 3, 1), 0.3)
    gain[0, strong] = 0.3e15
    assert_exact(fc.sinr(gain, 1, 0.01)[0, strong], 0.3e15 / 0.61)
    assert_exact(fc.rates(gain, 1, 0.01)[0, strong - 1], 1e-15 / np.log(2))


def test_single_precision_channels_are_squared_in_double(backend):
    channel = np.full((1, 1, 1), 2.0**-100, np.complex64)
    assert fc.sinr(channel, 1, 2.0**-200) == 1


@pytest.mark.parametrize("power", [2, [1, 2, 3, 4], [[1], [2], [3]]])
def test_power_broadcasts_over_stations_and_zones(backend, power):
    assert_exact(fc.rates(ONES, power, 1), twin.rates(ONES, np.broadcast_to(power, (3, 4)), 1))


def test_every_kind_of_array_works_unchanged_and_without_a_new_compile():
    from fastclique.radio._kernels.link import fill_links

    gain = np.arange(24.0).reshape(2, 3, 4)
    frozen = np.frombuffer(gain.tobytes()).reshape(gain.shape)
    unaligned = np.frombuffer(b"\0" + gain.tobytes(), offset=1).reshape(gain.shape)
    kinds = [gain.astype(kind) for kind in ("f2", "f4", "i8", "u1", ">f8", "O")]
    layouts = [
        gain.tolist(),
        frozen,
        unaligned,
        np.asfortranarray(gain),
        gain.repeat(2, 2)[..., ::2],
    ]
    for variant in [gain, *kinds, *layouts, np.sqrt(gain).astype(complex, order="F")]:
        assert_exact(
            fc.rates(variant, frozen[1], np.float32(1), 1), twin.rates(frozen, frozen[1], 1)
        )
    assert np.array_equal(gain, frozen)
    assert len(getattr(fill_links, "signatures", [None])) == 1


def test_negative_zero_is_a_gain_like_any_other(backend):
    assert_exact(fc.rates(spoiled(-0.0), 1, 1), twin.rates(spoiled(0.0), 1, 1))


@pytest.mark.parametrize("call", [fc.sinr, fc.rates, lambda **given: fc.Network(**given).rates()])
@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"gain": ONES[0]}, r"gain has shape \(3, 4\).*three axes"),
        ({"gain": ONES[:0]}, "gain has shape.*empty"),
        ({"gain": [[[1, 2], [3]]]}, "gain must be a rectangular"),
        ({"gain": [[["1"]]]}, "gain must hold numbers"),
        ({"gain": np.ma.masked_equal(spoiled(7), 7)}, "gain has masked"),
        ({"gain": spoiled(np.nan)}, r"gain\[1, 2, 3\] is NaN"),
        ({"gain": spoiled(np.nan, complex)}, r"gain\[1, 2, 3\] is NaN"),
        ({"gain": spoiled(np.inf), "power": 0}, r"gain\[1, 2, 3\] is inf"),
        ({"gain": spoiled(-90)}, r"gain\[1, 2, 3\] is -90.*negative.*dB"),
        ({"gain": spoiled(-90), "power": 0}, r"gain\[1, 2, 3\] is -90"),
        ({"gain": -ONES, "power": -1}, r"gain\[0, 0, 0\] is -1"),
        ({"gain": 0 * ONES, "power": -1}, r"power\[0, 0\] is -1.*negative"),
        ({"gain": spoiled(1e200), "power": 1e200}, "gain × power.*overflows"),
        ({"gain": spoiled(1e200), "noise": 1e-200}, "gain × power.*overflows"),
        ({"power": [1, np.nan, 1, 1]}, r"power\[0, 1\] is NaN"),
        ({"power": [1, 2, 3]}, r"power has shape \(3,\).*power\[:, None\]"),
        ({"power": 1j}, "power must hold real numbers"),
        ({"noise": 0}, "noise is 0: it must be positive"),
        ({"noise": -100.0}, "noise is -100: it must be positive"),
        ({"noise": np.nan}, "noise is NaN"),
        ({"noise": None}, "noise is None"),
        ({"noise": [1.0] * 9}, "noise has shape .9,.: it must be one number, or one"),
        ({"noise": 1e-320}, "noise is.*floating point"),
        ({"sinr_gap": 0}, "sinr_gap is 0: it must be positive"),
    ],
)
def test_bad_input_is_refused_by_name(backend, call, fault, message):
    with pytest.raises(ValueError, match=message):
        call(**{"gain": ONES, "power": 1, "noise": 1, **fault})


def check_in_new_process(tmp_path, then="", **environment):
    script = f"""
import numpy as np, fastclique as fc
from fastclique.radio._kernels.link import fill_links
from fastclique.reference import radio as twin
for zones in (1, 5, 8, 19):
    net = fc.hex_network(3, 4, zones)
    for gain in (net.gain, 1j * np.sqrt(net.gain)):
        for ours, theirs in ((fc.rates, twin.rates), (fc.sinr, twin.sinr)):
            given = gain, net.power, net.noise
            np.testing.assert_allclose(ours(*given), theirs(*given), rtol=1e-13)
{then}
"""
    environment = {
        **os.environ,
        "NUMBA_CACHE_DIR": str(tmp_path),
        "NUMBA_DISABLE_JIT": "0",
        "FASTCLIQUE_BACKEND": "numba",
        **environment,
    }
    done = subprocess.run(
        [sys.executable, "-c", script], env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_a_generic_processor_gets_right_answers_from_packed_arithmetic(tmp_path):
    show = "print(fill_links.inspect_asm(fill_links.signatures[0]))"
    assembly = check_in_new_process(tmp_path, show, NUMBA_CPU_NAME="generic")
    if platform.machine() in ("x86_64", "AMD64"):
        assert re.search(r"\bdivpd\b", assembly)
        assert not re.search(r"\bdivsd\b|log2|log1p", assembly)


def test_the_kernel_also_runs_with_the_jit_off(tmp_path):
    show = "print(type(fill_links).__name__)"
    assert check_in_new_process(tmp_path, show, NUMBA_DISABLE_JIT="1") == "function\n"
