from running import VEP

CODES = {"marker": "flash", "rate_hz": 15, "deconvolve": True, "epoch_s": 0.4}
STUDY = {
    "simulate": {
        **{"subjects": 2, "sfreq_hz": 200, "flashes": 400},
        **{"background": 0, "pink_uv": 1, "alpha_uv": 1},
    },
    "channels": ["O1", "Oz"],
    "conditions": {"codes": CODES},
    "analyses": {"prediction": {}},
}
SILENT = {"simulate": {"response": 0, "pink_uv": 10, "alpha_uv": 8}}
TOLERANCES = {"prediction": {"r2": 0.02}}
# The simulator shows no sequence twice. test_sequences.py holds these to their true values.
EMPTY = ["prediction.ceiling", "prediction.share"]
MISFIT = {"conditions": {"vep": VEP}}, "needs a condition of irregular stimuli"


def planted(ran):
    rows = ran.prediction
    assert len(rows) == 2 * 2 * 3
    assert rows["r2"].min() > 0.9
    assert rows["r2_shuffled"].max() < 0.02
    assert rows[["ceiling", "share"]].isna().all(axis=None)  # no sequence is shown twice


def silent(ran):
    assert ran.prediction["r2"].count() == 12
    assert ran.prediction["r2"].max() < 0.02
