/* SPDX-License-Identifier: MIT */
/* Every I2C byte passes here, where faults strike and the host may watch. */
#include "chip/chip-impl.h"
#include "chip/lies.h"

#define FAULT(...) VIDADC_FAULT_PROPERTIES(VidadcChipFaults, __VA_ARGS__)
#define NUMBER(field, max) \
    VIDADC_PROPERTY_INT, offsetof(VidadcChipFaults, field), 0, max, NULL
#define TOP_BIT 7

const VidadcProperty vidadc_chip_fault_properties[] = {
    FAULT(nack_address, "nack-address", "transfer"),
    FAULT(nack_data, "nack-data", "written byte"),
    FAULT(corrupt_read, "corrupt-read", "read byte"),
    { "fault-corrupt-read-bit", "the bit that flips",
      NUMBER(corrupt_bit, TOP_BIT) },
    FAULT(stuck_bit, "stuck-bit", "access to the register"),
    { "fault-stuck-bit-register", "the register that has it",
      NUMBER(stuck_register, UINT8_MAX) },
    { "fault-stuck-bit-bit", "the bit that sticks",
      NUMBER(stuck_index, TOP_BIT) },
    { "fault-stuck-bit-level", "what it sticks at", NUMBER(stuck_high, 1) },
    FAULT(reset, "reset", "transfer"),
    { 0 },
};

static void report(const VidadcChip *chip, VidadcBusEvent event)
{
    if (chip->host.bus_event) {
        chip->host.bus_event(chip->host.opaque, &event);
    }
}

static bool strikes(VidadcFault *fault, const char *name, VidadcBusEvent *event)
{
    bool fires = vidadc_fault_fires(fault);

    if (fires) {
        event->fault = name;
    }
    return fires;
}

static void maybe_reset(VidadcChip *chip, int64_t now_ns)
{
    VidadcBusEvent event = { .kind = VIDADC_BUS_RESET };

    if (strikes(&chip->faults.reset, "reset", &event)) {
        vidadc_chip_reset(chip, now_ns);
        report(chip, event);
    }
}

bool vidadc_chip_set_fault(VidadcChip *chip, const char *name, const char *text,
                           int64_t now_ns, GError **error)
{
    if (!vidadc_faults_set(vidadc_chip_fault_properties, &chip->faults, name,
                           text, error)) {
        return false;
    }
    /* A guest that leaves the bus alone must be reachable too. */
    if (chip->started && !chip->faults.reset.start &&
        g_str_equal(name, "fault-reset-length")) {
        maybe_reset(chip, now_ns);
    }
    return true;
}

const VidadcChipFaults *vidadc_chip_faults(const VidadcChip *chip)
{
    return &chip->faults;
}

void vidadc_chip_set_lies(VidadcChip *chip, VidadcChipLies *lies)
{
    chip->lies = lies;
}

static uint8_t spoil(uint8_t byte, VidadcWrongBits wrong)
{
    return (uint8_t)((byte & ~wrong.clear) ^ wrong.flip);
}

static uint8_t maybe_stick(VidadcChipFaults *faults, VidadcBusEvent *event)
{
    uint8_t bit = (uint8_t)(1 << faults->stuck_index);

    if (event->target != faults->stuck_register ||
        !strikes(&faults->stuck_bit, "stuck-bit", event)) {
        return event->byte;
    }
    return spoil(event->byte,
                 (VidadcWrongBits){ bit, faults->stuck_high ? bit : 0 });
}

static void spoil_read(VidadcBusEvent *event, VidadcWrongBits wrong)
{
    if (wrong.clear || wrong.flip) {
        event->byte = spoil(event->byte, wrong);
        event->fault = "wrong-bits";
    }
}

static void lie_about_read(VidadcChipLies *lies, VidadcBusEvent *event)
{
    spoil_read(event,
               lies->by_position[lies->position++ % VIDADC_LIE_POSITIONS]);
    if ((size_t)event->target < G_N_ELEMENTS(lies->by_target)) {
        spoil_read(event, lies->by_target[event->target]);
    }
    if (strikes(&lies->false_reply, "false-reply", event)) {
        event->byte =
            lies->replies[(lies->false_reply.fired - 1) % VIDADC_LIE_REPLIES];
    }
}

