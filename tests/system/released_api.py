# SPDX-License-Identifier: MIT
"""Turns fixtures/released-api.txt into code that compiles only while all of it holds."""
import itertools
import re

from common import TOP

RELEASED = {header: lines.splitlines() for header, lines in re.findall(
    r"^\[(.+)\]\n((?:.+\n)*)", (TOP / "tests/fixtures/released-api.txt").read_text(), re.M)}
SHARED_LIBRARY = "vidadc-digitizer.h"
MEMBER = re.compile(r"(\w+)\.(\S+): (.+)")


def holds(condition):
    return f"G_STATIC_ASSERT({condition});"


def check_line(line):
    if member := MEMBER.fullmatch(line):
        struct, name, kind = member.groups()
        # Through pointers, so that a const that is added counts.
        return holds(f"__builtin_types_compatible_p(__typeof__((({struct} *)0)->{name}) *, "
                     f"__typeof__({kind}) *)")
    if line.startswith("#define "):
        # The preprocessor counts the arguments, even where the result only becomes a string.
        use = line.removeprefix("#define ")
        return (f"#ifndef {use.split('(')[0]}\n#error {use} is gone\n#endif\n"
                f"#define QUOTE(...) #__VA_ARGS__\n#define EXPAND(...) QUOTE(__VA_ARGS__)\n"
                + holds(f"sizeof(EXPAND({use}))"))
    if line.startswith("g_autoptr"):
        return f"{{ {line} pointer G_GNUC_UNUSED = NULL; }}"
    if line.endswith('"'):
        return "g_assert_cmpstr({}, ==, {});".format(*line.split(" == "))
    return holds(line)


def check_declaration(line):
    """Using a name needs the header to declare it, and declaring it again checks its type."""
    if line.startswith("typedef"):
        name = line.split()[-1].rstrip(";")
        return f"extern {name} *use_{name};\n{line}"
    name = re.search(r"vidadc_\w+", line)[0]
    return f"__attribute__((used)) static const void *use_{name} = &{name};\n{line}"


def check_layouts(lines, fixed):
    members = [member.groups() for member in map(MEMBER.fullmatch, lines) if member]
    for struct, group in itertools.groupby(members, lambda member: member[0]):
        _, names, kinds = zip(*group)
        for first, second in itertools.pairwise(names):
            yield holds(f"offsetof({struct}, {first}) < offsetof({struct}, {second})")
        if fixed:
            old = f"struct Released{struct}"
            yield f"{old} {{ {''.join(map('__typeof__({}) {}; '.format, kinds, names))}}};"
            yield holds(f"sizeof({old}) == sizeof({struct})")
            yield from (holds(f"offsetof({old}, {name}) == offsetof({struct}, {name})")
                        for name in names)


def c_program(header, lines):
    """It includes that header alone. Linking it and running it make the last checks."""
    return "\n".join([
        f"#include <{header}>", "#include <glib.h>",
        *(check_declaration(line) for line in lines if line.endswith(";")),
        *check_layouts(lines, fixed=header == SHARED_LIBRARY),
        "int main(void) {", *(check_line(line) for line in lines if not line.endswith(";")), "}\n"])


def cpp_source(header, lines):
    return "\n".join([f"#include <{header}>", "using namespace vidadc;",
                      *(f"static_assert({line});" for line in lines), ""])
