# SPDX-License-Identifier: MIT
"""The chip drivers as sub-devices: through their own nodes, and under a bridge that is not ours."""

import re
import shutil
import subprocess

import numpy as np
import pytest

from common import TOP
from linux_guest import Guest, await_call, random_picture, succeed, until

ADDRESSES = {"ad9883a": 0x4c, "mst9883": 0x4c, "cat9883c": 0x4c, "sda9206": 0x58}
CARD = "/sys/class/video4linux/video0/device"
NODE = "v4l2-ctl -d /dev/v4l-subdev0"
SVGA = ("--set-dv-bt-timings=width=800,height=600,pixelclock=40000000,polarities=3,"
        "hfp=40,hs=128,hbp=88,vfp=1,vs=4,vbp=23")
# The capture device's registers, which show what the chip's pins carry
SYNC_STATUS, CLOCKS_PER_LINE = 0x20, 0x34
CLOCK_ACTIVE, VSYNC_HIGH, HSOUT_HIGH = 1 << 3, 1 << 9, 1 << 10


@pytest.mark.slow
def test_on_linux_6_12_the_node_keeps_a_try_format():
    report = succeed("--kernel", "6.12", "--exec", "vidadc-compliance -u 0 || true")
    assert "test Try VIDIOC_SUBDEV_G/S_FMT: OK\n" in report


def test_a_9883s_node_cannot_measure_but_the_bridge_learns_the_polarities():
    # DMT's 800x600 has positive syncs.
    said = succeed("--mode", "800x600@60", "--exec",
                   f"{NODE} --query-dv-timings 2>&1; v4l2-ctl --query-dv-timings")
    assert "failed: Operation not supported" in said and "+vsync +hsync" in said


def test_a_tv_chips_node_detects_the_standard():
    said = succeed("--chip", "sda9206", "--mode", "480i", "--exec",
                   f"{NODE} --get-detected-standard")
    assert "NTSC" in said and "PAL-B" not in said


@pytest.mark.parametrize("chip, change", [
    ("ad9883a", SVGA), ("ad9883a", "--set-subdev-fmt code=0x2011"),
    ("sda9206", "--set-standard ntsc")], ids=["timings", "format", "standard"])
def test_a_stream_starts_with_the_video_nodes_settings_and_keeps_them(chip, change):
    settings = f"{NODE} --get-subdev-fmt 0"
    read_frame = "dd bs=4M count=1 2>/dev/null <&5 | md5sum"
    with Guest("--chip", chip) as guest:
        frame, before = guest.sh(f"exec 5</dev/video0; {read_frame}"), guest.sh(settings)
        guest.sh(f"{NODE} {change}")
        assert guest.sh(settings) != before
        said = guest.sh(f"exec 5</dev/video0; {read_frame}; {NODE} {change} || true")
        assert said.startswith(frame) and "busy" in said
        assert guest.sh(settings) == before


@pytest.fixture(scope="module")
def other_bridge(tmp_path_factory):
    folder = shutil.copytree(TOP / "tests/system/other-bridge",
                             tmp_path_factory.mktemp("module") / "source")
    subprocess.run([TOP / "scripts/guest-module", folder], check=True)
    return folder / "other-bridge.ko"


class OtherBoard(Guest):
    """A guest in which the other bridge takes the place of ours."""

    def __init__(self, module, chip, mode):
        super().__init__("--chip", chip, "--mode", mode, "--append", "iomem=relaxed")
        self.chip = chip
        shutil.copy(module, self.share)

    def wire(self, **endpoint):
        """Loads the bridge, with these properties on the chip's endpoint."""
        names = ",".join(name.replace("_", "-") for name in endpoint)
        values = ",".join(map(str, endpoint.values()))
        self.sh(f"""rmmod vidadc_capture 2>/dev/null || rmmod other_bridge; dmesg -c
                    insmod other-bridge.ko chip={self.chip} address={ADDRESSES[self.chip]} \\
                        {f"names={names} values={values}" if endpoint else ""}""")

    def set_streaming(self, on):
        self.sh(f"echo {on:d} >{CARD}/stream")

    def wiring(self):
        return self.sh(f"cat {CARD}/wiring").strip()

    def formats(self):
        return re.findall(r"\]: '(\w+)'", self.sh("v4l2-ctl --list-formats"))

    def measured(self, register):
        return int(self.sh(f"devmem $(($(head -c 18 {CARD}/resource) + {register}))"), 16)

    def await_clocks(self, count):
        until(f"{count} clocks a line", lambda: self.measured(CLOCKS_PER_LINE) == count)

    def assert_refuses(self, reason, **endpoint):
        self.wire(**endpoint)
        assert reason in self.sh("! test -e /dev/v4l-subdev0 && dmesg")


