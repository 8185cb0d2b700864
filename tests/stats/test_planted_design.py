"""A two-eye, two-visit study from its files: the left eye is slow, but only before treatment."""

from itertools import product

import mne
import numpy as np
import pytest
from drawing import figure_inputs
from running import Ran
from signals import vep

from evokelet.pipeline.catalog import TABLES
from evokelet.report.figures import cell_means
from evokelet.stats.select import only

TIMES = np.arange(-25, 100) / 250
STUDY = {
    "channels": ["Oz"],
    "conditions": {"vep": {"marker": "vep"}},
    "design": {"within": ["visit", "eye"], "between": ["arm"]},
    "differences": {"change": ["vep/post/OS", "vep/pre/OS"]},
    "averaging": {"before_s": 0.1},
    "analyses": {
        "measures": {"windows_ms": {"P100": [80, 140]}},
        "waveforms": {"permutations": 200},
    },
}
LACKING = {"whole": [], "missing": [(0, "post", "OD"), (0, "post", "OS"), (3, "pre", "OS")]}


def run(folder, lacking, subjects=12):
    rng, rows = np.random.default_rng(0), ["subject,file,visit,eye,arm"]
    info, planted_ms = mne.create_info(["Oz"], 250, "eeg"), []
    for k, own_ms in enumerate(rng.normal(102, 4, subjects)):
        for visit, eye in product(["pre", "post"], ["OD", "OS"]):
            ms = own_ms + rng.normal(0, 1.5) + 12 * ((visit, eye) == ("pre", "OS"))
            planted_ms.append(ms)
            x = vep(TIMES, ms) + rng.normal(0, 0.3, TIMES.size)
            if (k, visit, eye) not in lacking:
                path = folder / f"{k}{visit}{eye}-ave.fif"
                mne.EvokedArray(1e-6 * x[None], info, TIMES[0], "vep").save(path, verbose="error")
                rows.append(f"{k},{path},{visit},{eye},{('a + b', '007')[k % 2]}")
    (folder / "sheet.csv").write_text("\n".join(rows))
    made = Ran(folder, STUDY, {"recordings": str(folder / "sheet.csv")})
    made.planted_ms = np.reshape(planted_ms, (subjects, 4))
    return made


@pytest.fixture(scope="module", params=LACKING)
def ran(request, tmp_path_factory):
    made = run(tmp_path_factory.mktemp("lab"), LACKING[request.param])
    made.is_whole = request.param == "whole"
    return made


def test_the_interaction_is_found_in_the_latency(ran):
    rows = only(ran.effects, measure="latency_ms", within="component=P100").set_index("effect")
    row = rows.loc["visit × eye"]
    planted_ms = np.mean(ran.planted_ms @ [1, -1, -1, 1])
    assert row["difference_low"] < planted_ms < row["difference_high"] < -9
    assert row["p_adjusted"] < 1e-4
    assert (row["n"], row["method"]) == (12, "mixed ANOVA" if ran.is_whole else "mixed model")
    assert rows.filter(like="arm", axis=0)["p"].min() > 0.01
    first = ran.result("tests").rows("first_findings")[0]["text"]
    assert first.startswith("P100 latency at Oz, pooled over arm: for pre it was 1")
    assert "ms later for OS than for OD" in first and "eye depends on visit" in first
    assert row["p_study"] == pytest.approx(2 * row["p"] * ran.effects["p"].count(), rel=0.2)


def test_the_interaction_is_found_in_the_waveforms(ran):
    rows = ran.wave_effects.set_index(["conditions", "effect"])
    n, p, note = rows.loc[("vep", "visit × eye"), ["n", "p", "note"]]
    assert (n, note) == ((12, "") if ran.is_whole else (10, "left out for want of a cell: 0, 3"))
    assert max(p, rows.loc[("change", "against zero"), "p"]) < 0.03
    assert rows["p_study"].tolist() == pytest.approx((2 * rows["p_adjusted"]).clip(0, 1), 1e-4)
    assert 60 < only(ran.wave_clusters, effect="visit × eye", cluster=1)["peak_ms"].item() < 190


def test_the_summary_has_each_level_between_subjects(ran):
    rows = only(ran.summary, measure="latency_ms", visit="pre", eye="OD").set_index("arm")
    own = only(ran.peaks, condition="vep/pre/OD", arm="007")["latency_ms"]
    assert rows["n"].to_dict() == {"": 12, "a + b": 6, "007": 6}
    assert rows.loc["007", ["mean", "sd"]].tolist() == pytest.approx([own.mean(), own.std()], 1e-3)
    assert not ran.summary.duplicated(["table", "measure", "channel", "condition", "within"]).any()


def test_rank_tests_pair_cells_that_differ_in_one_factor(ran):
    rows = ran.family("peak latency_ms: between conditions")
    assert (rows["first"] + " " + rows["second"]).str.replace("vep/", "").tolist() == [
        "pre/OD pre/OS",
        "pre/OD post/OD",
        "pre/OS post/OS",
        "post/OD post/OS",
    ]
    assert set(ran.family("peak latency_ms: between levels of arm")["first"]) == {"007"}


def test_an_empty_cell_is_named_in_the_report_and_the_rest_is_drawn(tmp_path):
    ran = run(tmp_path, [(k, "post", "OS") for k in (1, 3, 5)], subjects=6)
    words = "cannot be estimated, since these cells are empty: visit=post, eye=OS, arm=007"
    assert any(words in row["text"] for row in ran.result("tests").rows("last_findings"))
    assert only(ran.wave_effects, conditions="vep")["note"].str.startswith(words).all()
    material = figure_inputs(ran)
    (drawing,) = cell_means.draw(material, TABLES)
    plotted = np.concatenate(
        [line.lines[0].get_ydata() for line in drawing.figure.axes[0].containers]
    )
    means = only(ran.summary, measure="latency_ms", arm=["a + b", "007"], visit=["pre", "post"])
    assert sorted(plotted[:-1]) == pytest.approx(sorted(means["mean"]), 1e-4)
