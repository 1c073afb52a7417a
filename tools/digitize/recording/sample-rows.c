/* SPDX-License-Identifier: MIT */
/*
 * CSV with a column for each channel. sigrok writes a row for each sample, and
 * Saleae one for each change, with its time.
 */
#include "digitize/recording/readers.h"

#include <string.h>

#include "core/error.h"

typedef struct Table {
    Recording *recording;
    Fields fields;
    GPtrArray *names; /* of the columns; NULL for that of the time */
    GStrv listed;     /* the channels' names from sigrok's comment, or NULL */
    int time_column;  /* or -1 */
    /* What the time counts, or without that column, the rows; 0 if unknown */
    double units_per_s;
    bool lacks_unit; /* seconds will do only for times with fractions */
    Channels channels;
} Table;

static void table_clear(Table *table)
{
    g_ptr_array_unref(table->names);
    g_strfreev(table->listed);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Table, table_clear)

static bool matches(const char *pattern, const char *text)
{
    return g_regex_match_simple(pattern, text, G_REGEX_CASELESS | G_REGEX_RAW,
                                0);
}

static bool is_comment(const char *line)
{
    return matches("^(\"?;|# |META )", line);
}

/* A spreadsheet pads a comment with separators, and may quote it. */
static void take_comment(Table *table, char *line)
{
    char *value = strchr(line, ':');
    g_auto(GStrv) words = value ? g_strsplit_set(value + 1, ",;\t\"", 0) : NULL;
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();

    for (char **word = words; word && *word; word++) {
        if (*g_strstrip(*word)) {
            g_strv_builder_add(names, *word);
        }
    }
    if (words && *words && matches("^\\W*(META )?sample ?rate *:", line)) {
        table->units_per_s = sample_rate_parse(*words);
    } else if (words && matches("^\\W*Channels \\(", line)) {
        g_strfreev(table->listed);
        table->listed = g_strv_builder_end(names);
    }
}

/* Returns false unless @heading is that of the time. */
static bool take_time_heading(Table *table, const char *heading)
{
    static const struct {
        const char *pattern;
        double per_s;
    } units[] = {
        { "^milliseconds$|^time.*\\Wms\\b", 1e3 },
        { "^microseconds$|^time.*(\\Wu|µ)s\\b", 1e6 },
        { "^nanoseconds$|^time.*\\Wns\\b", 1e9 },
        { "^picoseconds$|^time.*\\Wps\\b", 1e12 },
        { "^seconds$|^time(stamp)?\\W+(s|sec|seconds)\\b", 1 },
    };
    double rate = table->units_per_s ? table->units_per_s
                                     : table->recording->options.samples_per_s;

    for (size_t i = 0; i < G_N_ELEMENTS(units); i++) {
        if (matches(units[i].pattern, heading)) {
            table->units_per_s = units[i].per_s;
            return true;
        }
    }
    if (!matches("^time(stamp)?$", heading)) {
        return matches("^samples?$", heading);
    }
    /* sigrok then counts in the largest unit that has each sample apart. */
    table->lacks_unit = !rate;
    for (table->units_per_s = 1; table->units_per_s < rate;) {
        table->units_per_s *= 1000;
    }
    return true;
}

static void take_headings(Table *table, bool are_given)
{
    char **listed = table->listed;

    g_ptr_array_set_size(table->names, 0);
    table->time_column = -1;
    for (int i = 0; i < table->fields.count; i++) {
        const char *heading = are_given ? table->fields.texts[i] : "logic";
        bool is_time =
            table->time_column < 0 && take_time_heading(table, heading);
        const char *own = !is_time && listed && *listed ? *listed++ : NULL;

        table->time_column = is_time ? i : table->time_column;
        g_ptr_array_add(
            table->names,
            is_time                                ? NULL
            : g_ascii_strcasecmp(heading, "logic") ? g_strdup(heading)
            : own                                  ? g_strdup(own)
                  : g_strdup_printf("%d", i - (table->time_column >= 0)));
    }
}

/*
 * Returns the first row of samples. The headings are the line that names the
 * channels, or else the last one before a row of numbers.
 */
