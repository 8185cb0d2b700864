"""What the describe say of clusters, once the study's other tests are allowed for."""

import pandas as pd

from evokelet.analyses.waveforms.findings import describe


def test_only_what_passes_is_described_and_what_could_not_pass_is_no_null_result():
    effects = pd.DataFrame(
        [("eye", 0.001, 0.008, 0.008), ("visit", 0.03, 0.2, 0.008), ("group", 0.04, 0.3, 0.25)],
        columns=["effect", "p", "p_study", "least_p_study"],
    ).assign(conditions="vep", n=12, note="")
    clusters = effects.assign(channels="Oz", start_ms=90, end_ms=120, mass=50)
    found, hopeless, null = describe({"wave_effects": effects, "wave_clusters": clusters})
    assert found.startswith("Waveforms, eye (n = 12, corrected p = 0.008): a cluster over 90 to")
    assert "no cluster could pass the correction over the study's tests for group" in hopeless
    assert null.endswith("for visit. Uncorrected, it has p < 0.05, which is exploratory.")
