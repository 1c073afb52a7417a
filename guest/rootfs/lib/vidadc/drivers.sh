# SPDX-License-Identifier: MIT
# Part of /init: loads our drivers and the user's.
# shellcheck shell=sh disable=SC2034,SC2154

if [ -d /proc/device-tree ]; then
    virtio=virtio_mmio
    machines_modules="virtio-gpu i2c-aspeed i2c-bcm2835 i2c-gpio"
else
    virtio=virtio_pci
    machines_modules="bochs i2c-ocores"
fi

# The chip's name in /sys/bus/i2c/devices, such as 0-004c; fails if it has none.
# Of several at its address, it is the one that has a port to the capture device.
chips_device() {
    set -- /sys/bus/i2c/devices/*-"$(printf %04x "$address")"
    for device; do
        [ ! -d "$device/of_node/port" ] || set -- "$device"
    done
    [ -e "$1" ] && echo "${1##*/}"
}

# The number of the I2C bus that has the chip, or 0
chips_bus() {
    set -- "$(chips_device || echo 0)"
    echo "${1%-*}"
}

# The PC's kernel has no driver for a multiplexer, so the chip's channel stays open.
open_channels() {
    [ -n "$channels" ] && [ ! -d /proc/device-tree ] && chips_device >/dev/null || return 0
    for channel in $(echo "$channels" | tr , ' '); do
        must "cannot open the multiplexer" i2cset -y "$(chips_bus)" "${channel%:*}" "${channel#*:}"
    done
    channels=
}

# module_says KEY FILE
module_says() {
    sed -n "s/^$1=//p" "/etc/vidadc/modules.info/${2##*/}"
}

# users_module NAME: prints its file, if the user has given one of that name.
users_module() {
    for module in /etc/vidadc/modules/*; do
        [ ! -f "$module" ] || [ "$(module_says name "$module")" != "$1" ] || echo "$module"
    done
}

# load_users_module FILE
load_users_module() {
    for name in $(module_says depends "$1" | tr , ' '); do
        modprobe -q "$name"
    done
    # shellcheck disable=SC2046 # each option is a word
    must "cannot load ${1#/etc/vidadc/modules/*-}" insmod "$1" \
        $(awk -v name="$(module_says name "$1")" '$2 == name { $1 = $2 = ""; print }' \
            /etc/modprobe.conf)
}

# The lower numbers must be taken before the card's bus appears.
number_bus() {
    empty_buses=$(users_module vidadc_empty_buses)
    if [ -n "$empty_buses" ]; then
        load_users_module "$empty_buses"
    else
        must "cannot number the bus" modprobe vidadc-empty-buses
    fi
}

# allow_probing 0|1
allow_probing() {
    for bus in /sys/bus/pci /sys/bus/platform /sys/bus/i2c; do
        echo "$1" >"$bus/drivers_autoprobe"
    done
}

# The host stops the machine before it answers, so that GDB can read the symbols.
wait_for_gdb() {
    for module in /sys/module/*/sections; do
        name=${module%/*}
        report "module ${name##*/}$(cd "$module" &&
            grep -sH . .text .text.* .init.text .exit.text .data .rodata .bss |
            awk -F: '{ printf " %s %s", $1, $2 }')"
    done
    report loaded
    read -r _ <&3
    allow_probing 1
    for device in /sys/bus/pci/devices/* /sys/bus/platform/devices/* /sys/bus/i2c/devices/*; do
        [ ! -e "$device" ] || [ -e "$device/driver" ] ||
            echo "${device##*/}" >"${device%/devices/*}/drivers_probe"
    done
}

load_drivers() {
    # In a file, so that they hold when a module is loaded again.
    printf 'options %s\n' "vidadc_capture chip=$chip address=$address" \
        "vidadc_empty_buses count=$((i2c_dev > 0 ? i2c_dev : 0))" \
        "drm_kms_helper fbdev_emulation=0" >/etc/modprobe.conf
    # shellcheck disable=SC2086 # each module is a word
    modprobe -a $machines_modules i2c-dev v4l2-fwnode
    [ "$devices" = 0 ] || [ ! -d /proc/device-tree ] || modprobe -a at24 i2c-mux-pca954x
    # A device tree numbers its buses itself.
    empty_buses=
    [ "$i2c_dev" -le 0 ] || [ -d /proc/device-tree ] || number_bus
    [ "$gdb" = no ] || allow_probing 0
    [ -n "$(users_module vidadc_capture)" ] || modprobe vidadc-capture
    open_channels
    [ "$driver" != own ] || modprobe "i2c:$chip"
    for module in /etc/vidadc/modules/*; do
        [ ! -f "$module" ] || [ "$module" = "$empty_buses" ] || load_users_module "$module"
        open_channels
    done
    [ "$gdb" = no ] || wait_for_gdb
    # YPbPr is the second input, unless the chip takes nothing else.
    [ "$ypbpr" = 0 ] || v4l2-ctl --set-input 1 >/dev/null 2>&1
}