static char *read_head(Table *table, Lines *lines)
{
    Fields *fields = &table->fields;

    for (char *line; (line = lines_next(lines));) {
        g_autofree char *copy = g_strdup(line);
        double number;

        if (is_comment(line)) {
            take_comment(table, line);
            continue;
        }
        if (channels_choose(table->recording, table->names, &table->channels,
                            NULL)) {
            return line;
        }
        fields->separator = 0;
        fields_split(fields, copy);
        if (fields->count > 1 && fields_number(fields, 1, &number)) {
            if (!table->names->len) {
                take_headings(table, false);
            }
            return line;
        }
        if (!fields_are_empty(fields)) {
            take_headings(table, true);
        }
    }
    return NULL;
}

static bool read_level(const Table *table, int column, bool *high,
                       GError **error)
{
    const char *text = fields_text(&table->fields, column);
    double number = *text - '0';

    *high = *text == '1';
    if ((!*text || text[1]) &&
        !fields_number(&table->fields, column, &number)) {
        number = -1;
    }
    return number == *high ||
           vidadc_fail(error,
                       "%s is '%s', not 0 or 1; export the digital channels",
                       (char *)table->names->pdata[column], text);
}

typedef struct Progress {
    Edges *edges;
    int64_t rows;
    int64_t time_ns; /* of the latest change */
    int levels;      /* -1 before the first row */
} Progress;

static bool take_row(Table *table, Progress *progress, char *line,
                     GError **error)
{
    Fields *fields = &table->fields;
    double units = (double)progress->rows;
    bool scl_high, sda_high;
    int64_t time_ns;

    fields_split(fields, line);
    if (fields_are_empty(fields)) {
        return true;
    }
    if (!read_level(table, table->channels.scl, &scl_high, error) ||
        !read_level(table, table->channels.sda, &sda_high, error)) {
        return false;
    }
    if ((scl_high << 1 | sda_high) == progress->levels) {
        return true;
    }
    if (table->time_column >= 0 &&
        !fields_number(fields, table->time_column, &units)) {
        return vidadc_fail(error, "'%s' is not a time as a number",
                           fields_text(fields, table->time_column));
    }
    if (table->lacks_unit && units != 0 &&
        !strpbrk(fields_text(fields, table->time_column), ".,eE")) {
        return vidadc_fail(error, "the time has no unit; put one in its "
                                  "heading, as in 'Time [us]'");
    }
    time_ns = recording_time_ns(table->recording, units / table->units_per_s);
    if (progress->levels >= 0 &&
        time_ns <= progress->time_ns - (table->time_column < 0)) {
        return vidadc_fail(error, "the time does not go on; has a spreadsheet "
                                  "rounded it, or sorted the rows?");
    }
    progress->time_ns = time_ns;
    progress->levels = scl_high << 1 | sda_high;
    edges_add(progress->edges, time_ns, scl_high, sda_high);
    return true;
}

bool read_sample_rows(Recording *recording, Lines *lines, GError **error)
{
    g_auto(Table) table = { .recording = recording,
                            .names = g_ptr_array_new_with_free_func(g_free) };
    g_autoptr(Edges) edges = edges_new(recording);
    g_autoptr(GString) before = g_string_new(NULL);
    Progress progress = { .edges = edges, .levels = -1 };
    char *line = read_head(&table, lines);

    if (!channels_choose(recording, table.names, &table.channels, error)) {
        return false;
    }
    table.units_per_s = recording_choose_rate(recording, table.units_per_s);
    for (; line && !recording->trouble; line = lines_next(lines)) {
        /* Most rows are as the one before, apart from their time. */
        const char *separator =
            table.time_column ? NULL : strchr(line, table.fields.separator);
        const char *levels = separator ? separator : line;
        size_t length = lines->length - (levels - line);

        if (length != before->len || memcmp(levels, before->str, length) != 0) {
            if (!g_ascii_isdigit(*line) && is_comment(line)) {
                continue;
            }
            g_string_append_len(g_string_truncate(before, 0), levels,
                                (gssize)length);
            if (!take_row(&table, &progress, line,
                          lines->is_cut ? NULL : error)) {
                return lines->is_cut;
            }
        }
        progress.rows++;
    }
    return true;
}
