import numpy as np
import pandas as pd
import pytest
from papers.model.contract import STUDY
from running import Ran

from evokelet.papers.model import recovery


def test_with_no_noise_every_average_is_the_template(tmp_path, monkeypatch):
    monkeypatch.setattr(recovery, "PEOPLE", 5)
    quiet = {"subjects": 3, "background": 0, "pink_uv": 0.001}
    ran = Ran(tmp_path, STUDY, {"simulate": quiet})
    rows = ran.convergence.query("epochs >= 100")
    assert rows["r"].min() > 0.999
    assert rows["error_uv"].max() < 0.05


def test_the_people_are_summed_up_by_quantiles_and_the_share_past_half_the_variance():
    r = np.linspace(0, 1, 101) * np.array([0.2, 0.4, 0.6, 0.8, 1])[:, None]
    rows = pd.DataFrame(recovery._rows(r))
    assert rows["people"].tolist() == [101] * 5
    assert rows["share"].to_numpy() == pytest.approx(np.array([0, 0, 0, 12, 30]) / 101)
    assert rows[["low_r", "median_r", "high_r"]].to_numpy() == pytest.approx(r[:, [10, 50, 90]])
