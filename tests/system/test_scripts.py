# SPDX-License-Identifier: MIT
"""The shell's language and i2cdump's tables in scripts, held to sh and to the real i2c-tools."""
import os
import subprocess

import pytest

from common import assert_refused, vidadc

GET = "i2cget -y 1 0x4c 4"
SET = "i2cset -y 1 0x4c 4 0x08"
NOBODY = "i2cset -y 1 0x4d 4 0"
READ_ALL = "i2ctransfer -y 0 w1@0x4c 1 r19"


def run(script, *arguments):
    return vidadc("digitize", "--source", "connected=off", "--crop", "0,0,1,1", "--i2c", "-",
                  "-o", "out.ppm", *arguments, input=script)


def printed(script):
    result = run(script)
    assert result.returncode == 0, result.stderr
    return result.stdout


@pytest.mark.parametrize("script", [
    f"set -e; {SET}\n{GET}", f"set -eux && {SET};{GET};", f"{SET} || exit 1\n{GET}",
    f"{NOBODY} || exit 1\n{GET}", f"{GET}; {NOBODY} || exit\n{GET}", f"{NOBODY} || exit $?",
    f"{NOBODY} || exit 0\n{GET}", f"{NOBODY} || true\n{GET}", f"{NOBODY} 2>/dev/null || :; {GET}",
    f"{NOBODY} || {SET} && {GET}", f"{NOBODY} && {SET} || {GET}", f"{GET} ||\n\n# no\n{SET}\n{GET}",
    f"{SET} || {{ echo Failed; exit 1; }}\n{GET}", f"{NOBODY} || {{ echo Failed; exit 1; }}; {GET}",
    f"{{\n{NOBODY}\n{SET}\n}} || echo no\n{GET}", f"{GET}\nexit\n{GET}", f"{GET}; exit 3",
    f"{GET} >/dev/null", f"{GET} > /dev/null 2>&1", f"{GET} 2>&1 >>/dev/null", f"{GET} 1>&2",
    f"{GET} &>/dev/null", f"{GET} 2>/dev/null </dev/null", f"{GET} b>/dev/null;{GET}",
    "echo 'a; b' \"c && \\\"d\\\" # e\" f#g \\; '$h' # i", f"echo -n 'Phase: '; {GET}",
    f"i2cset -y $BUS '0x4c' \"4\" \\\n  0x08 # it's \\\n{GET}",
])
def test_as_a_shell_runs_it(script):
    tools = """phase=0x80
        i2cset() { [ "${*: -3:1}" = 0x4c ] && phase=${*: -1}; }
        i2cget() { echo $phase; }
        """
    shell = subprocess.run(["bash", "-e", "-c", tools + script], capture_output=True, text=True,
                           env={**os.environ, "BUS": "1"})
    result = run(script)
    assert (result.stdout, result.returncode) == (shell.stdout, min(shell.returncode, 1))


def test_a_failure_is_told_once():
    assert_refused(run(f"\n{NOBODY} 2>/dev/null || exit 1"), "-:2: nothing answers at 0x4d")
    assert run(f"{NOBODY} || true").stderr.count("-:1: nothing answers at 0x4d") == 1
    assert "0x4d" not in run(f"{NOBODY} 2>/dev/null || true").stderr


@pytest.mark.parametrize("prompt", [
    "$ ", "% ", "pi@raspberrypi:~ $ ", "me@my-pc:~/my files$ ", "root@imx6:/home/root# ",
    "[root@alarm ~]# ", "(venv) pi@pi:~ $ sudo ", "/ # busybox ", "alpine:~# ", "bash-5.2$ "])
def test_a_pasted_session(prompt):
    alone = prompt.replace("sudo ", "").replace("busybox ", "")
    session = f"{prompt}i2cset -y 1 0x4c \\\n> 4 0x08\n{prompt}{GET}\n0x08\n{alone}"
    assert printed(session) == "0x08\n"


