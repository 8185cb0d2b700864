"""The `note` of a test's row."""

from evokelet.core.arrays import Row


def joined(*notes: str | None) -> str:
    """Return the notes that say something, as one."""
    return "; ".join(filter(None, notes))


def too_few(n: int, needed: int | str) -> Row:
    """Return the columns of a test that lacks subjects."""
    return {"n": n, "note": f"too few subjects: {n}, where {needed} are needed"}
