import pytest

from hbmols.report import wording


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (-0.0, "0"),
        (100, "100"),
        (2**53, "9,007,199,254,740,992"),
        (0.1 + 0.2, "0.3"),
        (31 / 3, "10.333"),
        (-1234567.891, "-1,234,567.89"),
        (1.5e-7, "1.5e-07"),
    ],
)
def test_numbers_read_well(value, text):
    assert wording.number(value) == text
