/* SPDX-License-Identifier: MIT */
#include "fuzz/linux/mutate.h"

#include <limits.h>
#include <string.h>

#include "fuzz/dice.h"
#include "fuzz/linux/registers.h"
#include "qemu/harness/fuzz/choices.h"
#include "qemu/harness/fuzz/standard-mode.h"

#define REMEMBERED_STEPS (1 << 16)
#define GUESSED_POINTS 32
/* Quick steps come in bursts, since each input costs as much as several. */
#define MAX_BURST 12
/* Of finding a change that fits the input */
#define TRIES 16
/* libFuzzer would splice every other input, which makes them long and slow. */
#define SPLICE_RARITY 8
/* A picture costs as much as several inputs. */
#define JUDGE_RARITY 8
/* The race, its two calls, and the opening of the chip's node */
#define RACE_STEPS 4

struct FuzzMutator {
    GRand *random;
    GArray *register_steps;
    bool judges;
    GPtrArray *modes; /* the standard ones that the chip takes */
    /* Of the last run, which is mostly that of the input to be changed */
    FuzzComparison comparisons[FUZZ_COMPARISONS];
    unsigned comparison_count;
    /* The points that a step passed when it last passed any */
    uint16_t points_by_hash[REMEMBERED_STEPS], points_by_action[FUZZ_ACTIONS];
};

static const FuzzStep set_mode = { FUZZ_DETECT, .a = 1 };

FuzzMutator *fuzz_mutator_new(const VidadcChipModel *chip, bool judges)
{
    FuzzMutator *mutator = g_new0(FuzzMutator, 1);

    mutator->random = g_rand_new_with_seed(0);
    mutator->register_steps = fuzz_register_steps(chip);
    mutator->judges = judges;
    mutator->modes = g_ptr_array_new();
    for (const VidadcMode *mode = vidadc_modes; mode->name[0]; mode++) {
        if (vidadc_chip_model_takes(chip, mode)) {
            g_ptr_array_add(mutator->modes, (void *)mode);
        }
    }
    return mutator;
}

void fuzz_mutator_free(FuzzMutator *mutator)
{
    g_rand_free(mutator->random);
    g_array_unref(mutator->register_steps);
    g_ptr_array_unref(mutator->modes);
    g_free(mutator);
}

static unsigned below(FuzzMutator *mutator, size_t limit)
{
    return dice_below(mutator->random, limit);
}

static bool one_in(FuzzMutator *mutator, unsigned cases)
{
    return dice_one_in(mutator->random, cases);
}

static uint16_t *points_of(FuzzMutator *mutator, const FuzzStep *step)
{
    g_autoptr(GBytes) bytes = g_bytes_new_static(step, sizeof(*step));

    return &mutator->points_by_hash[g_bytes_hash(bytes) % REMEMBERED_STEPS];
}

void fuzz_mutator_learn(FuzzMutator *mutator, const FuzzRequest *input,
                        const FuzzTrace *trace)
{
    const uint32_t *next_points = trace->points;

    for (int i = 0; i < input->step_count; i++) {
        const FuzzStep *step = &input->steps[i];
        uint32_t points = fuzz_step_is_guests(step) ? *next_points++ : 0;

        if (points) {
            *points_of(mutator, step) =
                mutator->points_by_action[fuzz_step_action(step)] =
                    (uint16_t)MIN(points, UINT16_MAX);
        }
    }
    mutator->comparison_count = 0;
    for (int i = 0; i < FUZZ_COMPARISONS; i++) {
        const FuzzComparison *seen = &trace->comparisons[i];

        if (seen->operands[0] != seen->operands[1]) {
            mutator->comparisons[mutator->comparison_count++] = *seen;
        }
    }
}

static uint8_t random_byte(FuzzMutator *mutator)
{
    return (uint8_t)below(mutator, UINT8_MAX + 1);
}

/* For what counts: a call has a first byte far more often than a hundredth. */
static uint8_t small_byte(FuzzMutator *mutator)
{
    return random_byte(mutator) >> below(mutator, 2 * CHAR_BIT);
}

static void set_number(FuzzStep *step, uint32_t number)
{
    number = GUINT32_TO_LE(number);
    step->c = 0;
    memcpy(step->value, &number, sizeof(number));
}

