/* SPDX-License-Identifier: MIT */
#include "digitize/i2c-script.h"

#include <string.h>

#include "core/error.h"
#include "digitize/i2c-builtins.h"
#include "digitize/i2c-dump.h"

/* $, pi@pi:~ $, [root@box ~]#, / # and bash-5.2$; a # alone is a comment. */
#define PROMPT                                                        \
    "^(?!0x)(\\([^ )]++\\) )?([$%]|(\\[[\\w.-]++@[^]]++]"             \
    "|[\\w.-]++@[\\w.-]++([: ][^$#%]*+)?|([\\w.-]++:)?[~/][^$# ]*+ ?" \
    "|[a-z]++-[\\d.]++)[$#%])(\\s++|$)"
/* What the tools print besides i2cdump's rows, such as i2cdetect's table */
#define REMARK                                                           \
    "^(0\\s+1\\s+2\\s+3\\s+4\\s+5\\s+6\\s+7\\s+8\\s+9\\s+a\\s+b\\s"      \
    "|0,8\\s+1,9\\s"                                                     \
    "|(?=.*(--|uu))([0-7])0:(\\s++(\\3[0-9a-f]|--|uu)){1,16}$"           \
    "|no size specified|warning! this program|probe range limited"       \
    "|i will (probe|read|write|send)|data address 0x|continue\\?"        \
    "|smbus block mode is|value 0x\\w++ written|warning - data mismatch" \
    "|msg \\d++: addr 0x)"
/* After a prompt, these are what a command has read. */
#define VALUES "^0x[0-9a-f]++(\\s++0x[0-9a-f]++)*+$"
/* Within what is passed over, these show that the next line has been joined. */
#define NEXT_LINE                                          \
    "(i2c(set|get|transfer|dump)|sleep)(\\s|$)|\\secho\\s" \
    "|.[0-9a-f][08]:\\s++[0-9a-fx]{2}"
#define ROOTS_DUMP "^#\\s*+(?:sudo\\s++|busybox\\s++)?\\S*i2cdump\\s++(.*)"

typedef struct Reader {
    ScriptParser parser;
    ShellText text;
    GRegex *prompt, *remark, *values, *next_line, *roots_dump;
    size_t values_due; /* that the commands after the last prompt may print */
    /* The first step that a "||" would now rescue */
    guint list_start;
    /* Within braces: the step that opens them, and list_start outside them */
    bool in_group;
    guint group_step, outer_list_start;
} Reader;

static const struct {
    const char *name;
    bool (*parse)(ScriptParser *parser, char **words, GError **error);
    enum {
        READS_WORDS,
        KEEPS_CASE,
        IGNORES_WORDS
    } manner;
} commands[] = {
    { "i2cset", script_parse_i2cset, READS_WORDS },
    { "i2cget", script_parse_i2cget, READS_WORDS },
    { "i2ctransfer", script_parse_i2ctransfer, READS_WORDS },
    { "i2cdump", script_parse_i2cdump, IGNORES_WORDS },
    { "i2cdetect", script_parse_true, IGNORES_WORDS },
    { "sleep", script_parse_sleep, READS_WORDS },
    { "echo", script_parse_echo, KEEPS_CASE },
    { "exit", script_parse_exit, READS_WORDS },
    { "set", script_parse_set, IGNORES_WORDS },
    { "true", script_parse_true, IGNORES_WORDS },
    { ":", script_parse_true, IGNORES_WORDS },
};

static Step *step_at(const Reader *reader, guint index)
{
    return &g_array_index(reader->parser.steps, Step, index);
}

static void make_lower_case(char *text)
{
    for (; *text; text++) {
        *text = g_ascii_tolower(*text);
    }
}

static bool refuse_command(const char *name, GError **error)
{
    static const char *const loops[] = { "for", "while", "until", NULL };

    if (g_strv_contains(loops, name) || strchr(name, '=')) {
        return vidadc_fail(error, "a %s " SHELL_ADVICE,
                           strchr(name, '=') ? "variable" : "loop");
    }
    return vidadc_fail(error,
                       "'%.40s' is not i2cset, i2cget, i2ctransfer, sleep or a "
                       "row of i2cdump, so it " SHELL_ADVICE,
                       name);
}

static bool check_ignored(const Reader *reader, const char *text,
                          GError **error)
{
    return !g_regex_match(reader->next_line, text, 0, NULL) ||
           vidadc_fail(error, "a command or a row stands in text that would be "
                              "passed over; are two lines joined?");
}

static bool check_ignored_words(const Reader *reader, char **words,
                                GError **error)
{
    g_autofree char *joined = g_strjoinv(" ", words);
    g_autofree char *text = g_strconcat(" ", joined, NULL);

    return check_ignored(reader, text, error);
}

