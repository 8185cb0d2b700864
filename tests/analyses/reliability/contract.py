from analyses.peaks import contract as peaks

STUDY, SILENT = peaks.STUDY, peaks.SILENT
TOLERANCES = {"reliability": {"split_half_r": 0.02}}
MISFIT = {"analyses": {"measures": {"band_hz": [30, 1]}}}, "band_hz"


def planted(ran):
    assert ran.reliability["split_half_r"].min() > 0.9


def silent(ran):
    assert abs(ran.reliability["split_half_r"].mean()) < 0.05
