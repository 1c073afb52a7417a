# SPDX-License-Identifier: MIT
"""The device-tree bindings, as dt-schema judges them."""

import subprocess

import pytest

from device_tree import BINDINGS, compile_tree, complaints

BOARD = """/dts-v1/;
/ {{
    #address-cells = <1>; #size-cells = <1>; model = "Scaler"; compatible = "acme,scaler";
    i2c {{
        #address-cells = <1>; #size-cells = <0>;
        adc@{address:x} {{
            compatible = "{compatible}"; reg = <{address}>;
            port {{ out: endpoint {{ remote-endpoint = <&in>; {output} }}; }};
        }};
    }};
    grabber@40000000 {{
        compatible = "vidadc,capture"; {capture}
        port {{ in: endpoint {{ remote-endpoint = <&out>; {input} }}; }};
    }};
}};"""
SDA9206 = {"compatible": "siemens,sda9206", "address": 0x59}
USUAL = "bus-type = <5>; pclk-sample = <1>; data-active = <1>; data-shift = <0>;"


def board(**changes):
    fields = {"compatible": "adi,ad9883a", "address": 0x4d, "output": "", "input": "",
              "capture": "reg = <0x40000000 0x1000>;", **changes}
    return compile_tree(BOARD.format(**fields), "board.dtb")


@pytest.mark.parametrize("binding", sorted(BINDINGS.rglob("*.yaml")), ids=lambda path: path.stem)
def test_a_binding_and_its_example_are_valid(binding):
    # The tool's status is 0 whatever it finds.
    result = subprocess.run(["dt-doc-validate", "--url-path", BINDINGS, binding],
                            capture_output=True, text=True)
    assert (result.returncode, result.stdout, result.stderr) == (0, "", "")
    example = subprocess.check_output(["dt-extract-example", binding], text=True)
    assert not complaints(compile_tree(example, "example.dtb"))


@pytest.mark.parametrize("changes", [
    {},
    {"compatible": "mstar,mst9883", "input": USUAL + "bus-width = <16>; vsync-active = <0>;",
     "output": USUAL + "bus-width = <16>; hsync-active = <0>; vsync-active = <0>;"},
    {"compatible": "ite,cat9883c", "output": "bus-width = <24>; vsync-active = <1>;"},
    {**SDA9206, "input": "bus-width = <8>; hsync-active = <1>; data-enable-active = <1>;",
     "output": USUAL + "bus-width = <8>; hsync-active = <1>; vsync-active = <1>;"
                       "data-enable-active = <1>;"},
])
def test_the_usual_endpoint_properties_are_taken(changes):
    assert not complaints(board(**changes))


@pytest.mark.parametrize("changes, word", [
    ({"address": 0x4e}, "reg"),
    ({"output": "bus-width = <8>;"}, "bus-width"),
    ({"output": "data-lanes = <1 2>;"}, "data-lanes"),
    ({**SDA9206, "output": "hsync-active = <0>;"}, "hsync-active"),
    ({**SDA9206, "output": "bus-type = <6>;"}, "bus-type"),
    ({"input": "bus-width = <32>;"}, "bus-width"),
    ({"capture": ""}, "'reg' is a required property"),
])
def test_what_the_hardware_cannot_do_is_refused(changes, word):
    assert word in "".join(complaints(board(**changes)))
