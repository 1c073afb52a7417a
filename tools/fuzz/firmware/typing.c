/* SPDX-License-Identifier: MIT */
#include "fuzz/firmware/typing.h"

#include <gelf.h>
#include <string.h>

#include "fuzz/dice.h"

#define WORD_LETTERS G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_-?"
#define MAX_WORD_BYTES 24
#define MAX_ARGUMENTS 3
#define MAX_NUMBERS 4096
/* A run of up to two to the power of this */
#define LONGEST_RUN_BITS 9

struct Typing {
    GRand *random;
    /* A command's name is mostly a text of its own, and not only a word. */
    GPtrArray *names, *words;
    GHashTable *known; /* it owns them: "NAME" and " WORD" */
    GArray *numbers;   /* of uint32_t */
};

static void add_word(Typing *typing, const char *start, size_t bytes,
                     bool is_name)
{
    char *key =
        g_strdup_printf("%s%.*s", is_name ? "" : " ", (int)bytes, start);

    if (bytes > MAX_WORD_BYTES || g_hash_table_contains(typing->known, key)) {
        g_free(key);
        return;
    }
    g_hash_table_add(typing->known, key);
    g_ptr_array_add(is_name ? typing->names : typing->words, key + !is_name);
}

static void add_words(Typing *typing, const char *text)
{
    while (*text) {
        size_t bytes = strspn(text, WORD_LETTERS);

        if (bytes) {
            add_word(typing, text, bytes, false);
        }
        text += MAX(bytes, 1);
    }
}

/* Code has letters too, but seldom only small ones between two zeros. */
static void add_text(Typing *typing, const char *text, bool follows_zero)
{
    size_t bytes = strspn(text, WORD_LETTERS);
    size_t small = strspn(text, G_CSET_a_2_z G_CSET_DIGITS "_-");

    if (bytes && !text[bytes + strspn(text + bytes, " =")] &&
        (bytes > 3 || (small == bytes && (follows_zero || bytes > 2)))) {
        add_word(typing, text, bytes, true);
    }
    if (follows_zero || strlen(text) > 3) {
        add_words(typing, text);
    }
}

static void add_segment(Typing *typing, const char *data, size_t bytes)
{
    size_t start = 0;

    for (size_t i = 0; i < bytes; i++) {
        if (!data[i] && i > start) {
            add_text(typing, data + start, !start || !data[start - 1]);
        }
        if (!g_ascii_isprint(data[i]) && !g_ascii_isspace(data[i])) {
            start = i + 1;
        }
    }
}

/* Only what is loaded: the names of symbols would crowd the commands out. */
static void add_image(Typing *typing, const FirmwareGuest *firmware)
{
    g_autofree char *file = NULL;
    gsize bytes = 0;
    GElf_Phdr header;
    Elf *elf;

    if (firmware->elf) {
        file = g_bytes_unref_to_data(g_bytes_ref(firmware->elf), &bytes);
    } else if (!firmware->example ||
               !g_file_get_contents(firmware->example, &file, &bytes, NULL)) {
        return;
    }
    elf_version(EV_CURRENT);
    elf = elf_memory(file, bytes);
    for (int i = 0; gelf_getphdr(elf, i, &header); i++) {
        if (header.p_type == PT_LOAD && header.p_offset < bytes) {
            add_segment(typing, file + header.p_offset,
                        MIN(header.p_filesz, bytes - header.p_offset));
        }
    }
    elf_end(elf);
}

Typing *typing_new(const FirmwareGuest *firmware, GRand *random)
{
    Typing *typing = g_new(Typing, 1);

    *typing = (Typing){
        .random = random,
        .names = g_ptr_array_new(),
        .words = g_ptr_array_new(),
        .known = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
        .numbers = g_array_new(false, false, sizeof(uint32_t)),
    };
    add_text(typing, "help", true);
    add_words(typing, "? on off");
    add_image(typing, firmware);
    return typing;
}

void typing_free(Typing *typing)
{
    g_ptr_array_unref(typing->names);
    g_ptr_array_unref(typing->words);
    g_hash_table_unref(typing->known);
    g_array_unref(typing->numbers);
    g_free(typing);
}

/* Only the first of each line, as in a list of commands. The rest is echo. */
void typing_learn_words(Typing *typing, const GString *console)
{
    g_auto(GStrv) lines = g_strsplit(console->str, "\n", 0);

    for (char **line = lines; *line; line++) {
        size_t bytes = strspn(g_strchug(*line), G_CSET_a_2_z);

        if (bytes > 1) {
            add_word(typing, *line, bytes, false);
        }
    }
}

void typing_learn_numbers(Typing *typing, const GArray *comparisons)
{
    for (guint i = 0;
         i < comparisons->len && typing->numbers->len < MAX_NUMBERS; i++) {
        g_array_append_val(typing->numbers,
                           g_array_index(comparisons, Comparison, i).wanted);
    }
}

static const char *any_word(Typing *typing, bool mostly_name)
{
    const GPtrArray *list = dice_one_in(typing->random, mostly_name ? 5 : 2)
                                ? typing->words
                                : typing->names;

    return list->pdata[dice_below(typing->random, list->len)];
}

