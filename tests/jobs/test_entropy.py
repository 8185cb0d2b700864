import pytest
from jobs.bench import Person

from evokelet.evoked.settings import Averaging, Condition
from evokelet.simulation.settings import Burst, Rhythm, Simulate
from evokelet.wavelets.settings import Entropy

RHYTHMS = {
    "alpha": Rhythm(band_hz=(11, 13), size_uv=(60, 100)),
    "slow": Rhythm(band_hz=(1, 7), size_uv=(20, 30)),
    "fast": Rhythm(band_hz=(1, 70), size_uv=(20, 30)),
}


def analysed(folder, burst, sfreq_hz=160, rest="rest"):
    conditions = {"task": Condition(marker=("target",)), "rest": Condition()}
    cohort = Simulate(
        subjects=1, sfreq_hz=sfreq_hz, flashes=20, response=0, rhythms=RHYTHMS, burst=burst
    )
    person = Person(folder, conditions).simulate(cohort)
    settings = Entropy(rest=rest, bootstrap=99)
    tables = person.run(
        "entropy", subject="S01", entropy=settings, conditions=conditions, averaging=Averaging()
    )
    return {name: t.query("form == 'sliding'").iloc[0] for name, t in tables.items() if "form" in t}


@pytest.mark.parametrize(("sfreq_hz", "rest"), [(160, "rest"), (500, None)])
def test_t_rwe_marks_the_bursts_centre_and_moves_with_it(tmp_path, sfreq_hz, rest):
    early, late = (
        analysed(tmp_path / str(ms), Burst(start_ms=ms), sfreq_hz, rest)["reaction_times"]
        for ms in (300, 500)
    )
    assert early["t_rwe_ms"] == pytest.approx(550, abs=60)
    assert late["t_rwe_ms"] - early["t_rwe_ms"] == pytest.approx(200, abs=60)
    assert early["background"] == (rest or "before stimulus")


def test_shams_tell_a_planted_burst_from_none(tmp_path):
    assert analysed(tmp_path / "burst", Burst())["sham_control"]["p_rwe"] == 0.01
    assert analysed(tmp_path / "none", None)["sham_control"]["p_rwe"] > 0.05
