import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator

from evokelet import InputError
from evokelet.simulate.settings import Latencies, Template
from evokelet.simulate.template import draw_knots


@pytest.mark.parametrize("seed", range(5))
def test_a_template_is_scipys_pchip_through_knots_in_the_papers_ranges(seed):
    knots = draw_knots(Template(), np.random.default_rng(seed))
    assert (knots.times_ms[1:7] >= [43, 40, 65, 98, 140, 180]).all()
    assert (knots.times_ms[1:7] <= [50, 87, 115, 145, 210, 220]).all()
    assert np.diff(knots.times_ms).min() >= 10
    assert np.sign(knots.values_uv).tolist() == [0, 0, 1, -1, 1, -1, 1, 0, 0]
    ms = np.linspace(-100, 700, 999)
    expected = PchipInterpolator(knots.times_ms, knots.values_uv, extrapolate=False)(ms)
    assert np.allclose(knots.curve()(ms / 1000), np.nan_to_num(expected))


def test_ranges_that_cannot_be_ordered_are_refused():
    with pytest.raises(InputError, match="cannot be put in order"):
        draw_knots(Template(latency_ms=Latencies(P100=(300, 320))), np.random.default_rng(0))
