"""A quality check: one measured fact about a recording, and perhaps a warning."""

from dataclasses import dataclass, replace

from evokelet.core.errors import Remedy


@dataclass(frozen=True)
class QualityCheck:
    """`warning` says what is wrong, or is empty. The front end words the `remedies`.

    One with neither a value nor a warning could not be made.
    """

    code: str
    value: float | None
    unit: str
    warning: str = ""
    channel: str = ""
    condition: str = ""
    file: str = ""
    remedies: tuple[Remedy, ...] = ()

    def warning_if(self, is_wrong: bool, warning: str, *remedies: Remedy) -> "QualityCheck":
        """Return the check, with the warning if it applies."""
        return replace(self, warning=warning, remedies=remedies) if is_wrong else self


def warning(code: str, text: str, *remedies: Remedy) -> QualityCheck:
    """Return a check that has a warning, and no value."""
    return QualityCheck(code, None, "", text, remedies=remedies)
