import numpy as np
import pandas as pd
import pytest
from jobs.bench import VEP, Person

from evokelet.simulation.settings import Simulate


def test_the_average_converges_on_the_template_as_one_over_root_n(tmp_path):
    cohort = Simulate(subjects=12, sfreq_hz=200, flashes=500)
    people = [Person(tmp_path, {"vep": VEP}, name).simulate(cohort) for name in cohort.roster()]
    rows = pd.concat(
        person.average(epochs=200, reject_uv=None).run("model", transient=["vep"])["convergence"]
        for person in people
    )
    power = (rows["error_uv"] ** 2).groupby(rows["epochs"]).mean()
    assert np.polyfit(np.log(power.index), np.log(power) / 2, 1)[0] == pytest.approx(-0.5, abs=0.08)
