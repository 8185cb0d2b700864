"""Units of voltage, however they are spelled."""

import re
import unicodedata

from evokelet.core.errors import InputError

NO_UNIT = "The file states no unit; µV is assumed. If not, set `unit`."

_SPELLINGS = {
    1e6: "v volt volts в",
    1e3: "mv millivolt millivolts мв",
    1.0: "uv μv mkv mcv microv microvolt microvolts uvolt μvolt мкв μв",
    1e-3: "nv nanovolt nanovolts нв",
}
_MICROVOLTS = {word: factor for factor, words in _SPELLINGS.items() for word in words.split()}


def microvolts_in(unit: str) -> float | None:
    """Return how many µV one of this unit is, or None if it is no unit of voltage."""
    return _MICROVOLTS.get(unicodedata.normalize("NFKC", unit).strip(" .[]()\0").casefold())


def is_density(unit: str) -> bool:
    """Tell whether a unit is a voltage over an area, as that of a current source density is."""
    parts = re.fullmatch(r"(.+?) ?/ ?[cm]?m\^?2", unicodedata.normalize("NFKC", unit).strip())
    return bool(parts and microvolts_in(parts[1]))


def check_unit(unit: str) -> float:
    """As `microvolts_in`, for a unit that the user gave."""
    factor = microvolts_in(unit)
    if factor is None:
        raise InputError(f"`unit` is '{unit}', which is no unit of voltage. Use V, mV, uV or nV.")
    return factor
