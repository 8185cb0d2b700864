"""Claims and their nulls, through a study's real steps."""

import pytest
import yaml
from driving import ROOT
from judging import FAILS, HOLDS, NOT_RUN, judged, verdicts
from running import F8, F14, VEP, Ran

from evokelet.papers.chains.findings import describe
from evokelet.papers.claims.trial import NO_NULL, RULES, run_claims

pytestmark = pytest.mark.xdist_group("trial")

FORMATION = {
    "simulate": {"subjects": 10, "sfreq_hz": 250, "flashes": 60, "background": 0, "pink_uv": 1},
    "channels": ["O1", "Oz", "O2"],
    "conditions": {"vep": VEP, "f8": F8, "f14": F14},
    "resample_hz": 1000,
    "clustering": {"resamples": 19},
    "analyses": {"synthesis": {}, "chains": {}},
}


def tracked(config, name):
    return yaml.safe_load((ROOT / "config" / config).read_bytes())["studies"][name]


@pytest.fixture(scope="module")
def sums(tmp_path_factory):
    return Ran(tmp_path_factory.mktemp("sums"), FORMATION)


def test_every_formation_claim_is_tried_without_a_response(sums):
    table = judged(sums)
    assert list(table.index) == list(RULES["formation"])
    assert NO_NULL not in set(table["observed_without_response"])
    # More regressors fit any noise better. Only a response is the same in all three channels.
    assert verdicts(table, "weights-zero") == (HOLDS, HOLDS)
    assert verdicts(table, "channels-correlate") == (HOLDS, FAILS)


def test_the_null_is_that_of_the_same_noise_with_no_response(tmp_path):
    def null(response):
        cohort = {"simulate": {"subjects": 1, "pink_uv": 10, "response": response}}
        ran = Ran(tmp_path / str(response), FORMATION | {"analyses": {"synthesis": {}}}, cohort)
        return [row["adj_r2"] for row in ran.result("synthesis", "S01").rows("null_regression")]

    one, other = null(1), null(0)
    assert len(one) == 3 * 2 * 8
    assert one == pytest.approx(other, abs=0.05)


def test_the_planted_delay_is_all_that_lowers_r2(sums):
    plain = "template == 'own' and weights == 'equal' and fill == 'cyclic' and timing == 'exact'"
    assert sums.regression.query(plain)["adj_r2"].mean() < 0.7
    assert sums.without_delay["adj_r2"].mean() > 0.98


def test_single_points_are_no_steady_chains(sums):
    counts = sums.chain_counts
    assert not counts.query("type != 3")["fragments"].any()
    steady = counts.query("type == 3 and signal == 'native'")
    assert 0 < steady["fragments"].sum() < steady["count"].sum()
    assert f"Another {steady['fragments'].mean():.0f} are single" in next(describe(sums.frames))


def test_fragments_are_what_a_least_length_of_two_drops(sums, tmp_path):
    changes = {"simulate": {"subjects": 1}, "analyses": {"chains": {"min_points": 2}}}
    longer, every = Ran(tmp_path, FORMATION, changes).chain_counts, sums.chain_counts
    every = every.query("subject == 'S01'")
    assert longer["count"].tolist() == (every["count"] - every["fragments"]).tolist()


def test_a_sum_of_equal_flashes_gets_its_gain_for_weights(tmp_path):
    quiet = {"subjects": 1, "pink_uv": 0, "delay_sd_ms": 0, "steady_gain": [0.7, 0.7]}
    ran = Ran(tmp_path, FORMATION | {"analyses": {"synthesis": {}}}, {"simulate": quiet})
    rows = ran.regression_weights.query("condition == 'f8' and channel == 'Oz'")
    zero, cyclic = (rows[rows["fill"] == fill] for fill in ("zero", "cyclic"))
    assert zero["flash"].tolist() == list(range(-7, 16))
    assert zero["flash_ms"].tolist() == [125 * k for k in range(-7, 16)]
    assert zero.query("0 <= flash < 14")["weight"].to_numpy() == pytest.approx(0.7, abs=0.02)
    # Cyclic copies a second apart are the same, so they share the weight.
    assert cyclic["weight"].to_numpy() == pytest.approx(0.35, abs=0.01)


def test_the_model_claims_rest_on_many_people_and_none_on_construction(tmp_path):
    ran = Ran(tmp_path, tracked("config.yaml", "model"), {"simulate": {"sfreq_hz": 250}})
    table, many = judged(ran), ran.recovery.set_index("epochs")["median_r"]
    # r²/(1 − r²) is the ratio of signal to noise, which grows in step with the epochs.
    ratio = many**2 / (1 - many**2)
    assert ratio[200] / ratio[50] == pytest.approx(4, rel=0.25)
    assert verdicts(table, "hidden") == (HOLDS, HOLDS)
    assert verdicts(table, "smooth") == (NOT_RUN, NOT_RUN)
    assert set(table.loc[["recovered", "normal"], "without_response"]) == {FAILS}


def test_the_trees_do_not_hold_on_shuffled_outcomes(tmp_path):
    table = judged(Ran(tmp_path, tracked("config.yaml", "resolution")))
    assert set(table.loc[["morlet-trees", "wave-trees"], "without_response"]) == {FAILS}
    assert verdicts(table, "morlet-8") == (HOLDS, FAILS)
    assert verdicts(table, "wave-8") == (HOLDS, HOLDS)
    assert verdicts(table, "peak-scales") == (NOT_RUN, NOT_RUN)


def test_a_claim_that_no_study_fits_has_no_null():
    assert {(r["verdict"], r["without_response"]) for r in run_claims([])} == {(NOT_RUN, NOT_RUN)}


@pytest.mark.parametrize(
    ("name", "condition", "tried"),
    [
        ("real-chains", "f13.75", ["counts-sweeps", "counts-steady", "counts-arched"]),
        ("real-maxima", "f9.75", ["three-maxima", "channels", "asymmetry", "off-harmonic"]),
    ],
)
def test_the_claims_are_tried_on_real_ssveps(name, condition, tried, public_data, tmp_path):
    study = tracked("real-chains.yaml", name)
    study["conditions"] = {condition: study["conditions"][condition]}
    study |= {"recordings": str(ROOT / study["recordings"]), "channels": ["O1", "Oz", "O2"]}
    table = judged(Ran(tmp_path, study))
    assert table.loc[tried, ["verdict", "without_response"]].isin([HOLDS, FAILS]).all(axis=None)
    assert set(table["evidence"]) == {"public recordings"}
    assert NO_NULL not in set(table["observed_without_response"])
