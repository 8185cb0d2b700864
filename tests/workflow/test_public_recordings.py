"""The tracked studies of public recordings, against figures measured apart from evokelet."""

import shutil

import pytest
import yaml
from driving import ROOT, snakemake, table
from running import Ran

from evokelet.analyses.tagging.findings import describe

pytestmark = pytest.mark.xdist_group("public recordings")


@pytest.fixture(scope="module")
def run(public_data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("public")
    shutil.copytree(ROOT / "config", folder / "config")
    snakemake(folder, "--configfile", "config/muse.yaml", "config/public.yaml")
    return folder


def test_muse_vep_peaks(run):
    peaks = table(run, "muse", "peaks")
    assert table(run, "muse", "epochs")["used"][0] == 120
    assert peaks["latency_ms"].tolist() == pytest.approx([120, 152], abs=2)
    assert peaks["amplitude_uv"].tolist() == pytest.approx([-22, 23], abs=1.5)


def test_muse_steady_states_are_detected_by_both_tests(run):
    rows = table(run, "muse", "steady_state").query("harmonic == 1")
    assert rows["coherence"].tolist() == pytest.approx([0.68, 0.31], abs=0.02)
    assert (rows[["p_snr", "p_t2circ"]] < 0.001).all(axis=None)


def test_muse_harmonics_at_60_hz_are_flagged_as_possible_mains(run):
    flagged = table(run, "muse", "quality").query("check == 'mains harmonic'")
    assert list(flagged["condition"]) == ["f20", "f30"]


def test_muse_has_regression_chains_and_elements_for_its_one_subject(run):
    assert table(run, "muse", "regression")["adj_r2"].count() == 2 * 8 * 2
    assert (
        table(run, "muse", "chain_counts").groupby(["condition", "signal"])["count"].sum() > 0
    ).sum() == 6
    errors = table(run, "muse", "decompositions")["error"]
    assert len(errors) == 6
    assert errors.max() < 0.03
    assert table(run, "muse", "clusters")["cluster"].isna().all()
    assert table(run, "muse", "cluster_quality")["note"].str.startswith("too few subjects").all()


def test_each_public_subject_says_which_background_it_got(run, public_data):
    rows = table(run, "entropy-public", "reaction_times")
    assert rows["subject"].nunique() == 10
    for subject, background in rows[["subject", "background"]].drop_duplicates().to_numpy():
        has_rest = (public_data / f"eegmmidb/{subject}/{subject}R01.edf").exists()
        assert background == ("eyes-open" if has_rest else "before stimulus")


def test_each_claim_about_recordings_gets_a_verdict(run):
    claims = table(run, "entropy-public", "claims")
    assert len(claims) == 12
    assert claims["verdict"].isin(["holds", "does not hold"]).all()
    assert set(claims["evidence"]) == {"public recordings"}


def test_exoskeleton_is_detected_by_snr_alone_and_not_at_rest(public_data, tmp_path):
    shutil.copytree(ROOT / "config", tmp_path / "config")
    sheet = tmp_path / "config/exoskeleton.tsv"
    header, *lines = sheet.read_text().splitlines()
    sheet.write_text(f"{header}\n{lines[-1]}\n")
    wanted = [f"results/exoskeleton/tables/{name}.tsv" for name in ("steady_state", "quality")]
    snakemake(tmp_path, *wanted, "--configfile", "config/exoskeleton.yaml")
    rows = table(tmp_path, "exoskeleton", "steady_state").query("channel == 'Oz' and harmonic == 1")
    p = rows.query("subject == '12'").set_index("condition")["p_snr"]
    assert (p[["f13", "f17", "f21"]] < 0.001).all()
    assert (p[["rest13", "rest17", "rest21"]] > 0.05).all()
    unlocked = table(tmp_path, "exoskeleton", "quality").query(
        "check == 'phase locking' and channel == 'Oz'"
    )
    assert set(unlocked["condition"]) == {"f13", "f17", "f21"}


def test_the_findings_on_periodic_faces_lead_with_their_place_and_their_null(public_data, tmp_path):
    study = yaml.safe_load((ROOT / "config/oddball.yaml").read_text("utf-8"))["studies"]["oddball"]
    ran = Ran(tmp_path, study | {"recordings": str(ROOT / study["recordings"])})
    periodic, random, *_ = describe(ran.frames)
    assert periodic.startswith("The 1.2 Hz response in periodic is detected in 1 of 1")
    assert "P8 is quoted for being the largest of 64 channels" in periodic
    assert random.startswith("The 1.2 Hz response in random is detected in 0 of 1")
    assert "At P8" in random
