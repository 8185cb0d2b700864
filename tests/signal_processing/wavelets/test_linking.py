import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from signal_processing.wavelets import plain

from evokelet.signal.wavelets.chains import join
from evokelet.signal.wavelets.extrema import Extrema
from evokelet.signal.wavelets.settings import Linking


@settings(max_examples=300)
@given(
    points=st.sets(st.tuples(st.integers(0, 25), st.integers(20, 36)), min_size=15, max_size=70),
    u=st.sampled_from([0.5, 2.0, 3.0, 6.0]),
    v=st.sampled_from([0.0, 0.05, 0.125]),
    priority=st.sampled_from(["time", "scale"]),
    window=st.sampled_from(["rectangle", "parabola"]),
    min_points=st.integers(1, 3),
    tolerance=st.sampled_from([0.01, 0.07]),
)
def test_chains_and_types_are_those_of_the_definition(
    points, u, v, priority, window, min_points, tolerance
):
    sample, scale = np.array(sorted(points)).T.copy()
    rule = Linking(
        u=u, v=v, priority=priority, window=window, min_points=min_points, tolerance=tolerance
    )
    chains = join(Extrema(sample, scale, np.ones(sample.size)), rule)
    expected = [c for c in plain.link(points, u, v, priority, window) if len(c) >= min_points]
    found = [plain.pairs(chains.extrema.where(chains.chain == k)) for k in range(chains.types.size)]
    assert found == expected
    assert chains.types.tolist() == [plain.chain_type(chain, tolerance) for chain in expected]
