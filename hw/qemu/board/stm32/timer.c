/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A timer's registers, pins and interrupts. The counter is brought up to date
 * only when something looks at it, so an edge that raises no interrupt costs no
 * QEMU timer. Its outputs drive no pin, and its inputs are not filtered.
 */
#include "qemu/osdep.h"
#include "qemu/timer.h"
#include "counter.h"
#include "pins.h"

#define SR_INTERRUPTS 0xff
#define HALF_WORD 0xffff
#define LOOK_AHEAD_NS NANOSECONDS_PER_SECOND
/* Firmware may set up the pins after the timer. */
#define PIN_CHECK_NS (20 * SCALE_MS)

OBJECT_DECLARE_SIMPLE_TYPE(Stm32Timer, STM32_TIMER)

typedef struct TimerInput {
    VidadcPinFunction function;
    Stm32Timer *timer;
    Stm32SignalId signal;
} TimerInput;

struct Stm32Timer {
    Stm32Peripheral parent_obj;

    Stm32Counter counter;
    uint32_t dier, bdtr;

    TimerInput inputs[STM32_TIMER_INPUTS];
    int64_t counted_ns;
    QEMUTimer interrupt, pin_check;
};

static int64_t now_ns(void)
{
    return qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);
}

/* Lowers @until_ns to when a level may next change. */
static uint8_t input_levels(const Stm32Timer *s, int64_t time_ns,
                            int64_t *until_ns)
{
    uint8_t levels = 0;

    for (int i = 0; i < STM32_TIMER_INPUTS; i++) {
        if (s->inputs[i].function.pin) {
            VidadcPinLevel level =
                vidadc_pin_function_level(&s->inputs[i].function, time_ns);

            levels |= level.high << i;
            *until_ns = MIN(*until_ns, level.until_ns);
        }
    }
    return levels;
}

static void tick(const Stm32Timer *s, Stm32Counter *counter, int64_t from_ns,
                 int64_t to_ns)
{
    const Clock *clock = s->parent_obj.clock;

    stm32_counter_tick(counter, clock_ns_to_ticks(clock, to_ns) -
                                    clock_ns_to_ticks(clock, from_ns));
}

/* One of @flags is set by @to_ns, and no input changes before that. */
static int64_t find_flag_ns(const Stm32Timer *s, Stm32Counter counter,
                            int64_t from_ns, int64_t to_ns, uint32_t flags)
{
    while (to_ns - from_ns > 1) {
        int64_t middle_ns = from_ns + (to_ns - from_ns) / 2;
        Stm32Counter trial = counter;

        tick(s, &trial, from_ns, middle_ns);
        if (trial.sr & flags) {
            to_ns = middle_ns;
        } else {
            counter = trial;
            from_ns = middle_ns;
        }
    }
    return to_ns;
}

/* Runs @counter to @end_ns, or until one of @flags is set; returns that time.
 */
static int64_t run(const Stm32Timer *s, Stm32Counter *counter, int64_t end_ns,
                   uint32_t flags)
{
    for (int64_t time_ns = s->counted_ns;;) {
        int64_t next_ns = end_ns;
        Stm32Counter before;

        stm32_counter_set_inputs(counter, input_levels(s, time_ns, &next_ns));
        if (time_ns >= end_ns || counter->sr & flags) {
            return time_ns;
        }
        before = *counter;
        tick(s, counter, time_ns, next_ns);
        if (counter->sr & flags) {
            return find_flag_ns(s, before, time_ns, next_ns, flags);
        }
        time_ns = next_ns;
    }
}

static void update_irqs(Stm32Timer *s)
{
    /* An advanced timer has four; any other has one for all. */
    static const uint32_t flags[] = { R_TIM_SR_BIF_MASK, R_TIM_SR_UIF_MASK,
                                      R_TIM_SR_TIF_MASK | R_TIM_SR_COMIF_MASK,
                                      R_TIM_SR_CCIF_MASK };
    uint32_t pending = s->counter.sr & s->dier & SR_INTERRUPTS;

    if (!s->parent_obj.unit->irqs[1]) {
        qemu_set_irq(s->parent_obj.irqs[0], pending != 0);
        return;
    }
    for (size_t i = 0; i < ARRAY_SIZE(flags); i++) {
        qemu_set_irq(s->parent_obj.irqs[i], (pending & flags[i]) != 0);
    }
}

static void catch_up(Stm32Timer *s)
{
    uint32_t sr = s->counter.sr;

    s->counted_ns = run(s, &s->counter, now_ns(), 0);
    if (s->counter.sr != sr) {
        update_irqs(s);
    }
}