@pytest.mark.parametrize("chip", [
    "ad9883a", *(pytest.param(chip, marks=pytest.mark.slow) for chip in ("mst9883", "cat9883c"))])
def test_another_bridge_drives_a_9883(other_bridge, chip):
    with OtherBoard(other_bridge, chip, "800x600@60") as board:
        board.show(random_picture(800, 600))
        board.wire()
        assert board.formats() == ["RGB3", "YUV3", "YUYV"]
        assert board.wiring() == "24 bits, hsync high, vsync high"
        assert board.query() == "Operation not supported"

        board.sh(f"v4l2-ctl {SVGA}")
        assert board.size() == (800, 600)
        assert "'YUYV'" in board.sh("v4l2-ctl --try-fmt-video pixelformat=YUYV")
        assert "'RGB3'" in board.sh("v4l2-ctl --get-fmt-video")
        board.set_streaming(True)
        board.await_clocks(1056)
        assert not board.findings_now()

        # Bit 1 of register 15 selects 4:4:4.
        board.set_streaming(False)
        assert board.register(0x15) & 2
        board.sh("v4l2-ctl --set-fmt-video pixelformat=YUYV")
        assert not board.register(0x15) & 2
        until("the idle chip's clock stops",
              lambda: not board.measured(SYNC_STATUS) & CLOCK_ACTIVE)

        board.set_source(connected=False)
        until("no signal", lambda: board.query() == "Link has been severed")


def test_a_9883_follows_its_endpoint(other_bridge):
    with OtherBoard(other_bridge, "ad9883a", "800x600@60") as board:
        for level, name, status in (0, "low", 0), (1, "high", HSOUT_HIGH | VSYNC_HIGH):
            board.wire(bus_width=16, hsync_active=level, vsync_active=level)
            assert board.wiring() == f"16 bits, hsync {name}, vsync {name}"
            assert board.formats() == ["YUYV"] and not board.register(0x15) & 2
            board.sh(f"v4l2-ctl {SVGA}")
            for sync, polarity in ("separate", "positive"), ("separate", "negative"), \
                    ("composite", "auto"):
                board.set_source(sync=sync, vsync_polarity=polarity)
                board.sh("sleep 0.2")
                board.set_streaming(True)
                board.sh("sleep 0.2")
                assert board.measured(SYNC_STATUS) & (HSOUT_HIGH | VSYNC_HIGH) == status
                board.set_streaming(False)

        board.assert_refuses("bus-width must be 16 or 24", bus_width=8)
        board.assert_refuses("bus-type must be parallel", bus_type=4)
        board.assert_refuses("no data-enable pin", data_enable_active=1)
        board.assert_refuses("data is active high", data_active=0)


def test_another_bridge_drives_the_sda9206(other_bridge):
    with OtherBoard(other_bridge, "sda9206", "480i") as board:
        for bits, fourcc, clocks in (16, "YUYV", 858), (8, "UYVY", 1716):
            board.wire(bus_width=bits)
            assert board.wiring() == f"{bits} bits, hsync high, vsync high"
            assert board.formats() == [fourcc]
            until("NTSC", lambda: "NTSC" in board.sh("v4l2-ctl --get-detected-standard"))
            assert board.size() == (720, 288)
            board.sh(f"v4l2-ctl --set-standard ntsc --set-fmt-video pixelformat={fourcc}")
            assert board.size() == (720, 240)
            assert "720/240" in board.sh(f"v4l2-ctl --try-fmt-video pixelformat={fourcc}")
            board.set_streaming(True)
            board.await_clocks(clocks)
            assert not board.findings_now()

        board.assert_refuses("can only be active high", hsync_active=0)


