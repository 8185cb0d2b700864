"""The tracked study of faces and cars, against the values that were published for it."""

import pytest
import yaml
from driving import ROOT
from running import Ran


def test_faces_minus_cars_is_as_published(public_data, tmp_path):
    study = yaml.safe_load((ROOT / "config/n170.yaml").read_text("utf-8"))["studies"]["n170"]
    ran = Ran(tmp_path, study, {"recordings": str(ROOT / study["recordings"])})
    rows = ran.summary.query("channel == 'PO8' and condition == 'faces-cars'").set_index("measure")
    assert rows.loc[["mean_uv", "amplitude_uv"], "n"].tolist() == [37, 37]
    assert rows.loc["mean_uv", "mean"] == pytest.approx(-3.37, abs=0.15)
    assert rows.loc["amplitude_uv", "mean"] == pytest.approx(-5.52, abs=0.15)
    assert rows.loc["latency_ms", "mean"] == pytest.approx(131, abs=2)