static void plan_interrupt(Stm32Timer *s)
{
    uint32_t awaited = s->dier & ~s->counter.sr & SR_INTERRUPTS;
    int64_t end_ns = s->counted_ns + LOOK_AHEAD_NS;
    Stm32Counter ahead = s->counter;

    if (!awaited) {
        timer_del(&s->interrupt);
        return;
    }
    for (int i = 0; i < STM32_TIMER_INPUTS; i++) {
        if (s->inputs[i].function.pin) {
            end_ns = MIN(end_ns, s->inputs[i].function.pin->foreseen_ns);
        }
    }
    end_ns = MAX(run(s, &ahead, end_ns, awaited), s->counted_ns + 1);
    if (timer_expire_time_ns(&s->interrupt) != (uint64_t)end_ns) {
        timer_mod(&s->interrupt, end_ns);
    }
}

static void follow(void *opaque)
{
    catch_up(opaque);
    plan_interrupt(opaque);
}

static void follow_input(VidadcPinFunction *function)
{
    follow(container_of(function, TimerInput, function)->timer);
}

static VidadcRoute route_input(VidadcPinFunction *function,
                               const VidadcGpioPin *pin)
{
    TimerInput *input = container_of(function, TimerInput, function);
    const Stm32Peripheral *peripheral = &input->timer->parent_obj;

    return clock_is_enabled(peripheral->clock)
               ? stm32_route(peripheral, input->signal, pin)
               : VIDADC_ROUTE_NONE;
}

static void check_pins(void *opaque)
{
    Stm32Timer *s = opaque;
    uint8_t in_use = stm32_counter_inputs_in_use(&s->counter);

    for (int i = 0; i < STM32_TIMER_INPUTS; i++) {
        if (in_use & BIT(i) && !s->inputs[i].function.pin &&
            clock_is_enabled(s->parent_obj.clock)) {
            stm32_explain_no_route(&s->parent_obj, i, NULL);
        }
    }
}

static uint32_t read_ccr(Stm32Timer *s, int channel)
{
    Stm32Counter *c = &s->counter;

    if (stm32_channel_is_input(c, channel) && c->sr & TIM_CCIF(channel)) {
        c->sr &= ~TIM_CCIF(channel);
        update_irqs(s);
        plan_interrupt(s);
    }
    return c->ccr[channel];
}

static uint32_t timer_read(Stm32Peripheral *peripheral, hwaddr offset)
{
    Stm32Timer *s = STM32_TIMER(peripheral);
    const Stm32Counter *c = &s->counter;

    catch_up(s);
    switch (offset) {
    case A_TIM_CR1:
        return c->cr1;
    case A_TIM_CR2:
        return c->cr2;
    case A_TIM_SMCR:
        return c->smcr;
    case A_TIM_DIER:
        return s->dier;
    case A_TIM_SR:
        return c->sr;
    case A_TIM_EGR:
        return 0;
    case A_TIM_CCMR1:
    case A_TIM_CCMR2:
        return c->ccmr[offset == A_TIM_CCMR2];
    case A_TIM_CCER:
        return c->ccer;
    case A_TIM_CNT:
        return c->cnt;
    case A_TIM_PSC:
        return c->psc;
    case A_TIM_ARR:
        return c->arr;
    case A_TIM_RCR:
        return c->rcr;
    case A_TIM_CCR1 ... A_TIM_CCR4:
        return read_ccr(s, (int)((offset - A_TIM_CCR1) / sizeof(uint32_t)));
    case A_TIM_BDTR:
        return s->bdtr;
    default:
        return stm32_lacks_register(peripheral, offset);
    }
}

static void write_cr1(Stm32Timer *s, uint32_t value)
{
    Stm32Counter *c = &s->counter;
    uint32_t writable =
        MAKE_64BIT_MASK(0, R_TIM_CR1_CKD_SHIFT + R_TIM_CR1_CKD_LENGTH);

    if (c->channels < STM32_CHANNELS) {
        writable &= ~(R_TIM_CR1_DIR_MASK | R_TIM_CR1_CMS_MASK);
    } else if (c->cr1 & value & R_TIM_CR1_CMS_MASK) {
        writable &= ~R_TIM_CR1_DIR_MASK;
    }
    c->cr1 = (c->cr1 & ~writable) | (value & writable);
    if (!(c->cr1 & R_TIM_CR1_ARPE_MASK)) {
        c->active_arr = c->arr;
    }
    if (value & R_TIM_CR1_UIFREMAP_MASK) {
        stm32_lacks(&s->parent_obj, "UIFREMAP");
    }
}

