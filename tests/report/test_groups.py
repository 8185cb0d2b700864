"""Groups stay apart in findings, figures, stored grand averages and the explorer."""

import mne
import numpy as np
import pytest
from drawing import figure_inputs
from running import Ran
from signals import vep

from evokelet.analyses.peaks import grand_figures
from evokelet.analyses.peaks.analysis import ANALYSIS
from evokelet.report.groups import group_names
from evokelet.report.pages.explorer import explorer_data

TIMES = np.arange(-50, 200) / 500
PLANTED_MS = {("control", "F"): 96, ("control", "M"): 104, ("patient", "F"): 120}


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    folder, rows = tmp_path_factory.mktemp("lab"), ["subject,file,group,sex"]
    info = mne.create_info(["Oz"], 500, "eeg")
    for k, ((group, sex), ms) in enumerate([*PLANTED_MS.items()] * 2):
        x = 1e-6 * (1 + k / 20) * vep(TIMES, ms)[None]
        mne.EvokedArray(x, info, TIMES[0], "vep").save(folder / f"{k}-ave.fif", verbose="error")
        rows.append(f"S{k},{folder}/{k}-ave.fif,{group},{sex}")
    (folder / "sheet.csv").write_text("\n".join(rows))
    study = {"recordings": str(folder / "sheet.csv"), "channels": ["Oz"]}
    study |= {"conditions": {"vep": {"marker": "vep"}}, "design": {"between": ["sex"]}}
    return Ran(folder, study | {"averaging": {"before_s": 0.1}, "analyses": {"measures": {}}})


@pytest.fixture(scope="module")
def inputs(ran):
    return figure_inputs(ran)


def test_a_finding_gives_each_groups_peaks(inputs):
    (text,) = ANALYSIS.describe(inputs.frames)
    for own, ((group, sex), ms) in zip(text.split(" In ")[1:], PLANTED_MS.items(), strict=True):
        assert own.startswith(f"{group}, sex {sex}:")
        assert float(own.split("P100 at ")[1].split()[0]) == pytest.approx(ms, abs=1)


def test_the_figure_has_each_groups_grand_average(inputs):
    (drawing,) = grand_figures.draw(inputs, None)
    lines = [line for line in drawing.figure.axes[0].lines if "vep" in line.get_label()]
    peaks_ms = [line.get_xdata()[np.argmax(line.get_ydata())] for line in lines]
    assert peaks_ms == pytest.approx(list(PLANTED_MS.values()), abs=2)


def test_each_combination_has_a_file_and_a_pooled_one_says_so(ran):
    folder = ran.make("averages/grand")
    found = {
        name: mne.read_evokeds(folder / f"{name}-ave.fif", verbose="error")[0]
        for name in ("all", "group-control", "group-control_sex-M")
    }
    assert [one.nave for one in found.values()] == [6, 4, 2]
    said = [one.info["description"].partition("Reference")[0] for one in found.values()]
    assert said == ["Pooled over group and sex. ", "Pooled over sex. ", ""]
    assert found["group-control_sex-M"].get_peak(mode="pos")[1] == pytest.approx(0.104, abs=0.002)


def test_the_explorer_says_what_a_mean_pools(inputs):
    means = explorer_data(inputs.study, inputs.averages, inputs.between, 10**6)["groups"]
    members = {one["name"]: one["members"] for one in means}
    assert members["Mean of all, pooled over group and sex"] == list(range(6))
    assert members["Mean of group control, sex M"] == [1, 4]
    assert members["Mean of sex F, pooled over group"] == [0, 2, 3, 5]


def test_too_many_groups_are_pooled_and_say_so():
    sites = {f"S{k}": f"site {k}" for k in range(9)}
    assert set(group_names({"site": sites}, sites).values()) == {"9 groups pooled"}
