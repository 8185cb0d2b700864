"""The steady-state measures that are summarised, and their tests."""

import numpy as np

from evokelet.analyses.steady_state.tables import STEADY_STATE, SUPERPOSITION
from evokelet.core.arrays import Frames, Row
from evokelet.stats import matched_noise
from evokelet.stats.complex_design import complex_tests
from evokelet.stats.contrasts import Measure, measure, measures
from evokelet.stats.design import Design
from evokelet.stats.families import Statistics


def summarize(tables: Frames, design: Design) -> Statistics:
    """Compare amplitudes at matched noise. SNR and coherence measure the noise too, and say so."""
    if "steady_state" not in tables:
        return Statistics((), ())
    rows = tables["steady_state"]
    amplitude_uv, t2 = (rows[column].to_numpy(float) for column in ("amplitude_uv", "t2circ"))
    noise_uv = amplitude_uv / np.sqrt(np.where(t2 > 0, t2, np.nan))
    plain = [measure(tables, STEADY_STATE, key) for key in ("amplitude_uv", "snr", "coherence")]
    times = matched_noise.shortfall(plain[0], noise_uv, design)
    matched = matched_noise.in_more_noise(amplitude_uv, noise_uv, times), None, None
    found, tests = list[Measure](), list[Row]()
    for one, values in zip(plain, matched, strict=True):
        found.append(matched_noise.for_groups(one, times, values))
        tests += matched_noise.tests(one, found[-1], f"steady-state {one.value}", design)
    found += measures(tables, {SUPERPOSITION: ("gain",)})
    return Statistics(found, [*tests, *complex_tests(rows, "harmonic", "steady-state", design)])
