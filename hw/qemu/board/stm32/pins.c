/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "qemu/module.h"
#include "../../remark.h"
#include "pins.h"

/* The F4's and L4's GPIO */
REG32(MODER, 0x00)
#define MODE_BITS 2
REG32(OTYPER, 0x04)
REG32(IDR, 0x10)
REG32(ODR, 0x14)
REG32(AFRL, 0x20)

#define NIBBLE_BITS 4
#define LINES_IN_AFR 8
#define LINES_IN_EXTICR 4

/* The field for @line, in a row of registers that each have so many lines */
static uint32_t peek_nibble(const Stm32Gate *gate, hwaddr first, int line,
                            int lines_in_word)
{
    return extract32(
        stm32_peek(gate, first + line / lines_in_word * sizeof(uint32_t)),
        line % lines_in_word * NIBBLE_BITS, NIBBLE_BITS);
}

int stm32_exti_port(const Stm32Soc *soc, int line)
{
    return (int)peek_nibble(soc->syscfg, STM32_EXTICR, line, LINES_IN_EXTICR);
}

static int port_number(const Stm32Gate *port)
{
    return (int)(port->unit->base - port->soc->family->gpio_base) /
           STM32_UNIT_BYTES;
}

static bool is_f1(const Stm32Gate *port)
{
    return port->soc->family->remaps;
}

static uint32_t f1_config(const Stm32Gate *port, int line)
{
    return peek_nibble(port, A_F1_CRL, line, LINES_IN_AFR);
}

Stm32PinMode stm32f1_pin_mode(uint32_t config)
{
    if (!FIELD_EX32(config, F1_CONFIG, SPEED)) {
        return config ? STM32_PIN_INPUT : STM32_PIN_ANALOG;
    }
    return FIELD_EX32(config, F1_CONFIG, ALTERNATE) ? STM32_PIN_ALTERNATE
                                                    : STM32_PIN_OUTPUT;
}

static Stm32PinMode pin_mode(const Stm32Gate *port, int line)
{
    return is_f1(port) ? stm32f1_pin_mode(f1_config(port, line))
                       : extract32(stm32_peek(port, A_MODER), line * MODE_BITS,
                                   MODE_BITS);
}

static bool is_open_drain(const Stm32Gate *port, int line)
{
    return is_f1(port)
               ? FIELD_EX32(f1_config(port, line), F1_CONFIG, OPEN_DRAIN)
               : extract32(stm32_peek(port, A_OTYPER), line, 1);
}

static bool is_sampled(const Stm32Gate *port, int line)
{
    return stm32_gate_has_clock(port) &&
           pin_mode(port, line) != STM32_PIN_ANALOG;
}

/* What a wire takes for a port's registers is the port's gate. */
static const Stm32Gate *port_of(MemoryRegion *registers)
{
    return container_of(registers, Stm32Gate, region);
}

static VidadcGpioDrive port_drive(MemoryRegion *registers, int line)
{
    const Stm32Gate *port = port_of(registers);

    return vidadc_gpio_drive_of(
        pin_mode(port, line) == STM32_PIN_OUTPUT,
        extract32(stm32_peek(port, is_f1(port) ? A_F1_ODR : A_ODR), line, 1),
        is_open_drain(port, line));
}

static uint32_t port_input_bit(MemoryRegion *registers, hwaddr offset, int line)
{
    const Stm32Gate *port = port_of(registers);

    return offset == (is_f1(port) ? A_F1_IDR : A_IDR) && is_sampled(port, line)
               ? BIT(line)
               : 0;
}

static VidadcGpioSense port_sense(MemoryRegion *registers, int line)
{
    const Stm32Gate *port = port_of(registers), *exti = port->soc->exti;
    uint32_t armed =
        stm32_peek(exti, STM32_EXTI_IMR) &
        (stm32_peek(exti, STM32_EXTI_RTSR) | stm32_peek(exti, STM32_EXTI_FTSR));

    /* EXTI needs no clock, so that it can wake the processor. */
    if (pin_mode(port, line) == STM32_PIN_ANALOG) {
        return VIDADC_GPIO_SENSE_OFF;
    }
    return armed & BIT(line) &&
                   stm32_exti_port(port->soc, line) == port_number(port)
               ? VIDADC_GPIO_SENSE_EDGES
               : VIDADC_GPIO_SENSE_POLLED;
}

