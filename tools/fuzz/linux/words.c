/* SPDX-License-Identifier: MIT */
#include "fuzz/linux/words.h"

#include "fuzz/linux/registers.h"
#include "qemu/harness/fuzz/choices.h"
#include "qemu/harness/fuzz/standard-mode.h"

#define NAME(name) #name,
#define say(...) g_string_append_printf(text, __VA_ARGS__)

static void say_measurement(GString *text, const FuzzStep *step)
{
    static const char *const names[] = { FUZZ_MEASUREMENTS(NAME) };

    say("the card's %s ", FUZZ_PICK(names, step->a));
    if (step->b % 3 == 2) {
        say("reads correctly again");
    } else {
        say("reads %s %#x", step->b % 3 ? "with these bits inverted:" : "as",
            fuzz_step_number(step));
    }
}

static void say_wrong_bits(GString *text, const FuzzStep *step,
                           const char *name)
{
    if (name) {
        say(" (%s)", name);
    }
    say(" reads with bits 0x%02x cleared, and then 0x%02x inverted", step->b,
        step->c);
}

/* A position is a register's address, unless status bytes come in between. */
static void say_position(GString *text, const FuzzStep *step,
                         const VidadcChipModel *chip)
{
    int position = step->a % FUZZ_POSITIONS;

    if (chip->status_bytes) {
        say("the chip's byte at position 0x%02x", position);
        say_wrong_bits(text, step, NULL);
    } else {
        say("the chip's register 0x%02x", position);
        say_wrong_bits(text, step, fuzz_register_name(chip, position));
    }
}

static void say_devices_step(GString *text, const FuzzStep *step,
                             const VidadcChipModel *chip)
{
    int status_byte = step->a % FUZZ_STATUS_BYTES;

    switch (fuzz_step_action(step)) {
    case FUZZ_REGISTER:
        say("the chip's register 0x%02x", step->a);
        say_wrong_bits(text, step, fuzz_register_name(chip, step->a));
        break;
    case FUZZ_STATUS_BYTE:
        say("the chip's status byte %d", status_byte);
        say_wrong_bits(
            text, step,
            fuzz_register_name(chip, VIDADC_STATUS_BYTE + status_byte));
        break;
    case FUZZ_REGISTER_BITS:
        say_position(text, step, chip);
        break;
    case FUZZ_REPLIES:
        say("after %d correct bytes, the chip sends %02x %02x %02x %02x",
            step->a % FUZZ_MAX_TRUE_REPLIES, step->value[0], step->value[1],
            step->value[2], step->value[3]);
        break;
    case FUZZ_NACKS:
        say("after %d bytes, the chip refuses ", step->a % FUZZ_MAX_ACKS);
        if (step->b >= FUZZ_NACK_FOR_GOOD) {
            say("all others");
        } else {
            say("the next %d", 1 + step->b % FUZZ_MAX_NACKS);
        }
        break;
    case FUZZ_MEASUREMENT:
        say_measurement(text, step);
        break;
    case FUZZ_INTERRUPT:
        say("the card raises the interrupts 0x%02x for no reason", step->a);
        break;
    case FUZZ_JUDGE:
        say("with a steady signal and no fault, capture a frame and judge it");
        break;
    case FUZZ_STANDARD_MODE:
        say("the source changes to %s", fuzz_standard_mode(step)->name);
        break;
    case FUZZ_MODE:
        say("the source changes to %s", FUZZ_PICK(fuzz_modes, step->a));
        break;
    default:
        say("the source changes to %s=%s",
            FUZZ_PICK(fuzz_signals, step->a).property,
            FUZZ_PICK(fuzz_signals, step->a).value);
    }
}

