import io

import numpy as np
import pytest
from scipy import sparse
from scipy.io import mmwrite

import fastclique as fc

BANNER = "%%MatrixMarket matrix coordinate"


@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric"])
@pytest.mark.parametrize("dtype", [int, float, complex])
@pytest.mark.parametrize("layout", [np.array, sparse.coo_array])
def test_what_scipy_writes_has_an_edge_at_each_entry_that_is_not_zero(
    read, layout, dtype, symmetry
):
    upper = np.triu(np.random.default_rng(0).integers(-1, 2, (9, 9)), 1).astype(dtype)
    matrix = upper - upper.T if symmetry == "skew-symmetric" else upper + upper.T
    file = io.BytesIO()
    mmwrite(file, layout(matrix), symmetry=symmetry)
    np.testing.assert_array_equal(read(file.getvalue()).edges(), np.argwhere(upper) + 1)


@pytest.mark.parametrize(
    "rest",
    [
        "pattern symmetric\n% note\n\n3 3 3\n2 1\n3\t2\n3 3\n",
        "PATTERN General\n3 3 2\n1 2\n2 3",
        "real symmetric\n3 3 3\n2 1 1e-300\n3 2 -.5\n3 1 0.0\n",
        "pattern symmetric\n3 3 2\n2 1 4\n3 2 4\n",
    ],
)
def test_ordinary_variations_give_the_same_graph(read, rest):
    graph = read(f"{BANNER} {rest}")
    assert (graph.edges().tolist(), graph.weights.tolist()) == ([[1, 2], [2, 3]], [1, 1, 1])


def test_a_directed_matrix_is_refused_until_the_option_settles_it(read):
    text = f"{BANNER} pattern general\n3 3 3\n1 2\n2 1\n3 2\n"
    with pytest.raises(fc.FormatError, match=r"line 5: .*\(3, 2\) but not .*symmetrize=True"):
        read(text)
    assert read(text, symmetrize=True).edges().tolist() == [[1, 2], [2, 3]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{BANNER} pattern symmetric\n3 3 2\n2 1\n", "line 3: the file ends here, after 1 of"),
        (f"{BANNER} pattern symmetric\n3 3 1\n4 1\n", "line 3: vertex 4 is out of range"),
        (f"{BANNER} real symmetric\n3 3 2\n2 1 1\n3 1\n", "line 4: an entry must have 3"),
        (f"{BANNER} real symmetric\n3 3 1\n2 1 nan\n", "line 3: word 3 must be a finite"),
        (f"{BANNER} pattern general\n3 4 0\n", "line 2: an adjacency matrix must be square"),
        (f"{BANNER} pattern general\n", "line 1: the file ends here"),
        ("%%MatrixMarket matrix array real general\n2 2\n0\n1\n", "line 4: .* 2 of the 4 entries"),
        ("%%MatrixMarket matrix array real general\n1 1\n0\n1\n", "line 4: .* only 1 entries"),
        ("3 3 1\n2 1\n", "line 1: Matrix Market begins with"),
    ],
)
def test_a_fault_is_an_error_with_its_line(read, text, message):
    with pytest.raises(fc.FormatError, match=message):
        read(text, "a.mtx")
