# The boards and devices of qemu-system-arm
CONFIG_MPS2=y
CONFIG_ASPEED_SOC=y
CONFIG_ARM_VIRT=y
CONFIG_VIDADC=y