static void say_timings(GString *text, const FuzzStep *step)
{
    static const char *const words[FUZZ_TIMINGS_WORDS] = {
        "width",
        "height",
        "interlaced",
        "polarities",
        "pixelclock",
        "pixelclock's high word",
        "hfrontporch",
        "hsync",
        "hbackporch",
        "vfrontporch",
        "vsync",
        "vbackporch",
        "il_vfrontporch",
        "il_vsync",
        "il_vbackporch",
        "standards",
        "flags",
        "picture_aspect.numerator",
        "picture_aspect.denominator",
    };
    unsigned word = step->b % FUZZ_TIMINGS_CHOICES;

    say("S_DV_TIMINGS with the driver's timings number %u", step->a);
    if (word < FUZZ_TIMINGS_WORDS) {
        say(", but %s = %u", words[word], fuzz_step_number(step));
    }
}

static void say_control(GString *text, const FuzzStep *step)
{
    say("S_CTRL and G_CTRL of control number %u, with its %s", step->a,
        step->b % 3 == 1 ? "maximum" : "minimum");
    if (step->b % 3 == 2) {
        say(" + %u", fuzz_step_number(step));
    }
}

static void say_events(GString *text, const FuzzStep *step)
{
    say("%sSUBSCRIBE_EVENT for ", step->a & 2 ? "UN" : "");
    if (step->a & 1) {
        say("control number %u", step->b);
    } else {
        say("source changes");
    }
    say(", then DQEVENT");
}

/* The calls that both the video node and the chip's node take */
static bool say_shared_call(GString *text, const FuzzStep *step)
{
    switch (fuzz_step_action(step)) {
    case FUZZ_DETECT:
    case FUZZ_CHIP_DETECT:
        say("QUERY_DV_TIMINGS and QUERYSTD%s",
            step->a & 1 ? ", and set what they find" : "");
        return true;
    case FUZZ_TIMINGS:
    case FUZZ_CHIP_TIMINGS:
        say_timings(text, step);
        return true;
    case FUZZ_STANDARD:
    case FUZZ_CHIP_STANDARD:
        say("S_STD with %#x", fuzz_step_number(step));
        return true;
    case FUZZ_CONTROL:
    case FUZZ_CHIP_CONTROL:
        say_control(text, step);
        return true;
    case FUZZ_LOG_STATUS:
    case FUZZ_CHIP_LOG_STATUS:
        say("LOG_STATUS");
        return true;
    case FUZZ_EVENTS:
    case FUZZ_CHIP_EVENTS:
        say_events(text, step);
        return true;
    default:
        return false;
    }
}

static bool say_call(GString *text, const FuzzStep *step)
{
    static const char *const questions[] = { FUZZ_QUESTIONS(NAME) };
    static const char *const pad_calls[] = { FUZZ_PAD_CALLS(NAME) };
    static const char *const media_calls[] = { FUZZ_MEDIA_CALLS(NAME) };
    static const char *const streams[FUZZ_STREAM_KINDS] = {
        "STREAMON", "STREAMOFF", "QBUF", "wait for two fields, then DQBUF",
        "read() without blocking"
    };
    static const char *const waits[FUZZ_WAIT_KINDS] = { "read()", "DQBUF",
                                                        "DQEVENT", "poll()" };

    switch (fuzz_step_action(step)) {
    case FUZZ_INPUT:
        say("%sENUMINPUT with input %d", step->b & 1 ? "S_INPUT and " : "",
            step->a % FUZZ_INPUTS);
        return true;
    case FUZZ_FORMAT:
        say("S_FMT with pixel format number %d, field order %d, and %u as "
            "width, height and stride",
            step->a % FUZZ_FORMATS, step->b % FUZZ_FIELD_ORDERS,
            fuzz_step_number(step));
        return true;
    case FUZZ_ASK:
        say("%s", FUZZ_PICK(questions, step->a));
        return true;
    case FUZZ_BUFFERS:
        say("REQBUFS for %d %s buffers, QBUF of %d%s",
            step->a % (FUZZ_MAX_BUFFERS + 1), step->c & 2 ? "USERPTR" : "MMAP",
            step->b % (FUZZ_MAX_BUFFERS + 1), step->c & 1 ? ", STREAMON" : "");
        return true;
    case FUZZ_STREAM:
        say("%s", FUZZ_PICK(streams, step->a));
        if (step->a % FUZZ_STREAM_KINDS == FUZZ_STREAM_QUEUE) {
            say(" of buffer %d", step->b % FUZZ_MAX_BUFFERS);
        }
        return true;
    case FUZZ_WAIT:
        say("block in %s", FUZZ_PICK(waits, step->a));
        return true;
    case FUZZ_CHIP_PAD:
        say("SUBDEV_%s, for the %s state", FUZZ_PICK(pad_calls, step->a),
            step->b & 1 ? "ACTIVE" : "TRY");
        return true;
    case FUZZ_MEDIA:
        say("MEDIA_IOC_%s", FUZZ_PICK(media_calls, step->a));
        return true;
    default:
        return say_shared_call(text, step);
    }
}

