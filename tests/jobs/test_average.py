import mne
import numpy as np
import pytest
from jobs.bench import BAND, F8, VEP, Person

from evokelet import InputError
from evokelet.evoked.settings import Condition
from evokelet.parts import read_array
from evokelet.simulation.settings import Simulate
from evokelet.simulation.template import Knots
from evokelet.stored import Averages
from evokelet.synthesis.settings import Synthesis


def test_the_average_is_the_plain_mean_of_the_first_clean_epochs_within_segments(tmp_path):
    x = np.random.default_rng(0).normal(30, 1, (1, 4000))
    x[0, 640:660] += 1000
    markers, segments = {"go": [100, 600, 1450, 2000, 2500, 3000, 3950]}, [(0, 1500), (1500, 4000)]
    person = Person(tmp_path, {"vep": Condition(marker=("go",))}).given(x, 100, markers, segments)
    counts = person.average(epochs=3).tables("average")["epochs"].iloc[0]
    assert counts[["found", "rejected", "used"]].tolist() == [5, 1, 3]
    expected = np.mean([x[:, start : start + 100] for start in (100, 2000, 2500)], axis=0)
    assert np.allclose(Averages(person.part("average")).mean("vep"), expected)
    (evoked,) = mne.read_evokeds(person.folder / "mean-ave.fif", verbose="error")
    assert np.allclose(1e6 * evoked.data, expected)


def test_steady_epochs_stay_inside_their_trains(tmp_path):
    condition, x = Condition(marker=("go",), rate_hz=10, train_s=3), np.full((1, 2000), 99.0)
    x[0, 150:400] = x[0, 1050:1300] = 1
    person = Person(tmp_path, {"f": condition}).given(x, 100, {"go": [100, 1000]})
    averages = Averages(person.average(reject_uv=None).part("average"))
    assert averages["f"].used.size == 12
    assert (averages.mean("f") == 1).all()


@pytest.mark.parametrize(
    ("condition", "words"),
    [
        (Condition(marker=("stop",)), "no marker 'stop'"),
        (Condition(marker=("go",), rate_hz=8.5), "never comes at 8.5 Hz.* comes at 1 Hz"),
        (Condition(marker=("go",), epoch_s=60), "shorter `epoch_s`"),
        (Condition(marker=("go",)), "too few epochs: 10 found"),
    ],
)
def test_bad_input_names_the_file_and_the_cause(tmp_path, condition, words):
    person = Person(tmp_path, {"c": condition})
    person.given(np.zeros((1, 1200)), 100, {"go": np.arange(10) * 100})
    with pytest.raises(InputError, match=f"given.edf: .*{words}"):
        person.average(epochs=50)


def test_a_deconvolved_response_is_the_planted_one_and_serves_as_the_template(tmp_path):
    fast = Condition(marker=("flash",), rate_hz=12, deconvolve=True)
    cohort = Simulate(subjects=1, sfreq_hz=500, flashes=600, background=0.1, delay_sd_ms=0)
    person = Person(tmp_path, {"fast": fast, "f8": F8}).simulate(cohort).average()
    planted = Knots(*read_array(person.part("simulate"), "knots")).curve()(np.arange(500) / 500)
    assert np.corrcoef(Averages(person.part("average")).mean("fast")[0], planted)[0, 1] > 0.98
    fits = person.run(
        "synthesis", synthesis=Synthesis(template="fast"), rates_hz=person.rates_hz, **BAND
    )["regression"]
    assert fits.query("template == 'own'")["adj_r2"].min() > 0.95


def test_blinks_are_rejected(tmp_path):
    cohort = Simulate(subjects=1, sfreq_hz=200, background=0.01, response=0, blinks_per_min=10)
    person = Person(tmp_path, {"vep": VEP}).simulate(cohort)
    with_blinks = Averages(person.average(reject_uv=None).part("average")).mean("vep").std()
    without = Averages(person.average().part("average")).mean("vep").std()
    assert with_blinks > 3 * without