/* Small ones, and those at the edge of a type, a table or a comparison */
static int64_t any_number(Typing *typing)
{
    GRand *random = typing->random;
    int64_t beside = (int64_t)dice_below(random, 3) - 1;

    switch (dice_below(random, 6)) {
    case 0:
        return 0;
    case 1:
        return dice_below(random, 10);
    case 2:
        return dice_below(random, UINT8_MAX + 1);
    case 3:
        return (INT64_C(1) << dice_below(random, 33)) + beside;
    case 4:
        return g_rand_int(random) >> dice_below(random, 32);
    default:
        return typing->numbers->len
                   ? g_array_index(typing->numbers, uint32_t,
                                   dice_below(random, typing->numbers->len)) +
                         beside
                   : 1;
    }
}

static void add_number(Typing *typing, GString *line)
{
    int64_t number = any_number(typing);

    switch (dice_below(typing->random, 8)) {
    case 0:
        g_string_append_printf(line, "-%" G_GINT64_FORMAT, number);
        break;
    case 1:
        g_string_append(line, "0x");
        G_GNUC_FALLTHROUGH;
    case 2:
        g_string_append_printf(line, "%" G_GINT64_MODIFIER "x", number);
        break;
    default:
        g_string_append_printf(line, "%" G_GINT64_FORMAT, number);
    }
}

/* For buffers and lists that overflow, and line editors that underflow */
static void add_run(Typing *typing, GString *line)
{
    static const char *const units[] = { "a",  "9",      " ",   "1 ",
                                         "a ", "%s",     "\b",  "\x7f",
                                         "\t", "\033[A", "\xff" };
    const char *unit = DICE_PICK(typing->random, units);
    size_t end = line->len + 1 +
                 dice_below(typing->random,
                            2u << dice_below(typing->random, LONGEST_RUN_BITS));

    while (line->len < end) {
        g_string_append(line, unit);
    }
}

static char any_key(Typing *typing)
{
    return (char)(dice_one_in(typing->random, 8)
                      ? 1 + dice_below(typing->random, UINT8_MAX)
                      : ' ' + dice_below(typing->random, '~' - ' ' + 1));
}

static char *add_arguments(Typing *typing, GString *line)
{
    GRand *random = typing->random;

    for (unsigned left = dice_below(random, MAX_ARGUMENTS + 1); left; left--) {
        g_string_append_c(line, dice_one_in(random, 20) ? '=' : ' ');
        if (dice_one_in(random, 40)) {
            add_run(typing, line);
        } else if (dice_one_in(random, 4)) {
            g_string_append(line, any_word(typing, false));
        } else {
            add_number(typing, line);
        }
    }
    return g_string_free(line, false);
}

char *typing_new_line(Typing *typing)
{
    GString *line = g_string_new(NULL);

    if (dice_one_in(typing->random, 30)) {
        add_run(typing, line);
    }
    if (dice_one_in(typing->random, 8)) {
        g_string_append_c(line, any_key(typing));
    } else {
        g_string_append(line, any_word(typing, true));
    }
    return add_arguments(typing, line);
}

char *typing_vary_line(Typing *typing, const char *line)
{
    GString *varied = g_string_new(line);
    const char *blank =
        dice_one_in(typing->random, 2) ? strchr(line, ' ') : strrchr(line, ' ');

    if (dice_one_in(typing->random, 10)) {
        g_string_insert_c(varied, dice_below(typing->random, varied->len + 1),
                          any_key(typing));
        return g_string_free(varied, false);
    }
    return add_arguments(typing, blank ? g_string_truncate(varied, blank - line)
                                       : varied);
}

static void replace_all(const char *line, const char *had, const char *wanted,
                        GPtrArray *variants)
{
    /* The end of the line is compared too, as a zero or as Enter. */
    if (!*had || *had == '\r') {
        g_ptr_array_add(variants, g_strconcat(line, wanted, NULL));
        return;
    }
    for (const char *at = strstr(line, had); at;
         at = strstr(at + strspn(at, had), had)) {
        g_ptr_array_add(variants,
                        g_strdup_printf("%.*s%s%s", (int)(at - line), line,
                                        wanted, at + strlen(had)));
    }
}

void typing_satisfy(const char *line, Comparison comparison,
                    GPtrArray *variants)
{
    /* As texts of up to four letters, which a compiler compares at once */
    const uint32_t had[] = { GUINT32_TO_LE(comparison.had), 0 };
    const uint32_t wanted[] = { GUINT32_TO_LE(comparison.wanted), 0 };

    if (g_ascii_isgraph(*(const char *)wanted) || comparison.wanted == ' ') {
        replace_all(line, (const char *)had, (const char *)wanted, variants);
    }
    for (int is_hex = 0; is_hex <= 1; is_hex++) {
        g_autofree char *from =
            g_strdup_printf(is_hex ? " %x" : " %u", comparison.had);
        g_autofree char *to =
            g_strdup_printf(is_hex ? " %x" : " %u", comparison.wanted);

        replace_all(line, from, to, variants);
    }
}