/* Whichever of these actions it had, it gets the one that suits the chip. */
static void aim_at_register(FuzzMutator *mutator, FuzzStep *step)
{
    const GArray *steps = mutator->register_steps;
    FuzzStep aim = g_array_index(steps, FuzzStep, below(mutator, steps->len));

    step->action = aim.action;
    step->a = aim.a;
}

static FuzzStep random_operands(FuzzMutator *mutator, unsigned action)
{
    static const uint32_t limits[] = { 0,          0,         1,
                                       UINT16_MAX, INT32_MAX, UINT32_MAX };
    uint8_t bytes[sizeof(FuzzStep)] = { (uint8_t)action };
    FuzzStep step;

    for (size_t i = 1; i < sizeof(bytes); i++) {
        bytes[i] = random_byte(mutator);
    }
    memcpy(&step, bytes, sizeof(step));
    if (action == FUZZ_REGISTER_BITS || action == FUZZ_REGISTER ||
        action == FUZZ_STATUS_BYTE) {
        aim_at_register(mutator, &step);
    } else if (action == FUZZ_REPLIES || action == FUZZ_NACKS ||
               (fuzz_step_is_guests(&step) && one_in(mutator, 3))) {
        step.a = small_byte(mutator);
    }
    if (action == FUZZ_STANDARD_MODE) {
        set_number(
            &step,
            fuzz_mode_hash(
                mutator->modes->pdata[below(mutator, mutator->modes->len)]));
    } else if (one_in(mutator, 3)) {
        set_number(&step, limits[below(mutator, G_N_ELEMENTS(limits))]);
    }
    return step;
}

/* These take the time of dozens of others. */
static bool is_slow(FuzzAction action)
{
    return action == FUZZ_REPLUG || action == FUZZ_UNLOAD ||
           action == FUZZ_BUFFERS || action == FUZZ_STREAM ||
           action == FUZZ_WAIT || action == FUZZ_SLEEP;
}

/*
 * One of the guest's, and seldom one that has never reached a driver. Never a
 * race, which is of use only with a point that exists.
 */
static FuzzStep random_call(FuzzMutator *mutator)
{
    unsigned action;

    do {
        action = FUZZ_FIRST_GUEST_ACTION + below(mutator, FUZZ_GUEST_ACTIONS);
    } while (action == FUZZ_RACE ||
             (!mutator->points_by_action[action] && !one_in(mutator, 4)));
    return random_operands(mutator, action);
}

static FuzzStep *any_step(FuzzMutator *mutator, FuzzRequest *input)
{
    return &input->steps[below(mutator, input->step_count)];
}

/* The end is where the state that the input has built up is richest. */
static unsigned any_gap(FuzzMutator *mutator, const FuzzRequest *input)
{
    return one_in(mutator, 2) ? input->step_count
                              : below(mutator, input->step_count + 1u);
}

static unsigned burst(FuzzMutator *mutator)
{
    return one_in(mutator, 2) ? 1 : 1 + below(mutator, MAX_BURST);
}

static bool add_calls(FuzzMutator *mutator, FuzzRequest *input)
{
    unsigned at = any_gap(mutator, input);

    for (unsigned left = burst(mutator); left; left--) {
        FuzzStep step = random_call(mutator);

        fuzz_input_insert(input, at++, step);
        if (is_slow(fuzz_step_action(&step))) {
            break;
        }
    }
    return true;
}

static FuzzStep quick_call(FuzzMutator *mutator)
{
    FuzzStep call;

    do {
        call = random_call(mutator);
    } while (is_slow(fuzz_step_action(&call)));
    return call;
}

/* Half are about the chip's answers, on which all of its driver depends. */
static FuzzStep random_lie(FuzzMutator *mutator)
{
    if (one_in(mutator, 2)) {
        return random_operands(mutator,
                               one_in(mutator, 3) ? FUZZ_NACKS : FUZZ_REPLIES);
    }
    return random_operands(mutator, below(mutator, FUZZ_FIRST_GUEST_ACTION));
}

static bool add_lie(FuzzMutator *mutator, FuzzRequest *input)
{
    fuzz_input_insert(input, below(mutator, input->step_count),
                      random_lie(mutator));
    return true;
}

