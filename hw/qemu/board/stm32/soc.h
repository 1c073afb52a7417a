/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * An STM32 as a table of units. Each unit's registers lie behind a gate, which
 * does what the bus bridge and the RCC do for it: it widens narrow accesses,
 * and it is shut while the unit has no clock. So the devices themselves know
 * only whole words, and some of them can be QEMU's own.
 */
#ifndef HW_VIDADC_STM32_SOC_H
#define HW_VIDADC_STM32_SOC_H

#include "hw/arm/armv7m.h"
#include "migration/vmstate.h"
#include "../../compat.h"

#if QEMU_VERSION_MAJOR == 10
#include "hw/qdev-clock.h"
#include "hw/registerfields.h"
#define COMPAT_DEFINE_ARM_MACHINE DEFINE_MACHINE
#else
#include "hw/arm/machines-qom.h"
#include "hw/core/qdev-clock.h"
#include "hw/core/registerfields.h"
#define COMPAT_DEFINE_ARM_MACHINE DEFINE_MACHINE_ARM
#endif

#define STM32_UNIT_BYTES 0x400
#define STM32_MAX_UNIT_IRQS 7
#define STM32_PORT_LINES 16
#define STM32_MAX_PORTS 9
#define STM32_FLASH_BASE 0x08000000

#define TYPE_STM32_DWT "stm32-dwt"
#define TYPE_STM32_I2C_V1 "stm32-i2c-v1"
#define TYPE_STM32_I2C_V2 "stm32-i2c-v2"
#define TYPE_STM32_REGISTERS "stm32-registers"
#define TYPE_STM32_TIMER "stm32-timer"
#define TYPE_STM32F_EXTI "stm32f-exti"
#define TYPE_STM32F_RCC "stm32f-rcc"
#define TYPE_STM32F_USART "stm32f-usart"
#define TYPE_STM32F1_GPIO "stm32f1-gpio"
/* QEMU's, which has the F4's registers too */
#define TYPE_STM32L4_GPIO "stm32l4x5-gpio"

#define TYPE_STM32F100_MCU "stm32f100-mcu"
#define TYPE_STM32F405_MCU "stm32f405-mcu"

/* The same in each family, in SYSCFG or AFIO, and in EXTI */
#define STM32_EXTICR 0x08
#define STM32_EXTI_IMR 0x00
#define STM32_EXTI_RTSR 0x08
#define STM32_EXTI_FTSR 0x0c
#define STM32_EXTI_PR 0x14

typedef enum Stm32SignalId {
    STM32_CH1,
    STM32_CH2,
    STM32_CH3,
    STM32_CH4,
    STM32_ETR,
    STM32_SCL,
    STM32_SDA,
} Stm32SignalId;

/* A pin that a signal can be on. A list of them ends with port 0. */
typedef struct Stm32Pin {
    Stm32SignalId signal;
    char port;
    uint8_t line;
    /* Its number; on the F1, a bit for each value of the unit's remap field */
    uint8_t function;
} Stm32Pin;

/* A register without side effects */
typedef struct Stm32Register {
    uint16_t offset;
    uint32_t reset, writable;
    uint32_t unmodelled; /* setting one of these is logged */
} Stm32Register;

typedef struct Stm32Unit {
    const char *name;
    const char *type; /* NULL for a device that QEMU's SoC has made */
    uint32_t base;
    int serial; /* which of QEMU's ports it is */
    struct {
        const char *name; /* NULL if its clock is always on */
        uint8_t offset, bit;
    } enable;
    uint8_t irqs[STM32_MAX_UNIT_IRQS]; /* 0 is none */
    const Stm32Pin *pins;

    struct {
        uint8_t offset, shift, bits; /* in the F1's AFIO */
    } remap;
    struct {
        uint8_t bits, channels, repetition_bits;
    } timer;
    const Stm32Register *registers;
    size_t register_count;
    struct {
        uint32_t mode, speed, pull;
    } gpio_reset;
    int clock_select_shift;
} Stm32Unit;

/* clang-format off */
#define STM32_ENABLE(reg, bit) .enable = { "RCC_" #reg, RCC_##reg, (bit) }
#define STM32_PINS(...) .pins = (const Stm32Pin[]){ __VA_ARGS__, { 0 } }
#define STM32_REGISTER_LIST(...)                                               \
    .registers = (const Stm32Register[]){ __VA_ARGS__ },                       \
    .register_count = sizeof((const Stm32Register[]){ __VA_ARGS__ }) /         \
                      sizeof(Stm32Register)
/* clang-format on */

/* A range of addresses: a memory, or a unit that is not modelled */
typedef struct Stm32Range {
    const char *name;
    uint32_t base, bytes;
} Stm32Range;

