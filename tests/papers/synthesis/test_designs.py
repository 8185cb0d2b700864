import numpy as np
import pytest

from evokelet.signal.sums.designs import copies


@pytest.mark.parametrize(
    ("rate_hz", "fill", "count"),
    [(8, "zero", 23), (14, "zero", 41), (8, "cyclic", 16), (14, "cyclic", 28)],
)
def test_the_formation_designs_have_a_copy_for_each_flash(rate_hz, fill, count):
    assert copies(np.ones(5000), 5000 / rate_hz, 10_000, fill, "exact").shape == (count, 10_000)


@pytest.mark.parametrize("fill", ["zero", "cyclic"])
@pytest.mark.parametrize(("timing", "step"), [("exact", 30.4), ("truncated", 30)])
def test_each_copy_is_the_response_at_its_flash(fill, timing, step):
    def response(n):
        return np.sin(2 * np.pi * 3 * n / 100 + 1)

    since = np.arange(250) - step * np.arange(-3 if fill == "zero" else 0, 9)[:, None]
    expected = response(since) * (((since > -1e-9) & (since < 100 - 1e-9)) | (fill == "cyclic"))
    assert np.allclose(copies(response(np.arange(100)), 30.4, 250, fill, timing), expected)
