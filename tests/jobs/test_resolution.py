from jobs.bench import Person

from evokelet.wavelets.settings import Resolution


def test_a_user_learns_which_of_their_rhythms_can_be_told_apart(tmp_path):
    settings = Resolution(sfreq_hz=250, frequencies_hz=(10, 10.1, 20), amplitudes=(1, 2))
    found = Person(tmp_path, {}).run("resolution", resolution=settings)["resolution_map"]
    assert found.query("wavelet == 'morlet'")["resolved_share"].tolist() == [0, 1, 1]


def test_one_pair_is_enough(tmp_path):
    settings = Resolution(frequencies_hz=(8, 30), amplitudes=(1,))
    found = Person(tmp_path, {}).run("resolution", resolution=settings)["resolution_summary"]
    assert found["resolved"].tolist() == [1, 1]
