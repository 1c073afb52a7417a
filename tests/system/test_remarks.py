# SPDX-License-Identifier: MIT
"""What a board's devices tell the user, as data."""
from test_boards import Master, Virt, inputs, wired


def test_equal_remarks_are_counted_and_logged_once(capfd):
    with wired(Virt, "-device", "vidadc-remarks,id=remarks", "-d", "guest_errors") as qemu:
        master = Master(inputs(Virt(qemu)), open_drain=False)
        for address in 0x10, 0x11, 0x4c, 0x10, 0x10:
            master.start()
            master.send(address << 1)
            master.stop()
        assert qemu.get("remarks", "list") == [
            {"kind": "unanswered", "text": f"I2C: nothing answers at address {address}; if your "
             f"board has a device there, add --device registers@{address}", "count": count}
            for address, count in [("0x11", 1), ("0x10", 3)]]
        assert qemu.get("adc", "transfers") == 1
    assert capfd.readouterr().err.count("nothing answers at address 0x10;") == 1