static void add_controllers(void)
{
    static const VidadcGpioController controllers[] = {
        { TYPE_STM32L4_GPIO, STM32_PORT_LINES, port_drive, port_input_bit,
          port_sense },
        { TYPE_STM32F1_GPIO, STM32_PORT_LINES, port_drive, port_input_bit,
          port_sense },
    };

    for (size_t i = 0; i < ARRAY_SIZE(controllers); i++) {
        vidadc_gpio_add_controller(&controllers[i]);
    }
}

type_init(add_controllers)

static uint64_t port_address(const Stm32Peripheral *peripheral,
                             const Stm32Pin *choice)
{
    return peripheral->soc->family->gpio_base +
           (choice->port - 'A') * STM32_UNIT_BYTES;
}

static const Stm32Pin *find_choice(const Stm32Peripheral *peripheral,
                                   Stm32SignalId signal,
                                   const VidadcGpioPin *pin)
{
    for (const Stm32Pin *choice = peripheral->unit->pins;
         choice && choice->port; choice++) {
        if (choice->line == pin->line && choice->signal == signal &&
            port_address(peripheral, choice) == pin->address) {
            return choice;
        }
    }
    return NULL;
}

static bool is_remapped_to(const Stm32Peripheral *peripheral,
                           const Stm32Pin *choice)
{
    const Stm32Unit *unit = peripheral->unit;

    return !unit->remap.bits ||
           choice->function &
               BIT(extract32(
                   stm32_peek(peripheral->soc->syscfg, unit->remap.offset),
                   unit->remap.shift, unit->remap.bits));
}

VidadcRoute stm32_route(const Stm32Peripheral *peripheral, Stm32SignalId signal,
                        const VidadcGpioPin *pin)
{
    const Stm32Pin *choice = find_choice(peripheral, signal, pin);
    const Stm32Gate *port;
    Stm32PinMode mode;

    if (!choice) {
        return VIDADC_ROUTE_NONE;
    }
    port = port_of(vidadc_gpio_registers(pin));
    mode = pin_mode(port, pin->line);
    /* The F1's peripherals see their pins in every digital mode. */
    if (is_f1(port)
            ? mode == STM32_PIN_ANALOG || !is_remapped_to(peripheral, choice)
            : mode != STM32_PIN_ALTERNATE ||
                  peek_nibble(port, A_AFRL, pin->line, LINES_IN_AFR) !=
                      choice->function) {
        return VIDADC_ROUTE_NONE;
    }
    if (signal < STM32_SCL || mode != STM32_PIN_ALTERNATE) {
        return VIDADC_ROUTE_INPUT;
    }
    return is_open_drain(port, pin->line) ? VIDADC_ROUTE_OPEN_DRAIN
                                          : VIDADC_ROUTE_PUSH_PULL;
}

static char *describe_cure(const Stm32Peripheral *peripheral,
                           const Stm32Pin *choice)
{
    if (!peripheral->soc->family->remaps) {
        return g_strdup_printf("is not in alternate function %d",
                               choice->function);
    }
    if (!is_remapped_to(peripheral, choice)) {
        return g_strdup("is not the pin that AFIO's remapping gives it");
    }
    return g_strdup(choice->signal < STM32_SCL
                        ? "is in analog mode"
                        : "is not an alternate function output");
}

void stm32_explain_no_route(const Stm32Peripheral *peripheral,
                            Stm32SignalId signal, const VidadcGpioPin *wire)
{
    static const char *const names[] = { "CH1", "CH2", "CH3", "CH4",
                                         "ETR", "SCL", "SDA" };
    g_autoptr(GString) choices = g_string_new(NULL);

    for (const Stm32Pin *choice = peripheral->unit->pins;
         choice && choice->port; choice++) {
        const VidadcGpioPin *pin = vidadc_gpio_find_pin(
            port_address(peripheral, choice), choice->line);

        if (choice->signal != signal) {
            continue;
        }
        if (pin && (!wire || pin == wire)) {
            g_autofree char *cure = describe_cure(peripheral, choice);

            vidadc_board_remark(VIDADC_REMARK_SET_UP,
                                "%s: its %s reaches nothing, since P%c%d, "
                                "where %s is wired, %s",
                                peripheral->unit->name, names[signal],
                                choice->port, choice->line, pin->name, cure);
            return;
        }
        g_string_append_printf(choices, "%sP%c%d", choices->len ? " or " : "",
                               choice->port, choice->line);
    }
    vidadc_board_remark(
        VIDADC_REMARK_SET_UP,
        "%s: its %s reaches nothing, since %s is wired to a pin that it can "
        "have%s%s",
        peripheral->unit->name, names[signal],
        signal < STM32_SCL ? "nothing" : "no such line of the chip",
        choices->len ? "; with --wire, choose " : "", choices->str);
}