static bool parse_words(Reader *reader, char **words, GError **error)
{
    g_autofree char *name = NULL;

    while (words[1] && (!g_ascii_strcasecmp(*words, "sudo") ||
                        !g_ascii_strcasecmp(*words, "busybox"))) {
        words++;
    }
    name = g_path_get_basename(*words);
    make_lower_case(name);
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        if (g_str_equal(name, commands[i].name) && !strchr(*words, '=')) {
            for (char **word = words; *word && commands[i].manner != KEEPS_CASE;
                 word++) {
                make_lower_case(*word);
            }
            return (commands[i].manner != IGNORES_WORDS ||
                    check_ignored_words(reader, words + 1, error)) &&
                   commands[i].parse(&reader->parser, words + 1, error);
        }
    }
    return refuse_command(*words, error);
}

static size_t count_values_read(const Step *step)
{
    size_t bytes = 0;

    for (guint i = 0; step->messages && i < step->messages->len; i++) {
        const VidadcMessage *message =
            &g_array_index(step->messages, VidadcMessage, i);

        bytes += message->kind == VIDADC_MESSAGE_READ ? message->length : 0;
    }
    return step->style == READ_WORD ? bytes / 2 : bytes;
}

/* A variable does no harm where the word is ignored, as the bus's number is. */
static bool parse_simple_command(Reader *reader, const ShellCommand *command,
                                 char **words, GError **error)
{
    g_autofree char *variable = g_strdup(command->variable);
    guint index = reader->parser.steps->len;
    bool known = parse_words(reader, words, error);

    if (variable && known && step_at(reader, index)->kind == STEP_ECHO) {
        return vidadc_fail(error, "a variable " SHELL_ADVICE);
    }
    if (variable && !known && error &&
        !strstr((*error)->message, SHELL_ADVICE)) {
        g_clear_error(error);
        return vidadc_fail(
            error, "'%.40s' is not a number, and a variable " SHELL_ADVICE,
            variable);
    }
    if (known) {
        step_at(reader, index)->output = command->output;
        step_at(reader, index)->errors = command->errors;
        reader->values_due += count_values_read(step_at(reader, index));
    }
    return known;
}

static bool open_group(Reader *reader, GError **error)
{
    if (reader->in_group) {
        return vidadc_fail(error, "nesting braces " SHELL_ADVICE);
    }
    reader->in_group = true;
    reader->group_step = reader->parser.steps->len;
    reader->outer_list_start = reader->list_start;
    script_add_step(&reader->parser, STEP_GROUP);
    reader->list_start = reader->parser.steps->len;
    return true;
}

static bool close_group(Reader *reader, const ShellCommand *command,
                        GError **error)
{
    if (!reader->in_group) {
        return vidadc_fail(error, "this '}' has no '{'");
    }
    if (command->words->len > 1 || command->output != SHELL_STDOUT ||
        command->errors != SHELL_STDERR) {
        return vidadc_fail(error, "what follows the '}' " SHELL_ADVICE);
    }
    reader->in_group = false;
    reader->list_start = reader->outer_list_start;
    step_at(reader, reader->group_step)->group_steps =
        reader->parser.steps->len - reader->group_step - 1;
    return true;
}

static void end_command(Reader *reader, ShellEnd end)
{
    for (; end != SHELL_AND && reader->list_start < reader->parser.steps->len;
         reader->list_start++) {
        step_at(reader, reader->list_start)->may_fail |= end == SHELL_OR;
    }
    reader->parser.condition = end == SHELL_AND  ? RUN_AFTER_SUCCESS
                               : end == SHELL_OR ? RUN_AFTER_FAILURE
                                                 : RUN_ALWAYS;
}

static bool parse_command(Reader *reader, const ShellCommand *command,
                          GError **error)
{
    char **words = (char **)command->words->pdata;

    /* After "&&" or "||", the next command may come on a later line. */
    if (!command->words->len) {
        return command->end == SHELL_END_OF_LINE ||
               command->end == SHELL_SEMICOLON ||
               vidadc_fail(error, "a command is missing before '%s'",
                           command->end == SHELL_AND ? "&&" : "||");
    }
    for (; !g_strcmp0(*words, "{"); words++) {
        if (!open_group(reader, error)) {
            return false;
        }
    }
    if (*words &&
        !(g_str_equal(*words, "}")
              ? close_group(reader, command, error)
              : parse_simple_command(reader, command, words, error))) {
        return false;
    }
    end_command(reader, command->end);
    return true;
}

