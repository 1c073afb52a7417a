# The boards and devices of qemu-system-arm
CONFIG_MPS2=y
CONFIG_ASPEED_SOC=y
# The AST2600 needs this, and its Kconfig entry does not say so
CONFIG_A15MPCORE=y
CONFIG_ARM_VIRT=y
CONFIG_VIDADC=y
