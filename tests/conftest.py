import os
from pathlib import Path

import pytest
import tiers
from hypothesis import HealthCheck, settings

# Tests run side by side, so each keeps to one thread.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out the slow tests")


def pytest_configure(config):
    tiers.is_quick = config.getoption("--quick")


def pytest_runtest_setup(item):
    if item.get_closest_marker("slow"):
        tiers.skip_if_quick()


@pytest.fixture(scope="session")
def public_data():
    tiers.skip_if_quick()
    folder = os.environ.get("EVOKELET_DATA")
    if not folder:
        pytest.skip("set EVOKELET_DATA to the folder of public recordings")
    return Path(folder).resolve()
