# SPDX-License-Identifier: MIT
"""The Linux drivers have register headers of their own. They must speak the model's words."""
import pathlib
import re

import pytest

TOP = pathlib.Path(__file__).resolve().parents[1]
# Units, values of fields, and masks over several fields, for which the model has no name.
ONLY_IN_THE_DRIVER = {
    "ad9883": {"DIVIDER", "DIVIDER_MSB_AT_RESET", "SOG_MAX_MV", "SOG_STEP_MV",
               "SEPARATOR_STEP_NS"},
    "sda9206": {"CGSUP_7_MV", "VWIWI_12_LINES", "INC_15_KHZ", "BON_BIAS", "BOF_BIAS",
                "STATUS1_CLIPPED"},
}


def values(header, chip):
    """Each macro's value; one that takes a channel is asked for the first."""
    known = {"BIT": lambda bit: 1 << bit, "GENMASK": lambda high, low: (2 << high) - (1 << low),
             "channel": 0, "n": 0}
    text = re.sub(r"/\*.*?\*/", "", header.read_text(), flags=re.S)
    macros = re.findall(rf"^#define {chip.upper()}_(\w+)(?:\(\w+\))?[ \t]+(\S.*)", text, re.M)
    found = {}
    for name, value in macros:
        found[name] = known[f"{chip.upper()}_{name}"] = eval(value, known)
    return found


@pytest.mark.parametrize("chip", ONLY_IN_THE_DRIVER)
def test_the_driver_names_registers_as_the_model_does(chip):
    model = values(TOP / "hw" / chip / "regs.h", chip)
    driver = values(TOP / "guest/linux" / chip / "regs.h", chip)
    assert driver.keys() - model.keys() == ONLY_IN_THE_DRIVER[chip]
    shared = driver.keys() & model.keys()
    assert {name: driver[name] for name in shared} == {name: model[name] for name in shared}