/* The device's steps show only in a call that follows them. */
static bool add_lies_and_calls(FuzzMutator *mutator, FuzzRequest *input)
{
    unsigned at = any_gap(mutator, input);

    for (int i = 0; i < MAX_BURST; i++) {
        fuzz_input_insert(input, at++, random_lie(mutator));
        fuzz_input_insert(input, at++, quick_call(mutator));
    }
    return true;
}

/* Many variants of one of the input's steps, or of a call with a number */
static bool add_variants(FuzzMutator *mutator, FuzzRequest *input)
{
    static const uint8_t rich[] = { FUZZ_TIMINGS,      FUZZ_STANDARD,
                                    FUZZ_FORMAT,       FUZZ_CONTROL,
                                    FUZZ_CHIP_TIMINGS, FUZZ_CHIP_PAD };
    unsigned at = below(mutator, input->step_count);
    FuzzAction action = one_in(mutator, 2)
                            ? fuzz_step_action(&input->steps[at])
                            : rich[below(mutator, G_N_ELEMENTS(rich))];

    if (action == FUZZ_RACE || !mutator->points_by_action[action]) {
        return false;
    }
    for (unsigned left = is_slow(action) ? 1 : MAX_BURST; left; left--) {
        fuzz_input_insert(input, ++at, random_operands(mutator, action));
    }
    return true;
}

static bool repeat_step(FuzzMutator *mutator, FuzzRequest *input)
{
    FuzzStep step = *any_step(mutator, input);

    fuzz_input_insert(input, any_gap(mutator, input), step);
    return true;
}

static bool remove_steps(FuzzMutator *mutator, FuzzRequest *input)
{
    unsigned at = below(mutator, input->step_count);

    for (unsigned left = burst(mutator); left && at < input->step_count;
         left--) {
        fuzz_input_remove(input, at);
    }
    return true;
}

static bool change_operands(FuzzMutator *mutator, FuzzRequest *input)
{
    FuzzStep *step = any_step(mutator, input);
    uint8_t *operands[] = { &step->a, &step->b, &step->c, step->value };

    if (one_in(mutator, 3)) {
        *step = random_operands(mutator, fuzz_step_action(step));
    } else {
        *operands[below(mutator, G_N_ELEMENTS(operands))] =
            random_byte(mutator);
    }
    return true;
}

/* The chip's replies are the bytes of the value, unshifted. */
static uint32_t number_in(const FuzzStep *step)
{
    FuzzStep plain = *step;

    plain.c = fuzz_step_action(step) == FUZZ_REPLIES ? 0 : step->c;
    return fuzz_step_number(&plain);
}

/* Gives a step the value that the driver compared its number with. */
static bool satisfy_comparison(FuzzMutator *mutator, FuzzStep *step)
{
    uint32_t number = number_in(step), wanted = 0;
    unsigned matches = 0;

    for (unsigned i = 0; i < mutator->comparison_count; i++) {
        const uint32_t *operands = mutator->comparisons[i].operands;

        for (int side = 0; side < 2; side++) {
            if (operands[side] == number && one_in(mutator, ++matches)) {
                wanted = operands[!side];
            }
        }
    }
    if (matches) {
        /* A limit is passed just beside it. */
        set_number(step, one_in(mutator, 2) ? wanted
                                            : wanted + below(mutator, 3) - 1);
    }
    return matches;
}

static bool satisfy_comparisons(FuzzMutator *mutator, FuzzRequest *input)
{
    bool changed = false;

    for (int i = 0; i < input->step_count; i++) {
        FuzzStep *step = &input->steps[i];

        /* Small numbers match by chance. */
        if (fuzz_step_action(step) != FUZZ_RACE &&
            (number_in(step) > 1 || one_in(mutator, 4))) {
            changed |= satisfy_comparison(mutator, step);
        }
    }
    return changed;
}

/* For a value that the driver has masked or scaled before it compares it */
static bool borrow_operand(FuzzMutator *mutator, FuzzRequest *input)
{
    FuzzStep *step = any_step(mutator, input);
    const FuzzComparison *seen;

    if (!mutator->comparison_count) {
        return false;
    }
    seen = &mutator->comparisons[below(mutator, mutator->comparison_count)];
    set_number(step, seen->operands[below(mutator, 2)]);
    return true;
}

