import numpy as np
import pytest

from fastclique._arguments import flag


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("value", [True, False, 0, 1, 1.0, None, np.True_, np.array([False])])
def test_a_plain_yes_or_no_passes_in_silence(value):
    assert flag("wrap", value) is bool(value)


@pytest.mark.parametrize(
    "value", ["none", "False", " off", b"0", float("nan"), [False], np.ones(2)]
)
def test_what_python_would_misread_is_refused(value):
    with pytest.raises(ValueError, match=r"wrap is .*: it must be True or False"):
        flag("wrap", value)


@pytest.mark.parametrize("value", ["yes", "rayleigh", 2])
def test_another_yes_still_works_and_warns_at_the_callers_line(value):
    with pytest.warns(UserWarning, match="taken as True") as caught:
        assert flag("wrap", value) is True
    assert caught[0].filename == __file__