@pytest.mark.parametrize("script, words", [
    ("i2cset -y 1 $ADDR 4 8", "'$ADDR'"), ('i2ctransfer -y 1 w1@"${ADDR}" 4', "variable"),
    ("sleep $T", "variable"), ("echo $HOME", "variable"), ("$I2CSET 4 8", "$I2CSET"),
    ("ADDR=0x4c", "variable"), ("TOOL=/usr/sbin/i2cset", "variable"), ("export A=1", "'export'"),
    (f"for r in 1 2; do {SET}; done", "loop"), ("while true\ndo", "loop"),
    (f"if {SET}; then true; fi", "'if'"), (f"{GET} | grep 8", "pipe"), (f"{GET} > log", "file"),
    ("cat <<END", "file"), (f"v=$({GET})", "output"), (f"echo `{GET}`", "output"),
    (f"{SET} &", "background"), (f"w() {{ {SET}; }}", "parenthesis"), ("{ { true; }; }", "nesting"),
])
def test_what_needs_a_shell_says_where_to_get_one(script, words):
    result = run(f"{GET}\n{script}")
    assert_refused(result, "-:2: ", words, "vidadc run --host-root")
    assert (result.returncode, result.stdout) == (2, "")


@pytest.mark.parametrize("script, words", [
    (f"{SET} ||", "missing after"), (f"|| {SET}", "missing before"), (f"{{ {SET}", "no '}'"),
    ("}", "no '{'"), ("exit now", "status"), ("0x04 0x08", "is not i2cset"), (SET + " bp", "PEC"),
    ("i2ctransfer -y 1" + " r1@0x4c" * 43, "42 messages"),
    ("i2cdump -y 1 0x4c s\n00: 31 f0", "mode s"), ("08: 6666 66", "4 hexadecimal digits"),
])
def test_mistakes(script, words):
    assert_refused(run(script), words)


ROW = "00: 00 53 f0 a8 88 09 14 20 66 66 66 7e 7e 7e 40 4e"
TEXT = "    .S????? fff~~~@N"
EEPROM_ROW = "00: 00 ff ff ff ff ff ff 00 4c 2d 00 00 00 00 00 00    ........L-......"


@pytest.mark.parametrize("prompt", ["$ ", "# ", "#sudo ", ""])
@pytest.mark.parametrize("order", [1, -1])
def test_another_devices_table_is_left_out(prompt, order):
    tables = [f"{prompt}i2cdump -y 2 0x4c\n{ROW}{TEXT}\n",
              f"{prompt}i2cdump -f -y 2 0x57 i\n{EEPROM_ROW}\n"]
    result = run("".join(tables[::order]) + GET)
    assert result.stdout == "0x88\n" and "device at 0x57 is left out" in result.stderr


@pytest.mark.parametrize("row", [
    ROW.replace(" ", " " * 7), ROW.replace(" ", "\t"), ROW.replace(" a8", "     a8") + TEXT,
    " ".join((ROW + TEXT).split()), ROW.replace("14 20", "20 21") + TEXT,
    "i2cdump -y -r 3-4 1 0x4c\n00: a8 88", "00:          a8 88" + " " * 40 + "??"])
def test_a_row_with_other_spacing_or_changed_cells(row):
    assert printed(f"{row}\n{GET}") == "0x88\n"


@pytest.mark.parametrize("script, words", [
    (f"i2cdump -y 1 0x4d\n{ROW}", "-:2: this table is of the device at 0x4d"),
    (f"{ROW}\n{EEPROM_ROW}", "-:2: row 00 begins another table"),
    (f"i2cdump -y 1 0x4c\n{ROW}\ni2cdump -y 2 0x4c\n{EEPROM_ROW}", "another bus"),
    (f"i2cdump -y 1 $CHIP\n{ROW}", "as numbers"),
    (ROW.replace("f0", "  "), "15 of 16 cells"), (ROW.replace("f0", "--"), "'--'"),
    (ROW.replace(" f0", "") + TEXT, "cell missing"), ("00:\t\t53\tf0", "2 of 16 cells"),
    (f"{ROW} 10: b8 20", "lines joined"), (f"{ROW}{TEXT} {SET}", "lines joined"),
    ("0 1 2 3 4 5 6 7 8 9 a b c d e f " + ROW, "lines joined"), (f"set -e {SET}", "lines joined"),
    ("00: 0053 f0a8 8809 1420 6666 667e 7e7e 404e", "pairs of bytes"),
    ("$ i2cset -y 1 0x4c 0x04\n0x08", "'0x08' is more than the command"),
])
def test_a_table_that_is_not_certain_is_refused(script, words):
    result = run(script)
    assert_refused(result, words)
    assert result.returncode == 2