static void choose_point(FuzzMutator *mutator, const FuzzStep *step,
                         uint8_t *bytes)
{
    unsigned points = *points_of(mutator, step);
    uint16_t point;

    points =
        points ? points : mutator->points_by_action[fuzz_step_action(step)];
    point = (uint16_t)(1 + below(mutator, points ? points : GUESSED_POINTS));
    bytes[0] = (uint8_t)point;
    bytes[1] = (uint8_t)(point >> 8);
}

/* Most races need only one preemption. */
static void choose_points(FuzzMutator *mutator, FuzzStep *race)
{
    memset(race->value, 0, sizeof(race->value));
    choose_point(mutator, race + 1, &race->value[0]);
    if (one_in(mutator, 4)) {
        choose_point(mutator, race + 2, &race->value[2]);
    }
}

/* Code races mostly with whatever takes its data away, and with itself. */
static FuzzStep choose_rival(FuzzMutator *mutator, FuzzRequest *input,
                             const FuzzStep *victim)
{
    static const uint8_t teardowns[] = { FUZZ_REPLUG, FUZZ_REPLUG, FUZZ_REPLUG,
                                         FUZZ_REOPEN, FUZZ_UNLOAD };
    FuzzStep rival;

    if (one_in(mutator, 2)) {
        rival = random_operands(
            mutator, teardowns[below(mutator, G_N_ELEMENTS(teardowns))]);
        if (rival.action == FUZZ_REPLUG && !one_in(mutator, 4)) {
            rival.a = FUZZ_REPLUG_UNBIND;
        }
        return rival;
    }
    if (one_in(mutator, 2)) {
        return random_call(mutator);
    }
    return one_in(mutator, 2) ? *victim : *any_step(mutator, input);
}

/* It ends the input, so that nothing that is slow runs in vain. */
static void end_with_race(FuzzMutator *mutator, FuzzRequest *input,
                          FuzzStep victim, FuzzStep rival, unsigned more_rivals)
{
    FuzzStep race[] = { { FUZZ_RACE, .a = (uint8_t)more_rivals },
                        victim,
                        rival };

    if (fuzz_step_is_on_chip_node(&victim) ||
        fuzz_step_is_on_chip_node(&rival)) {
        fuzz_input_insert(input, input->step_count,
                          (FuzzStep){ FUZZ_NODE, .a = FUZZ_NODE_OPEN_CHIP });
    }
    choose_points(mutator, race);
    for (unsigned i = 0; i < G_N_ELEMENTS(race); i++) {
        fuzz_input_insert(input, input->step_count, race[i]);
    }
}

static bool add_race(FuzzMutator *mutator, FuzzRequest *input)
{
    unsigned at = below(mutator, input->step_count);
    bool is_new = one_in(mutator, 2);
    FuzzStep victim = is_new ? random_call(mutator) : input->steps[at];
    FuzzStep rival = choose_rival(mutator, input, &victim);

    if (!is_new && !*points_of(mutator, &victim)) {
        return false;
    }
    /* With or without the victim's first run, or with nothing before it */
    at = is_new && one_in(mutator, 2) ? 0 : at + below(mutator, 2);
    input->step_count = (uint8_t)MIN(at, FUZZ_MAX_STEPS - RACE_STEPS);
    end_with_race(mutator, input, victim, rival,
                  one_in(mutator, 4) ? below(mutator, FUZZ_MAX_RIVALS) : 0);
    return true;
}

static bool vary_race(FuzzMutator *mutator, FuzzRequest *input)
{
    FuzzStep *race = NULL;
    unsigned races = 0;

    for (int i = 0; i + 2 < input->step_count; i++) {
        if (fuzz_step_action(&input->steps[i]) == FUZZ_RACE &&
            one_in(mutator, ++races)) {
            race = &input->steps[i];
        }
    }
    if (race && one_in(mutator, 4)) {
        race[2] = choose_rival(mutator, input, &race[1]);
    }
    if (race) {
        choose_points(mutator, race);
    }
    return race != NULL;
}

