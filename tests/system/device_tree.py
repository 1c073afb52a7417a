# SPDX-License-Identifier: MIT
"""Holds device trees to our bindings, with the kernel's own tools."""

import re
import subprocess

from common import TOP

BINDINGS = TOP / "guest/linux/bindings"


def compile_tree(source, dtb):
    subprocess.run(["dtc", "-q", "-O", "dtb", "-o", dtb], input=source, text=True, check=True)
    return dtb


def complaints(dtb):
    """What dt-validate says of the nodes that our bindings describe, and of no others.

    That includes the rules that every node is under, such as those for reg and interrupts.
    """
    said = subprocess.run(["dt-validate", "--show-matched", "--schema", BINDINGS, dtb],
                          text=True, capture_output=True, check=True).stderr
    remarks = re.findall(r"^\S.*\n(?:\t.*\n)*", said, re.M)
    matches = [remark for remark in remarks if "matched on schema" in remark]
    ours = {re.search(r"([^/]*): matched on", match)[1] for match in matches
            if any(f"/{file.name}#" in match for file in BINDINGS.rglob("*.yaml"))}
    assert ours, f"none of our bindings applies to a node of {dtb}:\n{said}"
    return [remark for remark in remarks
            if remark not in matches and any(f"{node}:" in remark for node in ours)]
