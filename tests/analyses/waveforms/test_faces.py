"""The tracked study of faces, against the cluster that was published with the recordings."""

import mne
import numpy as np
import pytest
import yaml
from drawing import figure_inputs
from driving import ROOT
from running import Ran

from evokelet.analyses.waveforms.analysis import ANALYSIS


@pytest.fixture(scope="module")
def ran(public_data, tmp_path_factory):
    study = yaml.safe_load((ROOT / "config/faces.yaml").read_text("utf-8"))["studies"]["faces"]
    return Ran(
        tmp_path_factory.mktemp("faces"), study, {"recordings": str(ROOT / study["recordings"])}
    )


def test_visibility_has_the_published_cluster_and_no_other_effect_has_any(ran):
    (row,) = ran.wave_clusters.query("p < 0.05").itertuples()
    assert (row.effect, row.channels, row.mass) == ("visibility", "O1", 3559.15)
    assert row.p < 0.01
    assert (row.start_ms, row.end_ms) == pytest.approx((124, 251), abs=1)  # a sample is 0.98 ms
    assert ran.wave_effects["p"].count() == 7


def test_the_figure_shades_it_on_the_grand_averages(ran, public_data):
    (drawing,) = ANALYSIS.plot(figure_inputs(ran))
    first, *others = drawing.figure.axes
    brief = [
        evoked.data[0]
        for path in public_data.glob("faces/*.fif")
        for evoked in mne.read_evokeds(path, verbose="error")
        if evoked.comment.startswith("16ms")
    ]
    assert first.lines[0].get_ydata() == pytest.approx(1e6 * np.mean(brief, axis=0), abs=1e-4)
    (span,) = first.patches
    assert (span.get_x(), span.get_width()) == pytest.approx((123, 128), abs=1)
    assert not any(ax.patches for ax in others)