/* Only the L4's timers have bits in the upper halves of SMCR and CCMR. */
static uint32_t mode_bits(const Stm32Timer *s)
{
    return s->parent_obj.soc->family->has_combined_modes ? UINT32_MAX
                                                         : HALF_WORD;
}

static void write_smcr(Stm32Timer *s, uint32_t value)
{
    Stm32Counter *c = &s->counter;
    Stm32SlaveMode mode;

    c->smcr = c->channels > 1 ? value & mode_bits(s) : 0;
    /* With another mode it is reserved, and a 16-bit write repeats bit 0 there.
     */
    if (c->smcr & R_TIM_SMCR_SMS_MASK) {
        c->smcr &= HALF_WORD;
    }
    mode = stm32_slave_mode(c);
    if (mode != STM32_SLAVE_OFF && mode < STM32_SLAVE_RESET) {
        stm32_lacks(&s->parent_obj, "an encoder");
    } else if (mode != STM32_SLAVE_OFF &&
               FIELD_EX32(c->smcr, TIM_SMCR, TS) < STM32_TRIGGER_TI1_EDGES) {
        stm32_lacks(&s->parent_obj, "a trigger from another timer");
    }
}

/* A channel's direction is locked while it is enabled. */
static void write_ccmr(Stm32Timer *s, int index, uint32_t value)
{
    Stm32Counter *c = &s->counter;
    uint32_t locked = 0;

    for (int half = 0; half < 2; half++) {
        int channel = 2 * index + half;

        if (channel >= c->channels) {
            locked |= UINT8_MAX << half * BITS_PER_BYTE;
        } else if (stm32_channel_enable(c, channel) & R_TIM_ENABLE_CCE_MASK) {
            locked |= R_TIM_MODE_CCS_MASK << half * BITS_PER_BYTE;
        }
    }
    c->ccmr[index] =
        (c->ccmr[index] & locked) | (value & mode_bits(s) & ~locked);
}

static void write_ccer(Stm32Timer *s, uint32_t value)
{
    Stm32Counter *c = &s->counter;

    c->ccer = value & (BIT(c->channels * TIM_CCER_BITS) - 1);
    for (int channel = 0; channel < c->channels; channel++) {
        if (!(stm32_channel_enable(c, channel) & R_TIM_ENABLE_CCE_MASK)) {
            c->capture_edges[channel] = 0;
        }
    }
}

static void write_ccr(Stm32Counter *c, int channel, uint32_t value)
{
    if (channel < c->channels && !stm32_channel_is_input(c, channel)) {
        c->ccr[channel] = value & c->top;
        if (!(stm32_channel_mode(c, channel) & R_TIM_MODE_OCPE_MASK)) {
            c->active_ccr[channel] = c->ccr[channel];
        }
    }
}

static void timer_write(Stm32Peripheral *peripheral, hwaddr offset,
                        uint32_t value)
{
    Stm32Timer *s = STM32_TIMER(peripheral);
    Stm32Counter *c = &s->counter;
    uint8_t in_use = stm32_counter_inputs_in_use(c);

    catch_up(s);
    switch (offset) {
    case A_TIM_CR1:
        write_cr1(s, value);
        break;
    case A_TIM_CR2:
        c->cr2 = value & HALF_WORD;
        break;
    case A_TIM_SMCR:
        write_smcr(s, value);
        break;
    case A_TIM_DIER:
        s->dier = value & (SR_INTERRUPTS | R_TIM_DIER_DMA_MASK);
        if (value & R_TIM_DIER_DMA_MASK) {
            stm32_lacks(peripheral, "DMA");
        }
        break;
    case A_TIM_SR:
        c->sr &= value;
        break;
    case A_TIM_EGR:
        stm32_counter_generate(c, value);
        break;
    case A_TIM_CCMR1:
    case A_TIM_CCMR2:
        write_ccmr(s, offset == A_TIM_CCMR2, value);
        break;
    case A_TIM_CCER:
        write_ccer(s, value);
        break;
    case A_TIM_CNT:
        c->cnt = value & c->top;
        break;
    case A_TIM_PSC:
        c->psc = value;
        break;
    case A_TIM_ARR:
        c->arr = value & c->top;
        c->active_arr = c->cr1 & R_TIM_CR1_ARPE_MASK ? c->active_arr : c->arr;
        break;
    case A_TIM_RCR:
        c->rcr = value & (BIT(peripheral->unit->timer.repetition_bits) - 1);
        break;
    case A_TIM_CCR1 ... A_TIM_CCR4:
        write_ccr(c, (int)((offset - A_TIM_CCR1) / sizeof(uint32_t)), value);
        break;
    case A_TIM_BDTR:
        s->bdtr = peripheral->unit->timer.repetition_bits ? value : 0;
        break;
    default:
        stm32_lacks_register(peripheral, offset);
    }
    if (stm32_counter_inputs_in_use(c) & ~in_use &&
        !timer_pending(&s->pin_check)) {
        timer_mod(&s->pin_check, now_ns() + PIN_CHECK_NS);
    }
    update_irqs(s);
    plan_interrupt(s);
}

