import pytest

from evokelet.stats.families import with_holm


def test_holm_is_applied_within_each_family_to_the_tests_that_were_made():
    rows = [{"family": "a", "p": p} for p in (0.03, 0.01, 0.04)]
    rows[1:1] = [{"family": "b", "p": 0.02}, {"family": "a", "note": "too few subjects"}]
    adjusted = [row.get("p_adjusted") for row in with_holm(rows)]
    assert adjusted == pytest.approx([0.06, None, 0.03, 0.06, 0.02])
