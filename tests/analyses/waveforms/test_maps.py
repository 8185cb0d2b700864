"""The scalp maps of the clusters."""

import mne
import numpy as np
import pytest

from evokelet.analyses.waveforms.figures import ShownEffect, _maps
from evokelet.io.channels.cap import cap_info

NAMES = mne.channels.make_standard_montage("biosemi32").ch_names
CLUSTER = {"cluster": 1, "start_ms": 90, "end_ms": 110, "p": 0.01}


def effect(size, levels="ab"):
    shape = np.outer(np.ones(3), np.linspace(-1, 1, 32))
    means = np.array([size * shape * (k == 0) for k in range(len(levels))])
    arrays = np.arange(3), np.ones(3, bool), 20 * shape**2, (shape > 0.8).astype(int), means
    contrast = "a − b" * (len(levels) == 2)
    return ShownEffect("eye", [list(levels)], NAMES, contrast, {}, [CLUSTER], *arrays), CLUSTER


def test_maps_of_one_unit_share_a_scale():
    figure = _maps(cap_info(NAMES, {}), [effect(1), effect(1, "abc"), effect(4)]).figure
    assert [ax.images[0].get_clim() for ax in figure.axes if ax.images] == [(-4, 4)] * 2 + [(0, 20)]


def test_a_lone_map_is_in_the_middle():
    figure = _maps(cap_info(NAMES, {}), [effect(1)]).figure
    figure.draw_without_rendering()
    box = figure.axes[0].get_window_extent()
    assert (box.x0 + box.x1) / 2 / figure.bbox.width == pytest.approx(0.5, abs=0.06)
