"""The five papers and their claims, as data/published words them."""

from typing import TYPE_CHECKING, Any

import yaml

from evokelet.core.locations import BUNDLE

if TYPE_CHECKING:
    import pandas as pd

PUBLISHED = BUNDLE / "data" / "published"


def papers() -> dict[str, Any]:
    """Return each paper's title, authors, question, note on its evidence, and claims."""
    found: dict[str, Any] = yaml.safe_load((PUBLISHED / "papers.yaml").read_bytes())
    return found


def claims() -> list[dict[str, str]]:
    """Return every claim: its paper, id, wording, published figures, rule and what it needs."""
    return [
        {"paper": name, "id": key, "needs": paper["needs"]} | claim
        for name, paper in papers().items()
        for key, claim in paper["claims"].items()
    ]


def published(name: str) -> "pd.DataFrame":
    """Return one of the papers' own tables."""
    import pandas as pd

    return pd.read_csv(PUBLISHED / f"{name}.tsv", sep="\t")
