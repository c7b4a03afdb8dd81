"""log2(1 + signal / disturbance) on lanes, in two steps that a loop may run in different turns."""

from fastclique._compile import fused
from fastclique._compile.lanes import Lanes, from_bits, to_bits, to_float

MANTISSA_BITS = 52
HALF_AN_OCTAVE = 1 << (MANTISSA_BITS - 1)
# log2((1 + t) / (1 − t)) / t as a polynomial in t², lowest power first: it meets that function at
# the seven Chebyshev nodes of 0 ≤ t² ≤ 0.0402, and errs by about 1e-15 between them.
SERIES = (
    2.885390081777933,
    0.961796693913034,
    0.5770780212043913,
    0.4121978861043029,
    0.3206469845485448,
    0.2606048802911866,
    0.2515788762446559,
)


@fused
def octaves_in(rise: Lanes) -> Lanes:
    """For a rise in a float's bits that is not negative. The mask spares AVX2 a signed shift."""
    return rise >> MANTISSA_BITS & 4095


@fused
def split_octaves(signal: Lanes, disturbance: Lanes) -> tuple[Lanes, Lanes]:
    """Whole octaves and a small t, with 1 + signal / disturbance = 2^octaves (1 + t) / (1 − t).

    The bits of a float are nearly its logarithm, so their difference gives the octaves.
    With none, t is signal / (2 disturbance + signal): a faint signal keeps all its digits.
    """
    floor, total = to_bits(disturbance), disturbance + signal
    octaves = octaves_in(to_bits(total) - floor + HALF_AN_OCTAVE)
    scaled = from_bits(floor + (octaves << MANTISSA_BITS))
    t = ((disturbance - scaled) + signal) / (total + scaled)
    return to_float(octaves), t


@fused
def logarithm(octaves: Lanes, t: Lanes) -> Lanes:
    """log2(2^octaves (1 + t) / (1 − t)), with no call."""
    c0, c1, c2, c3, c4, c5, c6 = SERIES
    t2 = t * t
    series = c0 + t2 * (c1 + t2 * (c2 + t2 * (c3 + t2 * (c4 + t2 * (c5 + t2 * c6)))))
    return octaves + t * series
