/* SPDX-License-Identifier: MIT */
#include "digitize/i2c-commands.h"

#include <string.h>

#include "core/error.h"

#define MAX_BLOCK_BYTES 32
#define MAX_MESSAGE_BYTES 8192
#define MAX_MESSAGES 42
/* The others are reserved. */
#define FIRST_ADDRESS 0x08
#define LAST_ADDRESS 0x77

static void clear_message(gpointer message)
{
    g_free(((VidadcMessage *)message)->data);
}

Step *script_add_step(ScriptParser *parser, StepKind kind)
{
    Step step = { .kind = kind,
                  .line = parser->line,
                  .condition = parser->condition,
                  .output = SHELL_STDOUT,
                  .errors = SHELL_STDERR };

    parser->condition = RUN_ALWAYS;
    g_array_append_val(parser->steps, step);
    return &g_array_index(parser->steps, Step, parser->steps->len - 1);
}

void script_add_message(ScriptParser *parser, Step *step, uint8_t address,
                        const uint8_t *data, unsigned length)
{
    VidadcMessage message = {
        address, data ? VIDADC_MESSAGE_WRITE : VIDADC_MESSAGE_READ,
        data ? g_memdup2(data, length) : g_malloc0(length), length
    };

    if (!step->messages) {
        step->messages = g_array_new(false, false, sizeof(VidadcMessage));
        g_array_set_clear_func(step->messages, clear_message);
    }
    g_array_append_val(step->messages, message);
    parser->bytes += 1 + length;
}

/* As strtol() with base 0 reads it, which is what i2c-tools use. */
static bool parse_number(const char *word, const char *what, unsigned max,
                         unsigned *value, GError **error)
{
    guint64 number;
    char *end;

    if (!word) {
        return vidadc_fail(error, "the %s is missing", what);
    }
    number = g_ascii_strtoull(word, &end, 0);
    if (!g_ascii_isdigit(word[0]) || *end) {
        bool bare_hex = word[0] && !word[strspn(word, "0123456789abcdef")];

        return vidadc_fail(error, "%s '%s' is not a number%s", what, word,
                           bare_hex ? "; hexadecimal needs 0x" : "");
    }
    if (number > max) {
        return vidadc_fail(error, "%s %s is over 0x%x", what, word, max);
    }
    *value = (unsigned)number;
    return true;
}

static bool parse_nonzero(const char *word, const char *what, unsigned max,
                          unsigned *value, GError **error)
{
    return parse_number(word, what, max, value, error) &&
           (*value || vidadc_fail(error, "the %s cannot be 0", what));
}

typedef struct Flags {
    bool read_back, verbose, any_address;
    const char *mask;
} Flags;

static bool parse_address(const char *word, const Flags *flags,
                          uint8_t *address, GError **error)
{
    unsigned number = 0;

    if (!parse_number(word, "address", UINT8_MAX, &number, error)) {
        return false;
    }
    if (number > 0x7f) {
        return vidadc_fail(
            error, "%s is an 8-bit address; write the 7-bit one, 0x%02x", word,
            number >> 1);
    }
    *address = (uint8_t)number;
    return flags->any_address ||
           (number >= FIRST_ADDRESS && number <= LAST_ADDRESS) ||
           vidadc_fail(error,
                       "address %s is reserved, and needs -a; is the bus "
                       "number missing?",
                       word);
}

/* Moves @words past the options and the bus, which may be any. */
static bool parse_flags(char ***words, const char *allowed, Flags *flags,
                        GError **error)
{
    for (; **words && (**words)[0] == '-'; ++*words) {
        for (const char *letter = **words + 1; *letter; letter++) {
            if (!strchr(allowed, *letter)) {
                return vidadc_fail(error, "unknown option -%c", *letter);
            }
            flags->read_back |= *letter == 'r';
            flags->verbose |= *letter == 'v';
            flags->any_address |= *letter == 'a';
            if (*letter == 'm') {
                flags->mask = letter[1] ? letter + 1 : *++*words;
                break;
            }
        }
        if (!**words) {
            break;
        }
    }
    if (!**words) {
        return vidadc_fail(error, "the bus number is missing");
    }
    ++*words;
    return true;
}

static bool is_mode(const char *word)
{
    return word && g_ascii_isalpha(word[0]) && !word[1];
}

/* A mode that ends in p asks for SMBus's checksum. */
static bool check_no_pec(char **words, GError **error)
{
    for (; *words; words++) {
        if (strlen(*words) == 2 && strchr("cbwsi", **words) &&
            (*words)[1] == 'p') {
            return vidadc_fail(error,
                               "mode %s adds a PEC byte, which these chips "
                               "would take for a register's value",
                               *words);
        }
    }
    return true;
}

