# SPDX-License-Identifier: MIT
"""The drivers, when things are taken away under them."""

import itertools
import random
import re

import numpy as np
import pytest

from linux_guest import AWAIT_IDLE_CHIP, Guest, await_call, random_picture, until

# Poisons freed memory, and records who allocated what.
SLAB_CHECKS = "slub_debug=FPU,kmalloc-* slab_nomerge"
CHIP = "/sys/bus/i2c/drivers/ad9883"
RELOAD_CARD = "rmmod vidadc_capture; modprobe vidadc-capture"
RELOAD_BOTH = "rmmod vidadc_capture ad9883; modprobe ad9883; modprobe vidadc-capture"
REBIND_CHIP = f"echo 0-004c >{CHIP}/unbind; echo 0-004c >{CHIP}/bind"
REBIND_CARD = """cd /sys/bus/pci/drivers/vidadc-capture; card=$(echo 0000:*)
                 echo $card >unbind; echo $card >bind"""
STREAM = f"""v4l2-ctl --set-dv-bt-timings query || true
            v4l2-ctl --stream-mmap --stream-poll >/dev/null 2>&1 &
            {await_call("select")}; usleep 100000"""
STOP = "killall -9 v4l2-ctl || true; while pidof v4l2-ctl; do usleep 10000; done"
LIVE_ALLOCATIONS = """mount -t debugfs none /sys/kernel/debug 2>/dev/null || true
                      cat /sys/kernel/debug/slab/kmalloc-*/alloc_traces"""


def allocations_of_video_code(guest):
    """How many live objects were allocated by our drivers, or by V4L2 or I2C for them."""
    traces = guest.sh(LIVE_ALLOCATIONS).split("\n\n")
    return sum(int(trace.split()[0]) for trace in traces
               if any(name in trace for name in ("vidadc", "ad9883", "videobuf2", "[videodev]")))


def unaccounted_kb(guest):
    """Memory that is neither free nor of any kind that the kernel counts: buffers."""
    lines = guest.sh("cat /proc/meminfo").splitlines()
    # Free pages that a CPU keeps for itself
    at_hand = re.findall(r" count: +(\d+)", guest.sh("cat /proc/zoneinfo"))
    kb = {line.split(":")[0]: int(line.split()[1]) for line in lines}
    return kb["MemTotal"] - 4 * sum(map(int, at_hand)) - sum(kb[kind] for kind in (
        "MemFree", "Cached", "AnonPages", "Slab", "PageTables", "KernelStack"))


@pytest.mark.parametrize("kernel, rounds", [
    ("6.1", 8), pytest.param("6.1", 200, marks=pytest.mark.slow),
    pytest.param("6.12", 40, marks=pytest.mark.slow)])
def test_rounds_of_upsets_leave_no_trace(kernel, rounds):
    def play_round(under_stream, afterwards):
        guest.sh(STREAM)
        guest.set_source(connected=False)
        guest.set_source(mode=chance.choice(["640x480@60", "576i", "1024x768@75"]),
                         connected=chance.random() < 0.7)
        guest.sh(f"{under_stream}\n{STOP}\n{afterwards}")
        guest.set_source(connected=True)

    chance = random.Random(1)
    upsets = itertools.cycle([("", RELOAD_CARD), (REBIND_CHIP, ""), (REBIND_CARD, ""),
                              ("", RELOAD_BOTH)])
    with Guest("--kernel", kernel, "--append", SLAB_CHECKS) as guest:
        for upset in itertools.islice(upsets, 4):
            play_round(*upset)
        objects, memory_kb = allocations_of_video_code(guest), unaccounted_kb(guest)
        assert objects

        for upset in itertools.islice(upsets, rounds):
            play_round(*upset)
        until("all is freed", lambda: allocations_of_video_code(guest) <= objects)
        # The buffers of one round alone are more than this.
        assert unaccounted_kb(guest) - memory_kb < 4096

        picture = guest.show(random_picture(800, 600), mode="800x600@60")
        guest.tune(800, 600)
        assert np.array_equal(guest.frame(), picture)


@pytest.mark.parametrize("chip, requests", [
    ("ad9883a", ["--query-dv-timings", "--set-dv-bt-timings index=3", "--set-input 1",
                 "--set-ctrl brightness=5"]),
    ("sda9206", ["--get-detected-standard", "--set-standard ntsc"]),
])
def test_with_every_i2c_transfer_failing_requests_fail(chip, requests):
    i2c_control = "$(($(head -c 18 /sys/class/video4linux/video0/device/resource) + 0x108))"
    with Guest("--chip", chip, "--append", "iomem=relaxed") as guest:
        guest.sh("exec 5</dev/video0; sleep 1000 &")
        guest.sh(f"devmem {i2c_control} 32 0")
        for request in requests:
            status, output = guest.attempt(f"v4l2-ctl {request}")
            assert status and "failed" in output, request

        # Once it is idle, the chip cannot even be woken.
        guest.sh(f"devmem {i2c_control} 32 0x80; killall sleep\n"
                 f"while pidof sleep; do usleep 10000; done; {AWAIT_IDLE_CHIP}\n"
                 f"devmem {i2c_control} 32 0")
        assert "Failed to open" in guest.attempt("v4l2-ctl --info")[1]

        guest.sh(f"devmem {i2c_control} 32 0x80")
        guest.show(np.full((48, 64, 3), 255))
        assert guest.frame().max() >= 254


@pytest.mark.parametrize("rebind", [REBIND_CHIP, REBIND_CARD], ids=["chip", "card"])
def test_unbinding_wakes_a_first_read_and_ends_subscriptions(rebind):
    with Guest("--append", SLAB_CHECKS) as guest:
        guest.set_source(connected=False)
        guest.sh(f"""v4l2-ctl --poll-for-event=ctrl=brightness >/dev/null 2>&1 &
                     {await_call("select")}
                     cat /dev/video0 >/dev/null 2>&1 &
                     {await_call("vb2")}; pidof cat; {rebind}""")
        until("the read ends", lambda: guest.attempt("pidof cat")[0])
        guest.sh(STOP)


def fail_data_byte(guest, index):
    for name, value in ("start", index), ("length", 1):
        guest.execute("qom-set", path="adc", property=f"fault-nack-data-{name}", value=value)


@pytest.mark.parametrize("chip, change, byte", [
    ("ad9883a", "--set-dv-bt-timings index=3", 20), ("ad9883a", "--set-input 1", 24),
    ("sda9206", "--set-standard ntsc", 8), ("sda9206", "--info", 1)])
def test_a_change_that_fails_halfway_spoils_no_capture(chip, change, byte):
    # Not v4l2-ctl, which sets the standard again by itself
    read_frame = "dd if=/dev/video0 of=/tmp/frame bs=4M count=1 2>/dev/null; md5sum /tmp/frame"
    with Guest("--chip", chip) as guest:
        before = guest.sh(read_frame)
        fail_data_byte(guest, byte)
        assert "ailed" in guest.attempt(f"v4l2-ctl {change}")[1]
        assert guest.sh(read_frame) == before


def test_a_chip_that_is_not_there_fails_to_probe():
    with Guest() as guest:
        guest.sh("rmmod vidadc_capture; modprobe vidadc-capture address=0x4d\n"
                 "! test -e /dev/video0")
        assert re.search("0-004d: error .* the chip does not answer", guest.sh("dmesg"))
