import pandas as pd
import pytest
from jobs.bench import F8, VEP, Person

from evokelet.evoked.settings import Measures
from evokelet.simulation.settings import Simulate

MODEL_WINDOWS = {"N75": (65, 115), "P100": (98, 145), "N145": (140, 210)}


def test_95_percent_of_latencies_are_within_2_ms_of_the_truth(tmp_path):
    cohort, rows = Simulate(subjects=40, sfreq_hz=1000, background=0.1), []
    for name in cohort.roster():
        person = Person(tmp_path, {"vep": VEP}, name, ("O1", "O2")).simulate(cohort)
        peaks = person.average(epochs=100).measure(Measures(windows_ms=MODEL_WINDOWS))["peaks"]
        rows.append(peaks.merge(person.tables("simulate")["truth"], on="component"))
    found = pd.concat(rows)
    assert len(found) == 240
    assert ((found["latency_ms_x"] - found["latency_ms_y"]).abs() <= 2).mean() >= 0.95


def test_the_planted_gain_and_delay_come_back_harmonic_by_harmonic(tmp_path):
    person = Person(tmp_path, {"vep": VEP, "f8": F8})
    person.simulate(Simulate(subjects=1, sfreq_hz=1000, background=0.001)).average()
    found = person.measure(Measures(), "vep")["superposition"]
    vep, steady = person.tables("simulate")["truth_gains"].itertuples()
    assert found["gain"].tolist() == pytest.approx([steady.gain / vep.gain] * 3, rel=0.02)
    miss_deg = found["phase_lag_deg"] - 0.36 * found["frequency_hz"] * steady.delay_ms
    assert ((miss_deg + 180) % 360 - 180).abs().max() < 2
