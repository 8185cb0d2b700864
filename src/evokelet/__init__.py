"""Visual evoked potentials in EEG: averages, their wavelet structure and statistics.

The names in ``__all__`` are the public Python interface. Each loads on first use, so that
``import evokelet`` costs nothing. Submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from evokelet.core.errors import InputError

if TYPE_CHECKING:
    from evokelet.api.complex import compare_complex
    from evokelet.api.measures import measure_peaks, measure_steady_state
    from evokelet.api.results import open_results
    from evokelet.api.tags import measure_tags
    from evokelet.io.read import read_recording
    from evokelet.signal.wavelets.chains import find_chains
    from evokelet.signal.wavelets.elements import decompose
    from evokelet.signal.wavelets.transform import cwt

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
    "compare_complex": "evokelet.api.complex",
    "cwt": "evokelet.signal.wavelets.transform",
    "decompose": "evokelet.signal.wavelets.elements",
    "find_chains": "evokelet.signal.wavelets.chains",
    "measure_peaks": "evokelet.api.measures",
    "measure_steady_state": "evokelet.api.measures",
    "measure_tags": "evokelet.api.tags",
    "open_results": "evokelet.api.results",
    "read_recording": "evokelet.io.read",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'evokelet' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
