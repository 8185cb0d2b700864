from jobs.bench import BAND, F8, F14, VEP, Person

from evokelet.simulation.settings import Simulate
from evokelet.synthesis.settings import Synthesis


def test_pure_superposition_is_explained_by_the_own_vep(tmp_path):
    cohort = Simulate(subjects=3, sfreq_hz=1000, background=0.01, delay_sd_ms=0)
    for name in cohort.roster():
        person = Person(tmp_path, {"vep": VEP, "f8": F8, "f14": F14}, name).simulate(cohort)
        fits = person.average(epochs=100).run(
            "synthesis", synthesis=Synthesis(template="vep"), rates_hz=person.rates_hz, **BAND
        )["regression"]
        own = fits.query("template == 'own' and timing == 'exact'")
        assert len(own) == 8
        assert own["adj_r2"].min() > 0.98
        assert own["noise_ceiling"].min() > 0.98
