/* SPDX-License-Identifier: MIT */
#include "chip/chip-impl.h"

#include "core/error.h"
#include "core/random.h"

static const VidadcSignal unplugged;

bool vidadc_chip_model_takes(const VidadcChipModel *model,
                             const VidadcMode *mode)
{
    int htotal = vidadc_mode_htotal(mode), line_hz = mode->clock_hz / htotal;

    return mode->clock_hz <= model->max_clock_hz &&
           htotal <= VIDADC_MAX_CLOCKS && line_hz >= model->min_line_hz &&
           line_hz <= model->max_line_hz;
}

VidadcChip *vidadc_chip_new(const VidadcChipModel *model)
{
    VidadcChip *chip = g_malloc0(model->ops->size);

    chip->model = model;
    chip->address = model->address;
    chip->settings = model->ops->defaults;
    return chip;
}

void vidadc_chip_free(VidadcChip *chip)
{
    g_free(chip);
}

const VidadcChipModel *vidadc_chip_model(const VidadcChip *chip)
{
    return chip->model;
}

bool vidadc_chip_set(VidadcChip *chip, const char *name, const char *text,
                     GError **error)
{
    const VidadcProperty *property =
        vidadc_property_find(chip->model->properties, name, error);

    if (property && chip->started) {
        return vidadc_fail(error, "%s cannot change while the chip runs", name);
    }
    return property &&
           vidadc_property_parse(property, &chip->settings, text, error);
}

char *vidadc_chip_get(const VidadcChip *chip, const char *name)
{
    const VidadcProperty *property =
        vidadc_property_find(chip->model->properties, name, NULL);

    return property ? vidadc_property_format(property, &chip->settings) : NULL;
}

bool vidadc_chip_set_address(VidadcChip *chip, unsigned address, GError **error)
{
    const VidadcChipModel *model = chip->model;

    if ((address & ~1u) == model->address) {
        chip->address = (uint8_t)address;
        return true;
    }
    if ((address >> 1 & ~1u) == model->address) {
        return vidadc_fail(error,
                           "0x%02x is an 8-bit address; the %s's 7-bit "
                           "address is 0x%02x",
                           address, model->name, address >> 1);
    }
    return vidadc_fail(
        error, "the %s can have address 0x%02x or 0x%02x, not 0x%02x",
        model->name, model->address, model->address + 1, address);
}

uint8_t vidadc_chip_address(const VidadcChip *chip)
{
    return chip->address;
}

void vidadc_chip_set_host(VidadcChip *chip, const VidadcChipHost *host)
{
    chip->host = host ? *host : (VidadcChipHost){ 0 };
}

void vidadc_chip_start(VidadcChip *chip, const VidadcSignal *signal,
                       const VidadcChipHost *host, int64_t now_ns)
{
    chip->signal = signal ? signal : &unplugged;
    vidadc_chip_set_host(chip, host);
    chip->started = true;
    vidadc_chip_reset(chip, now_ns);
}

void vidadc_chip_reset(VidadcChip *chip, int64_t now_ns)
{
    chip->bus_speed.shortest_byte_ns = 0;
    chip->model->ops->reset(chip, now_ns);
}

void vidadc_chip_input_changed(VidadcChip *chip, int64_t now_ns)
{
    chip->model->ops->input_changed(chip, now_ns);
}

const VidadcSignal *vidadc_chip_video_input(const VidadcChip *chip, int number)
{
    return !chip->settings.input || chip->settings.input == number
               ? chip->signal
               : &unplugged;
}

void vidadc_chip_set_input(VidadcChip *chip, int index, bool high,
                           int64_t now_ns)
{
    if (chip->model->ops->set_input) {
        chip->model->ops->set_input(chip, index, high, now_ns);
    }
}

uint32_t vidadc_chip_outputs(const VidadcChip *chip, int64_t now_ns,
                             int64_t *change_ns)
{
    const VidadcChipOps *ops = chip->model->ops;

    *change_ns = INT64_MAX;
    return ops->outputs ? ops->outputs(chip, now_ns, change_ns) : 0;
}

char *vidadc_chip_describe_pins(const VidadcChip *chip)
{
    const VidadcChipOps *ops = chip->model->ops;

    return ops->describe_pins ? ops->describe_pins(chip) : g_strdup("");
}

VidadcRegisterKind vidadc_chip_register_kind(const VidadcChip *chip,
                                             uint8_t address)
{
    return vidadc_register_kind(chip->model, address);
}

uint8_t vidadc_chip_peek(const VidadcChip *chip, uint8_t address,
                         int64_t now_ns)
{
    return chip->model->ops->peek(chip, address, now_ns);
}

static void read_highest_bits(void *chip, const VidadcField *field, int row,
                              int first, int count,
                              uint8_t *const lanes[VIDADC_LANES])
{
    const VidadcPins *pins = &((VidadcChip *)chip)->model->ops->pins;
    const VidadcKernels *kernels = vidadc_kernels();
    _Alignas(VIDADC_CACHE_LINE_BYTES)
        uint16_t wide[VIDADC_LANES][VIDADC_MAX_CLOCKS];
    int dropped_bits = pins->wide_bits - CHAR_BIT;

    pins->read_wide_row(chip, field, row, first, count,
                        (uint16_t *const[]){ wide[0], wide[1], wide[2] });
    for (int lane = 0; lane < VIDADC_LANES; lane++) {
        kernels->narrow(lanes[lane], wide[lane], count, dropped_bits);
    }
}

static bool prepare_pins(void *chip, int64_t time_ns)
{
    return vidadc_chip_prepare(chip, time_ns);
}

VidadcPins vidadc_chip_pins(VidadcChip *chip)
{
    VidadcPins pins = chip->model->ops->pins;

    pins.chip = chip;
    pins.prepare = prepare_pins;
    if (pins.read_wide_row) {
        pins.read_row = read_highest_bits;
    }
    return pins;
}

bool vidadc_chip_prepare(const VidadcChip *chip, int64_t time_ns)
{
    const VidadcSignal *signal = chip->signal;

    return !signal->ops || signal->ops->prepare(
                               signal, vidadc_signal_frame_at(signal, time_ns));
}

int64_t vidadc_chip_part_error(const VidadcChip *chip, int use, int channel,
                               int64_t limit)
{
    uint64_t part = vidadc_random(chip->signal->seed, VIDADC_RANDOM_PART,
                                  (uint64_t)chip->settings.seed);
    int64_t spread = vidadc_random_within(
        vidadc_random(part, (VidadcRandomUse)use, (uint64_t)channel),
        limit / 2);

    if (chip->settings.part == VIDADC_PART_IDEAL) {
        return 0;
    }
    if (chip->settings.part == VIDADC_PART_WORST) {
        return spread < 0 ? -limit : limit;
    }
    return spread + (spread < 0 ? -limit / 2 : limit / 2);
}