def test_cells_that_the_chip_lacks_are_accounted_for():
    assert "has no register 80" in run("80:" + " 01" * 16).stderr


def test_long_lines():
    assert printed(";" * 400_000 + "true && " * 100_000 + GET) == "0x80\n"


def test_a_dump_of_the_sda9206_is_refused():
    result = run("i2cdump -y 1 0x58\n00:" + " f0" * 16, "--chip", "sda9206")
    assert_refused(result, "-:2: ", "status bytes")
    assert result.returncode == 2 and not os.path.exists("out.ppm")


REAL_COMMANDS = [
    "i2cset -y -m 0 0 0x4c 8 1", "i2cset -y -m 0x100 0 0x4c 8 1", "i2cset -y -m 0xf0 0 0x4c 8 0x11",
    "i2cset -y -m 0x100 -r 0 0x4c 9 0x1ff w", "i2cset -y -m 0x10000 0 0x4c 9 1 w",
    "i2cset -y -m 1 0 0x4c 9 1 2 i", "i2cset -y 0x4c 4 8", "i2cset -y 0 0x4c 11 1 2 3 i",
    "i2cget -y 0 0x4c 1 i 0", "i2cget -y 0 0x4c 1 i 33", "i2cget -y 0 0x4c 1 i 5",
    "i2cget -y 0 0x4c 8 c", "i2cget -y 0 0x4c 8 w", "i2cget -y 0 0x4d 8", "i2cget -y 0 0x78 8",
    "i2ctransfer -y -v 0 w5@0x4c 4 0x10p w1 4 r4", "i2ctransfer -y 0 w4@0x4c 5 0x01-",
    "i2ctransfer -y 0 w1@0x4c 1 r2 r1@0x4d", "i2ctransfer -y 0 w2@0x4c 1", READ_ALL,
]
REAL_DUMPS = ["i2cdump -y 0 0x4c", "i2cdump -y 0 0x4c w", "i2cdump -y -r 1-19 0 0x4c w",
              "i2cdump -y -r 0-19 0 0x4c W", "i2cdump -y -r 1-19 0 0x4c c",
              "i2cdump -y -r 0-19 0 0x4c i", "i2cdetect -y -r 0; i2cdump -y -r 1-19 0 0x4c b"]


def test_against_the_real_tools_in_the_guest():
    commands = [f"{command} 2>/dev/null || echo refused" for command in REAL_COMMANDS]
    dumps = [f"{dump} 2>&1" for dump in REAL_DUMPS]
    guest = vidadc("run", "--no-driver", "--source", "connected=off",
                   "--exec", "; echo ====; ".join(commands + dumps), timeout=600)
    assert guest.returncode == 0, guest.stderr
    answers = guest.stdout.split("====\n")
    assert len(answers) == len(commands + dumps)

    taken = ""
    for command, answer in zip(REAL_COMMANDS, answers):
        before = printed(taken)
        result = run(f"{taken}\n{command}")
        assert result.stdout.removeprefix(before) + "refused\n" * bool(result.returncode) == answer
        taken += "" if result.returncode else f"\n{command}"
    registers = answers[len(commands) - 1]
    assert printed(READ_ALL) != registers
    for dump, table in zip(REAL_DUMPS, answers[len(commands):]):
        assert printed(f"$ {dump}\n{table}{READ_ALL}") == registers, table
