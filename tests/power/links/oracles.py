"""What the tests of links compare with: the formula itself, and the stored optima."""

from pathlib import Path

import numpy as np

CELLULAR = dict(np.load(Path(__file__).with_name("cellular.npz")))


def cellular(links):
    """Gains, weights and optima of the stored drops of this many links."""
    return tuple(CELLULAR[f"links{links}_{name}"] for name in ("gain", "weights", "value"))


def rates(gain, power, noise=1.0, sinr_gap=1.0):
    """Of one row of powers, or of several."""
    gain = np.asarray(gain, float)
    own = gain.diagonal()
    heard = noise + power @ (gain - np.diag(own)).T
    return np.log1p(own * power / (sinr_gap * heard)) / np.log(2)


def check(links, gain, noise=1.0, *, max_power=1.0, weights=1.0, sinr_gap=1.0, min_rate=0.0):
    """The powers are allowed, and the other fields follow from them."""
    assert ((links.power >= 0) & (links.power <= max_power)).all()
    np.testing.assert_allclose(
        links.rates, rates(gain, links.power, noise, sinr_gap), 1e-12, 1e-200
    )
    np.testing.assert_allclose(links.value, (weights * links.rates).sum(), 1e-12)
    assert (links.rates >= np.multiply(min_rate, 1 - 1e-9)).all()
    assert links.value <= links.bound < np.inf


def rivals(power, seed=0):
    """Rows of powers up to 1: near these at every scale, on or off, and anywhere."""
    rng, shape = np.random.default_rng(seed), (200, len(power))
    near = power * np.exp(rng.normal(size=shape) * 10 ** rng.uniform(-6, 0, (200, 1)))
    return np.vstack([near.clip(0, 1), rng.random(shape) < 0.5, 10 ** rng.uniform(-4, 0, shape)])


def hopeless(links=40):
    """Gains whose optimum nobody will prove."""
    return np.random.default_rng(0).exponential(size=(links, links)) + 30 * np.eye(links)
