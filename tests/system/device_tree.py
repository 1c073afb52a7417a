# SPDX-License-Identifier: MIT
"""Holds device trees to our bindings, with the kernel's own tools."""

import re
import subprocess

from common import TOP

BINDINGS = TOP / "guest/linux/bindings"


def compile_tree(source, dtb):
    subprocess.run(["dtc", "-q", "-O", "dtb", "-o", dtb], input=source, text=True, check=True)
    return dtb


def our_nodes(dtb):
    """The names of the nodes that claim to be compatible with something in our bindings."""
    named = set(re.findall(r"[\w-]+,[\w-]+",
                           "".join(file.read_text() for file in BINDINGS.rglob("*.yaml"))))
    source = subprocess.check_output(["dtc", "-q", "-I", "dtb", "-O", "dts", dtb], text=True)
    return {node for node, claims in re.findall(r"(\S+) {[^{}]*?\tcompatible = (.*);", source)
            if named & set(re.split(r'"|\\0', claims))}


def complaints(dtb):
    """What dt-validate says of the nodes that our bindings describe, and of no others.

    That includes the rules that every node is under, such as those for reg and interrupts,
    and that no binding applies to the node.
    """
    said = subprocess.run(["dt-validate", "--show-unmatched", "--schema", BINDINGS, dtb],
                          text=True, capture_output=True, check=True).stderr
    ours = our_nodes(dtb)
    assert ours, f"none of our bindings applies to a node of {dtb}:\n{said}"
    return [remark for remark in re.findall(r"^\S.*\n(?:\t.*\n)*", said, re.M)
            if any(re.search(rf"{re.escape(node)}[: ]", remark) for node in ours)]