#define TYPE_STM32_SOC "stm32-soc"
OBJECT_DECLARE_TYPE(Stm32Soc, Stm32SocClass, STM32_SOC)

/* The clock tree of an F1 or F4 */
typedef struct Stm32fClockTree {
    uint32_t hsi_hz;
    uint8_t bdcr, csr;
    /* The bits of the register at @offset that are locked while the PLL is on
     */
    uint32_t (*pll_bits)(hwaddr offset);
    /* Both take the RCC's registers, by their offset in words. */
    bool (*pll_uses_hse)(const uint32_t *rcc);
    uint64_t (*pll_hz)(const uint32_t *rcc, uint64_t source_hz);
    void (*written)(uint32_t *rcc, hwaddr offset); /* may be NULL */
} Stm32fClockTree;

typedef struct Stm32Family {
    const Stm32Unit *units; /* each list ends with an entry without a name */
    uint32_t rcc_base, exti_base, syscfg_base, gpio_base;
    /* Offsets in the RCC, and shifts in its CFGR */
    uint8_t cfgr, reset_to_enable, ppre1_shift, ppre2_shift;
    bool remaps; /* it has an AFIO, and no alternate function numbers */
    bool has_combined_modes; /* in its timers */
    /* For a unit that has a choice of clocks. Periods are a Clock's. */
    uint64_t (*select_period)(Stm32Soc *soc, const Stm32Unit *unit,
                              uint64_t bus_period);

    /* The rest is unset where QEMU's SoC has the processor and the RCC. */
    const char *cpu_type;
    uint32_t irq_count, flash_bytes;
    const Stm32Range *rams, *stubs;
    const Stm32fClockTree *clock_tree;
} Stm32Family;

typedef struct Stm32Gate {
    Stm32Soc *soc;
    const Stm32Unit *unit;
    DeviceState *device;
    MemoryRegion *registers; /* the device's */
    MemoryRegion region;
} Stm32Gate;

struct Stm32Soc {
    SysBusDevice parent_obj;

    ARMv7MState *cpu;
    uint32_t hse_hz;

    const Stm32Family *family;
    Stm32Gate *gates;
    int gate_count;
    Stm32Gate *rcc, *exti, *syscfg;
    Clock *hclk; /* NULL where QEMU's RCC drives it */
};

struct Stm32SocClass {
    SysBusDeviceClass parent_class;

    const Stm32Family *family;
};

/* For a type whose class_data is its Stm32Family */
void stm32_soc_family_class_init(ObjectClass *klass, CompatClassData *data);

/* Lays the gate over the registers of its device. */
void stm32_gate_init(Stm32Gate *gate, MemoryRegion *memory);
bool stm32_gate_has_clock(const Stm32Gate *gate);
/* A register, whether or not the gate is open */
uint32_t stm32_peek(const Stm32Gate *gate, hwaddr offset);

/* Gives each unit the clock and the reset that the RCC's registers ask for. */
void stm32_follow_rcc(Stm32Soc *soc);
/* HCLK's divider in @cfgr */
unsigned stm32_ahb_divider(uint32_t cfgr);
uint64_t stm32f_rcc_hclk_hz(DeviceState *rcc);

/* The port, counted from A, that EXTI's @line follows */
int stm32_exti_port(const Stm32Soc *soc, int line);

/* The parent of the devices in this folder */
#define TYPE_STM32_PERIPHERAL "stm32-peripheral"
OBJECT_DECLARE_TYPE(Stm32Peripheral, Stm32PeripheralClass, STM32_PERIPHERAL)

struct Stm32Peripheral {
    SysBusDevice parent_obj;

    /* Set before it is realized */
    Stm32Soc *soc;
    const Stm32Unit *unit;

    MemoryRegion registers;
    Clock *clock, *clock_source; /* the second is the gate's end */
    qemu_irq irqs[STM32_MAX_UNIT_IRQS];
};

struct Stm32PeripheralClass {
    SysBusDeviceClass parent_class;

    uint32_t (*read)(Stm32Peripheral *peripheral, hwaddr offset);
    void (*write)(Stm32Peripheral *peripheral, hwaddr offset, uint32_t value);
    /* These may be NULL. */
    void (*realize)(Stm32Peripheral *peripheral);
    void (*clock_changes)(Stm32Peripheral *peripheral, ClockEvent event);
};

/* These log an access to a register, or a feature, that is not modelled. */
uint32_t stm32_lacks_register(const Stm32Peripheral *peripheral, hwaddr offset);
void stm32_lacks(const Stm32Peripheral *peripheral, const char *feature);

#endif