static void timer_clock_changes(Stm32Peripheral *peripheral, ClockEvent event)
{
    Stm32Timer *s = STM32_TIMER(peripheral);

    if (event == ClockUpdate) {
        plan_interrupt(s);
    } else {
        catch_up(s);
    }
}

static void timer_realize(Stm32Peripheral *peripheral)
{
    Stm32Timer *s = STM32_TIMER(peripheral);

    timer_init_ns(&s->interrupt, QEMU_CLOCK_VIRTUAL, follow, s);
    timer_init_ns(&s->pin_check, QEMU_CLOCK_VIRTUAL, check_pins, s);
    for (int i = 0; peripheral->unit->pins && i < STM32_TIMER_INPUTS; i++) {
        s->inputs[i] = (TimerInput){
            .function = { .route = route_input, .follow = follow_input },
            .timer = s,
            .signal = i,
        };
        vidadc_pin_function_add(&s->inputs[i].function);
    }
}

static void timer_reset_hold(Object *obj, ResetType type)
{
    Stm32Timer *s = STM32_TIMER(obj);
    const Stm32Unit *unit = s->parent_obj.unit;
    uint32_t top = MAKE_64BIT_MASK(0, unit->timer.bits);

    s->counter = (Stm32Counter){ .top = top,
                                 .channels = unit->timer.channels,
                                 .arr = top,
                                 .active_arr = top };
    s->dier = s->bdtr = 0;
    s->counted_ns = now_ns();
    timer_del(&s->interrupt);
    timer_del(&s->pin_check);
    update_irqs(s);
}

static int timer_pre_save(void *opaque)
{
    catch_up(opaque);
    return 0;
}

static int timer_post_load(void *opaque, int version_id)
{
    Stm32Timer *s = opaque;
    Stm32Counter *c = &s->counter;

    s->counted_ns = now_ns();
    return (c->cnt | c->arr | c->active_arr) > c->top ||
                   (c->rcr | c->repetitions_left) >=
                       BIT(s->parent_obj.unit->timer.repetition_bits) ||
                   c->prescaled > c->active_psc
               ? -EINVAL
               : 0;
}

static const VMStateDescription timer_vmstate = {
    .name = TYPE_STM32_TIMER,
    .version_id = 1,
    .minimum_version_id = 1,
    .pre_save = timer_pre_save,
    .post_load = timer_post_load,
    .fields =
        (const VMStateField[]){
            VMSTATE_CLOCK(parent_obj.clock, Stm32Timer),
            VMSTATE_TIMER(interrupt, Stm32Timer),
            VMSTATE_UINT32(dier, Stm32Timer),
            VMSTATE_UINT32(bdtr, Stm32Timer),
            VMSTATE_STRUCT(counter, Stm32Timer, 1, stm32_counter_vmstate,
                           Stm32Counter),
            VMSTATE_END_OF_LIST(),
        },
};

static void timer_class_init(ObjectClass *klass, CompatClassData *data)
{
    Stm32PeripheralClass *pc = STM32_PERIPHERAL_CLASS(klass);

    DEVICE_CLASS(klass)->vmsd = &timer_vmstate;
    RESETTABLE_CLASS(klass)->phases.hold = timer_reset_hold;
    pc->read = timer_read;
    pc->write = timer_write;
    pc->realize = timer_realize;
    pc->clock_changes = timer_clock_changes;
}

static const TypeInfo timer_types[] = {
    {
        .name = TYPE_STM32_TIMER,
        .parent = TYPE_STM32_PERIPHERAL,
        .instance_size = sizeof(Stm32Timer),
        .class_init = timer_class_init,
    },
};

DEFINE_TYPES(timer_types)
