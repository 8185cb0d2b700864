"""What is given of an effect beside its p: its clusters' columns, and its grand averages."""

import numpy as np
import pytest
from nulls import designs

from evokelet.analyses.waveforms.compute import _rows
from evokelet.stats.cluster_effects import marginal_means
from evokelet.stats.clusters import Clusters


def test_a_cluster_has_its_own_extent_and_peak():
    f = np.array([[0, 5, 0], [6, 8, 0], [7, 0, 0], [0, 0, 9.0]])
    labels = (f > 0) * np.array([1, 1, 2])
    found = Clusters(f, 4, labels, np.array([26, 9]), np.array([0.01, 0.3]))
    rows = list(_rows(found, np.array([10, 20, 30, 40]), ["O1", "Oz", "Fz"]))
    expected = {"cluster": [1, 2], "channels": ["O1, Oz", "Fz"], "mass": [26, 9], "p": [0.01, 0.3]}
    expected |= {"start_ms": [10, 40], "end_ms": [30, 40]}
    expected |= {"peak_channel": ["Oz", "Fz"], "peak_ms": [20, 40], "peak_f": [8, 9]}
    assert {key: [row[key] for row in rows] for key in rows[0]} == expected


def test_grand_averages_are_marginal_means_in_which_groups_count_alike():
    m = designs.model({"visit": ["pre", "post"]}, [2, 5])
    data = (np.array([1, 3]) + np.array([[10], [30]])[m.groups])[..., None, None]
    found = {e.name: marginal_means(m, e, data, m.groups)[..., 0, 0] for e in m.effects}
    assert found.pop("visit") == pytest.approx([21, 23])
    assert found.pop("group") == pytest.approx([12, 32])
    assert [both.tolist() for both in found.values()] == [[[11, 31], [13, 33]]]