@pytest.mark.parametrize("chip, bus", [
    ("ad9883a", "pci"), ("sda9206", "i2c"), pytest.param("ad9883a", "i2c", marks=pytest.mark.slow),
    pytest.param("sda9206", "pci", marks=pytest.mark.slow)])
def test_unbinding_turns_the_chip_off_and_open_nodes_survive_it(chip, bus):
    def is_on():
        """POWER_ON of a 9883; the ports, pulses and clocks of the SDA 9206."""
        dump = guest.execute("qom-get", path="adc", property="registers")
        now = {int(number, 16): int(value, 16)
               for number, value in re.findall(r"^([\da-f]{2})=(\w\w)", dump, re.M)}
        return now[0] & 0x03 or now[4] & 0x7c if chip == "sda9206" else now[0x0f] & 0x02

    # Freed memory is poisoned.
    with Guest("--chip", chip, "--append", "slub_debug=FPU,kmalloc-* slab_nomerge") as guest:
        control = "code_span" if chip == "sda9206" else "brightness"
        before = guest.frame()
        guest.sh(f"""exec 5</dev/video0 6</dev/media0 7</dev/v4l-subdev0
                     dd bs=4M count=1 of=/dev/null <&5; sleep 1000 & echo $! >/tmp/holder
                     {NODE} --poll-for-event=ctrl={control} >/dev/null 2>&1 &
                     {await_call("select")}; pidof v4l2-ctl""")
        assert is_on()
        device = {"pci": "vidadc-capture/0000:*", "i2c": "*/0-00*"}[bus]
        driver, name = guest.sh(f"echo /sys/bus/{bus}/drivers/{device}").strip().rsplit("/", 1)
        guest.sh(f"echo {name} >{driver}/unbind")
        assert not is_on()

        guest.sh(f"""holder=$(cat /tmp/holder); kill $holder
                     while pidof v4l2-ctl || test -e /proc/$holder/fd/7; do usleep 10000; done
                     echo {name} >{driver}/bind; vidadc-viewer --setup
                     v4l2-compliance -M 0; test -c /dev/v4l-subdev0""")
        assert np.array_equal(guest.frame(), before)


# The node is opened while nothing else happens: the kernel's own open races with an unbind.
UNBIND_DURING_IOCTLS = """
import errno, fcntl, glob, os, sys, time
get, put, size = (int(word, 0) for word in sys.argv[1:])
device, = glob.glob("/sys/bus/i2c/devices/0-00*")
driver = os.path.realpath(device + "/driver")
for round in range(8):
    node = os.open("/dev/v4l-subdev0", os.O_RDWR)
    setting = fcntl.ioctl(node, get, bytes(size))
    if not os.fork():
        try:
            while True:
                fcntl.ioctl(node, put, setting)
        except OSError as error:
            os._exit(error.errno != errno.ENODEV)
    os.close(node)
    time.sleep(0.02 + 0.0007 * round)
    for action in "unbind", "bind":
        with open(f"{driver}/{action}", "w") as file:
            file.write(os.path.basename(device))
        assert action == "bind" or os.wait()[1] == 0
print("survived")
"""


@pytest.mark.parametrize("chip, ioctls", [
    ("ad9883a", "0xc0845658 0xc0845657 132"),  # VIDIOC_G_DV_TIMINGS and VIDIOC_S_DV_TIMINGS
    pytest.param("sda9206", "0x80085617 0x40085618 8", marks=pytest.mark.slow)])  # G_STD, S_STD
def test_an_unbind_waits_for_an_ioctl_on_the_chips_node(chip, ioctls):
    assert succeed("--chip", chip, "--append", "slub_debug=FPU,kmalloc-* slab_nomerge preempt=full",
                   "--host-root", "--exec", f"/usr/bin/python3 -S - {ioctls}",
                   input=UNBIND_DURING_IOCTLS) == "survived\n"
