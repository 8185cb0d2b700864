"""Visual evoked potentials in EEG: averages, their wavelet structure and statistics.

The names in ``__all__`` are the public Python interface. Each loads on first use, so that
``import evokelet`` costs nothing. Submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from evokelet.errors import InputError

if TYPE_CHECKING:
    from evokelet.interface.complex import compare_complex
    from evokelet.interface.measures import measure_peaks, measure_steady_state
    from evokelet.interface.results import open_results
    from evokelet.interface.tags import measure_tags
    from evokelet.recordings.read import read_recording
    from evokelet.wavelets.chains import find_chains
    from evokelet.wavelets.elements import decompose
    from evokelet.wavelets.transform import cwt

__version__ = "0.2.0"
__all__ = [
    "InputError",
    "compare_complex",
    "cwt",
    "decompose",
    "find_chains",
    "measure_peaks",
    "measure_steady_state",
    "measure_tags",
    "open_results",
    "read_recording",
]

_HOMES = {
    "compare_complex": "evokelet.interface.complex",
    "cwt": "evokelet.wavelets.transform",
    "decompose": "evokelet.wavelets.elements",
    "find_chains": "evokelet.wavelets.chains",
    "measure_peaks": "evokelet.interface.measures",
    "measure_steady_state": "evokelet.interface.measures",
    "measure_tags": "evokelet.interface.tags",
    "open_results": "evokelet.interface.results",
    "read_recording": "evokelet.recordings.read",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'evokelet' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