bool script_parse_i2cset(ScriptParser *parser, char **words, GError **error)
{
    uint8_t address = 0, data[2 + MAX_BLOCK_BYTES];
    unsigned length = 0, number = 0, values = 0, mask = 0;
    Flags flags = { 0 };
    char mode;
    Step *step;

    if (!parse_flags(&words, "yfarm", &flags, error) ||
        !check_no_pec(words, error) ||
        !parse_address(words[0], &flags, &address, error) ||
        !parse_number(words[1], "register", UINT8_MAX, &number, error)) {
        return false;
    }
    data[length++] = (uint8_t)number;
    for (words += 2; words[values] && !is_mode(words[values]);) {
        values++;
    }
    mode = (char)(words[values] ? words[values][0] : values ? 'b' : 'c');
    if (!strchr("cbwsi", mode) || (words[values] && words[values + 1])) {
        return vidadc_fail(error, "the mode, c, b, w, s or i, must come last");
    }
    if ((mode == 'c') != !values ||
        values > (strchr("si", mode) ? MAX_BLOCK_BYTES : 1)) {
        return vidadc_fail(error,
                           "mode %c does not take %u values; b and w take one, "
                           "i and s up to %d",
                           mode, values, MAX_BLOCK_BYTES);
    }
    if (mode == 's') {
        data[length++] = (uint8_t)values;
    }
    for (unsigned i = 0; i < values; i++) {
        if (!parse_number(words[i], "value",
                          mode == 'w' ? UINT16_MAX : UINT8_MAX, &number,
                          error)) {
            return false;
        }
        data[length++] = (uint8_t)number;
    }
    if (mode == 'w') {
        data[length++] = (uint8_t)(number >> 8);
    }
    if ((flags.mask || flags.read_back) && !strchr("bw", mode)) {
        return vidadc_fail(error, "-m and -r need mode b or w");
    }
    if (flags.mask &&
        !parse_nonzero(flags.mask, "mask", mode == 'w' ? UINT16_MAX : UINT8_MAX,
                       &mask, error)) {
        return false;
    }
    step = script_add_step(parser, flags.mask ? STEP_SET_BITS : STEP_TRANSFER);
    step->mask = (uint16_t)mask;
    step->read_back = flags.read_back;
    script_add_message(parser, step, address, data, length);
    return true;
}

bool script_parse_i2cget(ScriptParser *parser, char **words, GError **error)
{
    unsigned base = 0, length = MAX_BLOCK_BYTES, count;
    const char *mode;
    Flags flags = { 0 };
    uint8_t address = 0;
    Step *step;

    if (!parse_flags(&words, "yfa", &flags, error) ||
        !check_no_pec(words, error) ||
        !parse_address(words[0], &flags, &address, error)) {
        return false;
    }
    count = g_strv_length(words);
    mode = count > 2 ? words[2] : "b";
    if (count > 1 &&
        !parse_number(words[1], "register", UINT8_MAX, &base, error)) {
        return false;
    }
    if (!is_mode(mode) || !strchr("bwci", mode[0]) ||
        count > (mode[0] == 'i' ? 4 : 3)) {
        return vidadc_fail(error, "after the register comes only a mode: b, w, "
                                  "c, or i and a length");
    }
    if (count > 3 &&
        !parse_nonzero(words[3], "length", MAX_BLOCK_BYTES, &length, error)) {
        return false;
    }
    step = script_add_step(parser, STEP_TRANSFER);
    if (count > 1) {
        script_add_message(parser, step, address, &(uint8_t){ (uint8_t)base },
                           1);
    }
    step->stops_between = mode[0] == 'c';
    step->style = mode[0] == 'w' ? READ_WORD : READ_BYTES;
    script_add_message(parser, step, address, NULL,
                       mode[0] == 'i' ? length : 1 + (mode[0] == 'w'));
    return true;
}

static uint8_t next_value(uint8_t value, char suffix)
{
    /*
     * i2ctransfer's pseudo-random sequence: from 0 it gives 0x50, 0xb0, 0x71.
     */
    uint8_t mixed = (value ^ 27) + 13;

    return suffix == 'p' ? mixed << 1 | mixed >> 7
                         : value + (suffix == '+') - (suffix == '-');
}

/* A value that ends in =, +, - or p fills the rest of the message. */
static bool parse_transfer_data(char ***words, uint8_t *data, unsigned length,
                                GError **error)
{
    unsigned value = 0;
    char suffix = 0;

    for (unsigned i = 0; i < length; i++) {
        if (suffix) {
            value = next_value((uint8_t)value, suffix);
        } else {
            char *word = **words;
            char *last = word && word[0] ? word + strlen(word) - 1 : NULL;

            if (last && last != word && strchr("=+-p", *last)) {
                suffix = *last;
                *last = '\0';
            }
            if (!parse_number(word, "data byte", UINT8_MAX, &value, error)) {
                return false;
            }
            ++*words;
        }
        data[i] = (uint8_t)value;
    }
    return true;
}

bool script_parse_i2ctransfer(ScriptParser *parser, char **words,
                              GError **error)
{
    g_autofree uint8_t *data = g_malloc(MAX_MESSAGE_BYTES);
    bool have_address = false;
    Flags flags = { 0 };
    uint8_t address = 0;
    Step *step;

    if (!parse_flags(&words, "yfav", &flags, error)) {
        return false;
    }
    step = script_add_step(parser, STEP_TRANSFER);
    step->style = flags.verbose ? READ_VERBOSE : READ_BYTES;
    do {
        char *word = *words++, *at = word ? strchr(word, '@') : NULL;
        unsigned length = 0;

        if (!word || (word[0] != 'r' && word[0] != 'w')) {
            return vidadc_fail(error,
                               "expected a message like w2@0x4c or r1%s%s",
                               word ? ", not " : "", word ? word : "");
        }
        if (at) {
            *at = '\0';
        } else if (!have_address) {
            return vidadc_fail(error, "the first message needs @ADDRESS");
        }
        have_address = true;
        if ((at && !parse_address(at + 1, &flags, &address, error)) ||
            !parse_number(word + 1, "length", MAX_MESSAGE_BYTES, &length,
                          error) ||
            (word[0] == 'w' &&
             !parse_transfer_data(&words, data, length, error))) {
            return false;
        }
        script_add_message(parser, step, address, word[0] == 'w' ? data : NULL,
                           length);
    } while (*words && step->messages->len < MAX_MESSAGES);
    return !*words ||
           vidadc_fail(error, "Linux takes at most %d messages in a transfer",
                       MAX_MESSAGES);
}