static void remove_slow_steps(FuzzRequest *input)
{
    for (int i = input->step_count - 1; i >= 0; i--) {
        if (is_slow(fuzz_step_action(&input->steps[i]))) {
            fuzz_input_remove(input, (unsigned)i);
        }
    }
}

static bool change_races(FuzzMutator *mutator, FuzzRequest *input)
{
    return (one_in(mutator, 2) && vary_race(mutator, input)) ||
           add_race(mutator, input);
}

static bool change_steps(FuzzMutator *mutator, FuzzRequest *input)
{
    /* One that stands here twice is twice as likely. */
    static bool (*const changes[])(FuzzMutator *, FuzzRequest *) = {
        add_calls,       add_calls,           add_calls,
        add_lie,         add_lies_and_calls,  add_lies_and_calls,
        add_variants,    add_variants,        add_variants,
        repeat_step,     remove_steps,        remove_steps,
        change_operands, satisfy_comparisons, satisfy_comparisons,
        borrow_operand,
    };

    /* Or nearly all the time would go to them. */
    if (one_in(mutator, 2)) {
        remove_slow_steps(input);
    }
    return input->step_count &&
           changes[below(mutator, G_N_ELEMENTS(changes))](mutator, input);
}

static void change(FuzzMutator *mutator, FuzzRequest *input)
{
    for (int i = 0; i < TRIES && input->step_count; i++) {
        if (one_in(mutator, 3) ? change_races(mutator, input)
                               : change_steps(mutator, input)) {
            return;
        }
    }
    add_calls(mutator, input);
}

/*
 * A call that overlaps the setting of a new mode may leave part of the old one.
 * A sleep stands for the driver's own work, which then runs and can be stopped.
 */
static void race_with_new_mode(FuzzMutator *mutator, FuzzRequest *input)
{
    static const FuzzStep until_steady = {
        FUZZ_SLEEP, .a = UINT8_MAX,
        .b = FUZZ_STEADY_MS * FUZZ_SLEEP_DIVISOR / UINT8_MAX + 1
    };
    FuzzStep other = one_in(mutator, 8) ? until_steady : quick_call(mutator);
    bool stops_other = !one_in(mutator, 4);

    while (fuzz_step_spoils_picture(&other)) {
        other = quick_call(mutator);
    }
    input->step_count =
        (uint8_t)MIN(input->step_count, below(mutator, MAX_BURST));
    fuzz_input_insert(input, input->step_count,
                      random_operands(mutator, FUZZ_STANDARD_MODE));
    fuzz_input_insert(input, input->step_count, until_steady);
    end_with_race(mutator, input, stops_other ? other : set_mode,
                  stops_other ? set_mode : other, 0);
}

/* A wrong value is no new code, so coverage leads to none. */
static void ask_for_picture(FuzzMutator *mutator, FuzzRequest *input)
{
    if (one_in(mutator, 3)) {
        race_with_new_mode(mutator, input);
    } else if (one_in(mutator, 2)) {
        input->step_count = (uint8_t)below(mutator, input->step_count + 1u);
        fuzz_input_insert(input, input->step_count,
                          random_operands(mutator, FUZZ_STANDARD_MODE));
    } else {
        /* First, so that the judge repairs nothing */
        fuzz_input_insert(input, 0, set_mode);
    }
    fuzz_input_set_judged(input, true);
}

void fuzz_mutate(FuzzMutator *mutator, FuzzRequest *input, uint32_t seed)
{
    g_rand_set_seed(mutator->random, seed);
    fuzz_input_set_judged(input, false);
    change(mutator, input);
    if (mutator->judges && one_in(mutator, JUDGE_RARITY)) {
        ask_for_picture(mutator, input);
    }
}

bool fuzz_splice(FuzzMutator *mutator, FuzzRequest *input,
                 const FuzzRequest *other, uint32_t seed)
{
    unsigned at, first, count;

    g_rand_set_seed(mutator->random, seed);
    if (!other->step_count || !one_in(mutator, SPLICE_RARITY)) {
        return false;
    }
    at = any_gap(mutator, input);
    first = below(mutator, other->step_count);
    count = 1 + below(mutator, other->step_count - first);
    for (unsigned i = 0; i < count; i++) {
        fuzz_input_insert(input, at + i, other->steps[first + i]);
    }
    return true;
}
