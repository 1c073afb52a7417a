# The boards and devices of qemu-system-arm
CONFIG_MPS2=y
CONFIG_ASPEED_SOC=y
# The AST2600 needs this, and its Kconfig entry does not say so
CONFIG_A15MPCORE=y
CONFIG_ARM_VIRT=y
CONFIG_VIDADC=y
CONFIG_B_L475E_IOT01A=y
CONFIG_MICROBIT=y
CONFIG_STELLARIS=y
CONFIG_RASPI=y
CONFIG_CUBIEBOARD=y
# QEMU builds the Cubieboard's SD host and clock only together with this
CONFIG_ALLWINNER_H3=y
CONFIG_SABRELITE=y
# The Linux guest's screen, and its channels to the host
CONFIG_VIRTIO_GPU=y
CONFIG_VIRTIO_NET=y
CONFIG_VIRTIO_SERIAL=y
CONFIG_VIRTIO_9P=y
