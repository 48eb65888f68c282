import pytest

from dagster_project.phrases import rounded_limit


@pytest.mark.parametrize(
    ("value", "as_minimum", "as_maximum"),
    [(1388.55, 1390, 1380), (0.110422, 0.111, 0.11), (999.5, 1000, 999), (0.1 + 0.2, 0.3, 0.3), (0, 0, 0)],
)
def test_a_limit_is_rounded_to_the_side_that_meets_it(value, as_minimum, as_maximum):
    assert rounded_limit(value, is_minimum=True) == as_minimum
    assert rounded_limit(value, is_minimum=False) == as_maximum
