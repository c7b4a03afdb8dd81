"""The paper's equation (1), and the rate that follows from it."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray


def sinr(
    gain: ArrayLike, power: ArrayLike, noise: ArrayLike, sinr_gap: float = 1.0
) -> NDArray[np.float64]:
    """The twin of `fastclique.sinr`: (users, stations, zones) linear ratios.

    >>> sinr([[[6.0], [1.0]]], power=1.0, noise=2.0).ravel()
    array([2.   , 0.125])
    """
    if np.iscomplexobj(gain):
        gain = abs(np.asarray(gain, complex)) ** 2
    received = np.asarray(power, float) * np.asarray(gain, float)
    noises = np.broadcast_to(np.ravel(noise), len(received)).tolist()
    ratio = np.empty(received.shape)
    for u, b, z in np.ndindex(received.shape):
        heard = received[u, :, z].tolist()
        interference = math.fsum(heard[:b] + heard[b + 1 :])
        ratio[u, b, z] = heard[b] / (sinr_gap * (noises[u] + interference))
    return ratio


def rates(
    gain: ArrayLike, power: ArrayLike, noise: ArrayLike, sinr_gap: float = 1.0
) -> NDArray[np.float64]:
    """The twin of `fastclique.rates`: (users, stations, zones) rates in bit/s/Hz.

    >>> rates([[[3.0, 15.0]]], power=1.0, noise=1.0)
    array([[[2., 4.]]])
    """
    return np.log1p(sinr(gain, power, noise, sinr_gap)) / math.log(2)
