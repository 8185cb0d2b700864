"""Thinning the explorer's traces moves nothing in time, and folds nothing into the spectrum."""

import numpy as np
import pytest

from evokelet.report.pages.explorer import thinned


@pytest.mark.parametrize("before", [0, 101, 103])
def test_a_wave_stays_where_it_was(before):
    def wave(ms):
        return 10 * np.exp(-(((ms - 100) / 10) ** 2) / 2) + 40 + ms / 500

    few, early, stride = thinned(wave(np.arange(-before, 601.0))[None], before, 4, False)
    assert few[0] == pytest.approx(wave(stride * (np.arange(few.size) - early)), abs=0.005)


def test_a_steady_state_keeps_its_harmonics_and_gains_no_alias():
    cycles = 2 * np.pi * np.arange(2001) / 2001
    few, _, stride = thinned((3 * np.sin(16 * cycles) + np.sin(460 * cycles))[None], 0, 4, True)
    assert stride * few.size == pytest.approx(2001)
    wanted = 3 * np.sin(16 * 2 * np.pi * np.arange(few.size) / few.size)
    assert few[0] == pytest.approx(wanted, abs=1e-9)
