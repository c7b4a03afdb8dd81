import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from fastclique.files.graphs import _words
from fastclique.reference import words

PIECES = [b"\n", b" ", b"\t", b"#", b"%", b"0", b"7", b"9" * 17, b"e", b"-", b".", b"_", b"\xff"]
texts = st.lists(st.sampled_from([*PIECES, b"1" * 250]), max_size=30).map(b"".join)


@given(texts)
def test_the_compiled_scanner_agrees_with_its_twin(text):
    codes, starts, numbers = (each.tolist() for each in _words.scan(text + b"\n"))
    assert (codes[: starts[-1]], starts, numbers) == words.scan(text + b"\n")


@given(texts)
def test_floats_in_bulk_are_the_numbers_that_the_words_spell_one_by_one(text):
    codes = np.array(words.scan(text + b"\n")[0], np.int64)
    expected = np.array([_words.number_in(word) for word in _words.spell(text, codes)], float)
    found = _words.floats(text, codes)
    np.testing.assert_array_equal(np.where(np.isfinite(found), found, np.nan), expected)
