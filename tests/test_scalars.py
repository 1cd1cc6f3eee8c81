"""Names, however people spell them."""

import pytest

from abcx.scalars import squeezed


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("CEC_2017/F03", "cec2017/f3", True),
        ("meabc/e01", "meabc/e1", True),
        ("G 06", "g6", True),
        ("f10", "f1", False),
        ("f0", "f", False),
        ("load-1.5", "load-15", False),
    ],
)
def test_problem_names(one, other, same):
    assert (squeezed(one) == squeezed(other)) == same
