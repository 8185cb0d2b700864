import math

STUDY = {"analyses": {"entropy_models": {"repeats": 20}}}
SILENT = {}
MISFIT = {"analyses": {"entropy_models": {"repeats": 0}}}, "from 1 to 100,000"


def planted(ran):
    values = ran.entropy_models.set_index("quantity")["value"]
    assert values["WE of 13 Hz"] < math.log(2) < values["WE of 2 + 7 Hz"]
    assert values["highest WE (s)"] == values["join (s)"] == 10.5
    assert min(values["RWE ratio, base AR(1)"], values["RWE ratio, base AR(2)"]) > 3


def silent(ran):
    """The experiments are fixed. Their null is a steady tone, whose entropy has no peak."""
    seconds = ran.result("entropy_models").array("seconds")
    assert seconds[11:].max() - seconds[11:].min() < 1e-6