static void say_guests_step(GString *text, const FuzzStep *step)
{
    static const char *const replugs[FUZZ_REPLUG_KINDS] = { "unbind", "bind",
                                                            "unbind and bind",
                                                            "unbind and bind" };
    static const char *const unloads[FUZZ_UNLOAD_KINDS] = {
        "all modules", "the bridge's module", "all modules but the bridge's"
    };
    static const char *const nodes[FUZZ_NODE_KINDS] = {
        "open the chip's node", "close the chip's node", "open the media node",
        "close the media node"
    };
    FuzzAction action = fuzz_step_action(step);

    if (say_call(text, step)) {
        say("%s",
            fuzz_step_is_on_chip_node(step) ? ", on the chip's node" : "");
    } else if (action == FUZZ_SLEEP) {
        say("sleep for %d ms", 1 + step->a * step->b / FUZZ_SLEEP_DIVISOR);
    } else if (action == FUZZ_REOPEN) {
        say("%sclose the video node%s",
            step->a & 2 ? "swap in the spare handle, " : "",
            step->a & 1 ? "" : " and open it again");
    } else if (action == FUZZ_REPLUG) {
        say("%s the %s's driver%s", FUZZ_PICK(replugs, step->a),
            step->b % FUZZ_REPLUG_DEVICES == FUZZ_REPLUG_DEVICES - 1 ? "card"
                                                                     : "chip",
            step->a % FUZZ_REPLUG_KINDS == FUZZ_REPLUG_BOTH_AND_OPEN
                ? ", and open the new video node"
                : "");
    } else if (action == FUZZ_UNLOAD) {
        say("%sunload %s", step->a & 1 ? "close every node, and " : "",
            FUZZ_PICK(unloads, step->b));
    } else if (action == FUZZ_NODE) {
        say("%s", FUZZ_PICK(nodes, step->a));
    } else {
        say("nothing, for a race within a race is ignored");
    }
}

static void say_preemption(GString *text, const FuzzStep *race, bool of_first)
{
    if (fuzz_race_point(race, of_first)) {
        say("; preempted at point %u", fuzz_race_point(race, of_first));
    }
}

char *fuzz_words(const FuzzRequest *input, const VidadcChipModel *chip)
{
    GString *text = g_string_new(NULL);
    const FuzzStep *race = NULL;
    int taken_in_race = 0;

    for (int i = 0; i < input->step_count; i++) {
        const FuzzStep *step = &input->steps[i];

        say("%2d. %s", i + 1, race ? "    " : "");
        if (!fuzz_step_is_guests(step)) {
            say_devices_step(text, step, chip);
        } else if (race) {
            say(taken_in_race ? "first task, meanwhile: " : "second task: ");
            say_guests_step(text, step);
            if (taken_in_race < 2) {
                say_preemption(text, race, taken_in_race);
            }
            if (taken_in_race++ > race->a % FUZZ_MAX_RIVALS) {
                race = NULL;
            }
        } else if (fuzz_step_action(step) == FUZZ_RACE) {
            say("a race:");
            race = step;
            taken_in_race = 0;
        } else {
            say_guests_step(text, step);
        }
        say("\n");
    }
    return g_string_free(text, false);
}
