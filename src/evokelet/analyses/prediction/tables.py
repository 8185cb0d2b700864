"""The analysis's table and its columns."""

from evokelet.analyses.prediction.settings import MODELS
from evokelet.core.tables import CELL, Table, integer, number, text

PREDICTION = Table(
    "prediction",
    "Sums of single-stimulus responses, against sequences that were left out of their fit",
    key=(*CELL, text("model", f"Which stimuli share a response: {'; '.join(MODELS)}")),
    values=(
        number("r2", "The share of the left-out averages' variance that is predicted"),
        number("ceiling", "The share of that variance that repeats; empty if no sequence does"),
        number("share", "r2 / ceiling; empty unless the ceiling stands out from noise"),
        number("r2_shuffled", "r2 when each average is given another sequence's stimuli"),
        integer("sequences", "The distinct sequences"),
        number("repeats", "How many clean repeats an average holds, on average"),
    ),
    words={"r2": "predicted r²", "ceiling": "noise ceiling", "share": "predicted share"},
)
