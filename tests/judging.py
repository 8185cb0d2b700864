"""The claims of a study that has run in this process."""

import pandas as pd

from evokelet.papers.claims.published import claims
from evokelet.report.versions.tsv import read_tsv

HOLDS, FAILS, NOT_RUN = "holds", "does not hold", "not run"


def judged(ran):
    """Run the claims job, and return its table by the claims' ids."""
    rows = pd.DataFrame(read_tsv(ran.make("tables/claims.tsv")))
    return rows.set_index(rows["claim"].map({claim["claim"]: claim["id"] for claim in claims()}))


def verdicts(table, key):
    """Return a claim's verdict, and its verdict without a response."""
    return tuple(table.loc[key, ["verdict", "without_response"]])
