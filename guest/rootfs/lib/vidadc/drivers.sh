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

# The number of the I2C bus that has a device at the chip's address
chips_bus() {
    set -- /sys/bus/i2c/devices/*-"$(printf %04x "$address")"
    set -- "${1##*/}"
    echo "${1%-*}"
}

# module_says KEY FILE
module_says() {
    tr '\0' '\n' <"$2" | sed -n "s/^$1=//p"
}

# has_users_module NAME
has_users_module() {
    for module in /etc/vidadc/modules/*; do
        [ ! -f "$module" ] || [ "$(module_says name "$module")" != "$1" ] || return 0
    done
    return 1
}

load_users_modules() {
    for module in /etc/vidadc/modules/*; do
        [ -f "$module" ] || continue
        for name in $(module_says depends "$module" | tr , ' '); do
            modprobe -q "$name"
        done
        # shellcheck disable=SC2046 # each option is a word
        must "cannot load ${module#/etc/vidadc/modules/*-}" insmod "$module" \
            $(awk -v name="$(module_says name "$module")" \
                '$2 == name { $1 = $2 = ""; print }' /etc/modprobe.conf)
    done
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
        "drm_kms_helper fbdev_emulation=0" >/etc/modprobe.conf
    # shellcheck disable=SC2086 # each module is a word
    modprobe -a $machines_modules i2c-dev v4l2-fwnode
    # A device tree numbers its buses itself.
    if [ "$i2c_dev" -gt 0 ] && [ ! -d /proc/device-tree ]; then
        must "cannot number the bus" modprobe vidadc-empty-buses "count=$i2c_dev"
    fi
    [ "$gdb" = no ] || allow_probing 0
    has_users_module vidadc_capture || modprobe vidadc-capture
    [ "$driver" != own ] || modprobe "i2c:$chip"
    load_users_modules
    [ "$gdb" = no ] || wait_for_gdb
    # YPbPr is the second input, unless the chip takes nothing else.
    [ "$ypbpr" = 0 ] || v4l2-ctl --set-input 1 >/dev/null 2>&1
}