static bool parse_commands(Reader *reader, GError **error)
{
    for (;;) {
        g_auto(ShellCommand) command = { 0 };

        if (!shell_read_command(&reader->text, &command, error) ||
            !parse_command(reader, &command, error)) {
            return false;
        }
        if (command.end == SHELL_END_OF_LINE ||
            reader->parser.bytes > SCRIPT_MAX_BUS_BYTES) {
            return true;
        }
    }
}

static void skip_prompt(Reader *reader, const char *line)
{
    g_autoptr(GMatchInfo) match = NULL;
    int length = 0;

    if (g_regex_match(reader->prompt, line, 0, &match)) {
        g_match_info_fetch_pos(match, 0, NULL, &length);
    }
    reader->text.at += length;
    reader->text.pasted = length > 0;
    reader->values_due = 0;
}

static bool note_roots_dump(Reader *reader, const char *line, GError **error)
{
    g_autoptr(GMatchInfo) match = NULL;

    if (g_regex_match(reader->roots_dump, line, 0, &match)) {
        g_autofree char *arguments = g_match_info_fetch(match, 1);

        script_note_i2cdump(&reader->parser, arguments);
        return check_ignored(reader, arguments, error);
    }
    return true;
}

static bool skip_values(Reader *reader, const char *line, GError **error)
{
    for (const char *at = line; (at = strchr(at, 'x')); at++) {
        if (!reader->values_due--) {
            return vidadc_fail(error,
                               "'%.20s' is more than the command before it "
                               "reads; if it belongs to that command, join "
                               "the lines",
                               at - 1);
        }
    }
    return true;
}

static bool parse_line(Reader *reader, GError **error)
{
    ShellText *text = &reader->text;
    g_autofree char *padded = NULL, *line = NULL;
    size_t length;
    bool good;

    text->at += strspn(text->at, " \t");
    length = strcspn(text->at, "\n");
    padded = g_ascii_strdown(text->at, (gssize)length);
    line = g_strchomp(g_strdup(padded));
    if (g_regex_match(reader->remark, line, 0, NULL)) {
        good = script_is_dump_row(line) || check_ignored(reader, line, error);
    } else if (text->pasted && g_regex_match(reader->values, line, 0, NULL)) {
        good = skip_values(reader, line, error);
    } else if (script_is_dump_row(line)) {
        good = script_parse_dump_row(&reader->parser, padded, error);
    } else {
        /* A mail program may have put an empty line before the values. */
        if (*line) {
            skip_prompt(reader, line);
        }
        return note_roots_dump(reader, line, error) &&
               parse_commands(reader, error);
    }
    text->at += length + (text->at[length] == '\n');
    text->line++;
    end_command(reader, SHELL_END_OF_LINE);
    return good;
}

static bool parse_lines(Reader *reader, GError **error)
{
    ScriptParser *parser = &reader->parser;

    while (*reader->text.at) {
        parser->line = reader->text.line;
        if (!parse_line(reader, error)) {
            return false;
        }
        if (parser->bytes > SCRIPT_MAX_BUS_BYTES) {
            return vidadc_fail(error,
                               "the script is over the limit of %d bus bytes",
                               SCRIPT_MAX_BUS_BYTES);
        }
    }
    if (reader->in_group) {
        parser->line = step_at(reader, reader->group_step)->line;
        return vidadc_fail(error, "this '{' has no '}'");
    }
    return parser->condition != RUN_AFTER_FAILURE ||
           vidadc_fail(error, "a command is missing after '||'");
}

static void clear_step(gpointer data)
{
    Step *step = data;

    g_clear_pointer(&step->messages, g_array_unref);
    g_free(step->text);
}

GArray *i2c_script_parse(const char *name, const char *text, GError **error)
{
    g_autoptr(GArray) steps = g_array_new(false, false, sizeof(Step));
    g_autoptr(GRegex) prompt = g_regex_new(PROMPT, G_REGEX_RAW, 0, NULL);
    g_autoptr(GRegex) remark = g_regex_new(REMARK, G_REGEX_RAW, 0, NULL);
    g_autoptr(GRegex) values = g_regex_new(VALUES, G_REGEX_RAW, 0, NULL);
    g_autoptr(GRegex) next_line = g_regex_new(NEXT_LINE, G_REGEX_RAW, 0, NULL);
    g_autoptr(GRegex) roots_dump =
        g_regex_new(ROOTS_DUMP, G_REGEX_RAW, 0, NULL);
    Reader reader = { .parser.steps = steps,
                      .text = { .at = text, .line = 1 },
                      .prompt = prompt,
                      .remark = remark,
                      .values = values,
                      .next_line = next_line,
                      .roots_dump = roots_dump };

    g_array_set_clear_func(steps, clear_step);
    if (!parse_lines(&reader, error)) {
        g_prefix_error(error, "%s:%d: ", name, reader.parser.line);
        return NULL;
    }
    return g_steal_pointer(&steps);
}
