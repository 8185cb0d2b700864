"""Tagged studies: their settings, the simulator's tags, and the design's tests."""

import numpy as np
import pytest
from running import Ran

from evokelet import InputError
from evokelet.analyses.tagging.analysis import ANALYSIS
from evokelet.core.conditions import Condition
from evokelet.study.settings import Study

STREAM = {"marker": "go", "train_s": 21, "tags_hz": [6, 1.2]}
STUDY = {
    "simulate": {"subjects": 1, "sfreq_hz": 200, "trains": 1, "background": 0, "pink_uv": 0.1},
    "channels": ["Oz"],
    "conditions": {"it": STREAM},
    "analyses": {"tagging": {}},
}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"conditions": {"it": {"tags_hz": [6, 6]}}}, "a tag twice"),
        ({"conditions": {"it": {"tags_hz": [6, 6.05]}}}, "take 40.5 s. Record longer"),
        ({"conditions": {"it": {"tags_hz": [120, 1.2]}}}, "rates below half"),
        ({"analyses": {"tagging": {"harmonics": {1.2: [4, 5]}}}}, "has 5, which a faster tag"),
        ({"analyses": {"tagging": {"harmonics": {1.3: [1]}}}}, "is no tag. Use one of: 1.2, 6"),
        ({"analyses": {"tagging": {"harmonics": {6: [7]}}}}, "goes beyond 40 Hz"),
        ({"analyses": {"tagging": {"noise_bins": [5, 2]}}}, "noise_bins"),
        ({"analyses": {"tagging": {"noise_bins": [2, 3]}}}, "fewer than four bins"),
        ({"simulate": {"tags": [{"hz": 7, "amplitudes_uv": [1]}]}}, "fits no condition"),
    ],
)
def test_settings_that_cannot_work_are_refused(change, words, tmp_path):
    with pytest.raises(InputError, match=words):
        Ran(tmp_path, STUDY, change)


def test_four_noise_bins_and_a_harmonic_at_max_hz_are_allowed(tmp_path):
    settings = {"noise_bins": [2, 4], "max_hz": 18, "harmonics": {6: [3]}}
    sums = Ran(tmp_path, STUDY, {"analyses": {"tagging": settings}}).tag_sums.query("tag_hz == 6")
    assert (sums["harmonics"].item(), sums["z"].count()) == ("3", 1)


def test_a_rounded_tag_is_warned_of(tmp_path):
    study = Ran(tmp_path, STUDY, {"conditions": {"it": {"tags_hz": [5.88, 1.18]}}}).study
    assert "write 1.176" in next(iter(ANALYSIS.warnings(study.uses(ANALYSIS.settings), study)))


def test_the_simulators_sum_of_flashes_has_no_intermodulation(tmp_path):
    change = {"conditions": {"it": {"tags_hz": [7.6, 8.8]}}, "simulate": {"sfreq_hz": 1000}}
    rows = Ran(tmp_path, STUDY, change).tagging.set_index("term")
    assert rows["amplitude_uv"][["7.6", "8.8"]].min() > 1
    assert rows[rows["harmonic"].isna()]["amplitude_uv"].max() < 0.03


def test_steady_state_and_tagging_agree_and_test_the_design(tmp_path):
    """A delay leaves amplitudes alone, so only the complex tests can see it."""
    conditions = {k: STREAM | {"factors": {"lag": k}, "phase_deg": 40} for k in ("early", "late")}
    tags = [
        {"hz": 6, "amplitudes_uv": [3], "latency_ms": ms, "conditions": [k]}
        for k, ms in (("early", 100), ("late", 130))
    ]
    simulate = {"subjects": 8, "pink_uv": 4, "delay_sd_ms": 0, "groups": {"a": {}, "b": {}}}
    simulate |= {"tags": tags, "steady_gain": [1, 1], "channel_gain": [1, 1]}
    ran = Ran(
        tmp_path,
        STUDY | {"conditions": conditions, "design": {"within": ["lag"], "between": ["group"]}},
        {"simulate": simulate, "analyses": {"measures": {"harmonics": 1}}},
        {"analyses": {"tagging": {"harmonics": {1.2: [1, 6]}}}},
    )
    assert set(ran.tag_sums.query("tag_hz == 1.2")["harmonics"]) == {"1, 6"}
    for name, rows, within in [
        ("steady-state", ran.steady_state, "harmonic=1"),
        ("tagged", ran.tagging.query("term == '6'"), "term=6"),
    ]:
        means = rows.groupby("condition")[["amplitude_uv", "phase_deg"]].mean()
        assert np.ravel(means) == pytest.approx([3, 360 - 216, 3, 360 - 280.8], rel=0.05)
        p = [
            ran.family(f"{name} complex amplitude: effect of {e}").set_index("within")["p"][within]
            for e in ("lag", "group", "lag × group")
        ]
        assert p[0] < 1e-6 and min(p[1:]) > 0.01
    assert (
        ran.effects.query("table == 'steady_state' and measure == 'amplitude_uv'")["p"].min() > 0.01
    )


def test_a_rate_can_be_a_factor_and_each_other_level_has_its_latency(tmp_path):
    conditions = {
        f"{eye}{hz}": {"marker": "go", "rate_hz": hz, "train_s": 10}
        | {"factors": {"eye": eye, "rate": str(hz)}}
        for eye in ("OD", "OS")
        for hz in (9, 10, 11)
    }
    tags = [
        {"hz": hz, "amplitudes_uv": [hz - 7], "latency_ms": ms, "conditions": [f"{eye}{hz}"]}
        for eye, ms in (("OD", 110), ("OS", 150))
        for hz in (9, 10, 11)
    ]
    ran = Ran(
        tmp_path,
        STUDY | {"conditions": conditions, "design": {"within": ["eye", "rate"]}},
        {"simulate": {"subjects": 4, "tags": tags, "delay_sd_ms": 0, "steady_gain": [1, 1]}},
    )
    latencies = ran.apparent_latency.query("harmonic == 1").groupby("eye")["latency_ms"].mean()
    assert dict(latencies) == pytest.approx({"OD": 110, "OS": 150}, abs=1)
    p = ran.effects.query("measure == 'sum_uv'").set_index("effect")["p"]
    assert p["rate"] < 0.01 < p["eye"]


def test_tags_are_summarised_apart_if_any_condition_has_two(tmp_path):
    conditions = {"lone": {"marker": "go", "train_s": 21, "rate_hz": 6}}
    ran = Ran(tmp_path, STUDY, {"conditions": conditions, "simulate": {"subjects": 2}})
    means = ran.tag_sums.groupby(["condition", "tag_hz"])["sum_uv"].mean()
    summary = ran.summary.query("measure == 'sum_uv'")
    assert list(summary["n"]) == [2] * 3
    assert sorted(summary["mean"]) == pytest.approx(sorted(means), rel=1e-3)


@pytest.mark.parametrize(("train_s", "settings"), [(4, "{noise_bins: [1, 4]}"), (60, "{}")])
def test_a_first_config_keeps_the_noise_bins_near(train_s, settings):
    study = Study(conditions={"it": Condition(marker=("go",), tags_hz=(10,), train_s=train_s)})
    assert ANALYSIS.proposed(study, True) == settings