/* The chip gets neither this byte nor the rest of the transfer. */
static bool refuses(VidadcChip *chip, VidadcFault *fault, const char *name,
                    VidadcBusEvent *event)
{
    bool fires = strikes(fault, name, event);

    if (fires) {
        chip->model->ops->i2c_stop(chip);
    }
    return fires;
}

/* Whether the master sees an acknowledge */
static bool acknowledge(VidadcChip *chip, VidadcBusEvent *event, bool taken)
{
    bool lost = chip->lies && strikes(&chip->lies->lost_ack, "lost-ack", event);

    event->nacked = lost || !taken;
    report(chip, *event);
    return !event->nacked;
}

bool vidadc_chip_i2c_start(VidadcChip *chip, bool reading, int64_t now_ns)
{
    VidadcBusEvent event = { .kind = VIDADC_BUS_START,
                             .byte = (uint8_t)(chip->address << 1 | reading),
                             .target = VIDADC_NO_REGISTER };
    bool taken;

    maybe_reset(chip, now_ns);
    /* A first byte that is read is fetched a single clock later. */
    chip->bus_speed.last_byte_ns = reading ? 0 : now_ns;
    taken =
        !refuses(chip, &chip->faults.nack_address, "nack-address", &event) &&
        chip->model->ops->i2c_start(chip, reading, now_ns);
    return acknowledge(chip, &event, taken);
}

bool vidadc_chip_i2c_write(VidadcChip *chip, uint8_t byte, int64_t now_ns)
{
    const VidadcChipOps *ops = chip->model->ops;
    VidadcBusEvent event = { .kind = VIDADC_BUS_WRITE,
                             .byte = byte,
                             .target = ops->i2c_target(chip) };
    bool taken =
        !refuses(chip, &chip->faults.nack_data, "nack-data", &event) &&
        ops->i2c_write(chip, maybe_stick(&chip->faults, &event), now_ns);

    vidadc_bus_speed_note_byte(&chip->bus_speed, now_ns);
    if (chip->lies) {
        chip->lies->position = event.target == VIDADC_NO_REGISTER
                                   ? byte
                                   : chip->lies->position + 1;
    }
    return acknowledge(chip, &event, taken);
}

uint8_t vidadc_chip_i2c_read(VidadcChip *chip, int64_t now_ns)
{
    const VidadcChipOps *ops = chip->model->ops;
    VidadcBusEvent event = { .kind = VIDADC_BUS_READ,
                             .target = ops->i2c_target(chip) };

    vidadc_bus_speed_note_byte(&chip->bus_speed, now_ns);
    event.byte = ops->i2c_read(chip, now_ns);
    event.byte = maybe_stick(&chip->faults, &event);
    if (strikes(&chip->faults.corrupt_read, "corrupt-read", &event)) {
        event.byte ^= 1 << chip->faults.corrupt_bit;
    }
    if (chip->lies) {
        lie_about_read(chip->lies, &event);
    }
    report(chip, event);
    return event.byte;
}

void vidadc_chip_i2c_stop(VidadcChip *chip)
{
    chip->model->ops->i2c_stop(chip);
    report(chip, (VidadcBusEvent){ .kind = VIDADC_BUS_STOP });
}

void vidadc_chip_walk_faults(VidadcArchive *archive, VidadcChipFaults *faults)
{
    vidadc_fault_archive(archive, &faults->nack_address);
    vidadc_fault_archive(archive, &faults->nack_data);
    vidadc_fault_archive(archive, &faults->corrupt_read);
    vidadc_fault_archive(archive, &faults->stuck_bit);
    vidadc_fault_archive(archive, &faults->reset);
    VIDADC_ARCHIVE(archive, faults->corrupt_bit, 0, TOP_BIT);
    VIDADC_ARCHIVE(archive, faults->stuck_register, 0, UINT8_MAX);
    VIDADC_ARCHIVE(archive, faults->stuck_index, 0, TOP_BIT);
    VIDADC_ARCHIVE(archive, faults->stuck_high, 0, 1);
}
