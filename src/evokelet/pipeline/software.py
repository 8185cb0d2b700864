"""The installed versions of the libraries that results depend on."""

import sys
from collections.abc import Iterable
from functools import cache
from importlib.metadata import PackageNotFoundError, version

DISTRIBUTIONS = {
    "PIL": "pillow",
    "picard": "python-picard",
    "pywt": "pywavelets",
    "sklearn": "scikit-learn",
    "yaml": "pyyaml",
}
"""Those that are not named as their module is."""

CALLS = {
    "autoreject": ("mne", "sklearn"),
    "matplotlib": ("PIL",),
    "mne": ("scipy", "sklearn", "picard", "edfio", "pymatreader", "mffpy", "curryreader", "antio"),
    "numba": ("llvmlite",),
    "pymatreader": ("scipy", "h5py"),
    "pyprep": ("mne",),
    "seaborn": ("matplotlib", "pandas", "scipy"),
    "sklearn": ("scipy",),
    "statsmodels": ("pandas", "scipy", "patsy"),
}
"""The modules that a library hands evokelet's data on to."""

NAMED = (
    *("evokelet", "snakemake", "numpy", "scipy", "pandas", "mne", "edfio", "numba", "pywt"),
    *("sklearn", "statsmodels", "matplotlib", "pyprep", "picard", "autoreject", "seaborn"),
    *("pyxdf", "openpyxl", "charset_normalizer"),
)
"""Every result names these, and what they call."""


def versions(modules: Iterable[str]) -> dict[str, str]:
    """Return the versions of Python, of these modules and of what they call, where installed."""
    names = list(modules)
    for name in names:  # which grows
        names += [other for other in CALLS.get(name, ()) if other not in names]
    distributions = (DISTRIBUTIONS.get(name, name).replace("_", "-") for name in names)
    found = {name: _version(name) for name in distributions}
    return {"python": sys.version.split()[0]} | {name: v for name, v in found.items() if v}


@cache
def _version(distribution: str) -> str | None:
    try:
        return version(distribution)
    except PackageNotFoundError:
        return None
