import numpy as np
import pytest
from running import F8, F14, VEP

STUDY = {
    "simulate": {
        **{"subjects": 6, "sfreq_hz": 250, "flashes": 60, "delay_sd_ms": 0},
        **{"background": 0, "pink_uv": 1.5, "alpha_uv": 1},
    },
    "channels": ["Oz"],
    "conditions": {"vep": VEP, "f8": F8, "f14": F14},
    "resample_hz": 1000,
    "clustering": {"resamples": 19},
    "analyses": {"synthesis": {}},
}
SILENT = {
    "simulate": {"response": 0, "pink_uv": 10, "shared": 0},
    "channels": ["O1", "Oz", "O2", "Pz"],
}
TOLERANCES = {
    "regression: template == 'own'": {"adj_r2": 0.025, "noise_ceiling": 0.01},
    "correlation": {"max_r": 0.01},
}
MISFIT = {"conditions": {"f8": F8}}, "must name a single-flash condition"


def planted(ran):
    plain = ran.regression.query("timing == 'exact' and weights == 'equal' and fill == 'cyclic'")
    r2 = plain.groupby("template")["adj_r2"].mean()
    assert r2["own"] > 0.98 > 0.85 > max(r2["other"], r2["noise"])
    assert 0.98 < plain["noise_ceiling"].min() <= plain["noise_ceiling"].max() < 1
    rounded = ran.regression.query(
        "condition == 'f14' and fill == 'cyclic' and weights == 'fitted' and template == 'noise'"
    )
    by_timing = rounded.groupby("timing")["adj_r2"].mean()
    assert by_timing["truncated"] > 0.9 > 0.8 > by_timing["exact"]
    periods = np.where(ran.correlation["condition"] == "f8", 1 / 8, 1 / 14)
    assert (ran.correlation["lag_in_period_s"] < periods).all()

    own = ran.regression.query("template == 'own' and condition == 'f14' and timing == 'truncated'")
    values = own.set_index(["weights", "fill", "subject"])["adj_r2"]
    for family, within, first, second in [
        ("fitted against equal", "fill=cyclic", ("fitted", "cyclic"), ("equal", "cyclic")),
        ("cyclic against zero", "weights=fitted", ("fitted", "cyclic"), ("fitted", "zero")),
    ]:
        rows = ran.family(f"R²: {family}, truncated").query("condition == 'f14'")
        (row,) = rows[rows["within"].str.contains(within)].itertuples()
        assert f"{row.first} against {row.second}" == family
        expected = np.median(values.xs(first) - values.xs(second))
        assert row.median_difference == pytest.approx(expected, abs=1e-5)
    for control in ("another's", "noise"):
        rows = ran.family(f"R²: own VEP against {control}")
        assert (rows["first"] == "own").all()
        assert (rows["effect"] > 0.8).all()


def silent(ran):
    cells = ran.regression.drop_duplicates(["subject", "channel", "condition"])
    assert np.mean(cells["noise_ceiling"] > 0) < 0.15
    assert (ran.family("R²: own VEP against another's")["p_adjusted"] > 0.05).all()
