/* SPDX-License-Identifier: MIT */
/* The lines of a text of any length, and the fields of those in a table. */
#ifndef VIDADC_TOOLS_DIGITIZE_RECORDING_LINES_H
#define VIDADC_TOOLS_DIGITIZE_RECORDING_LINES_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define LINES_MAX_FIELDS 256

typedef struct Lines {
    FILE *file;
    GIConv from_utf16; /* or NULL */
    GString *raw;      /* read, but not yet converted */
    GString *text;
    size_t next, whole; /* in @text: the next line, and the end of the last */
    int64_t bytes_read;
    GError *trouble;

    int64_t number; /* of the latest line */
    size_t length;
    bool is_cut; /* it is the last, and has no line end */
} Lines;

/* @head has been read from @file already. */
void lines_init(Lines *lines, FILE *file, const GString *head);
void lines_clear(Lines *lines);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Lines, lines_clear)

/* The first lines, before any has been taken */
const char *lines_peek(Lines *lines);
/*
 * The next that is not empty, without blanks at its ends; it may be changed.
 * NULL at the end, or after trouble.
 */
char *lines_next(Lines *lines);

typedef struct Fields {
    char separator; /* 0 until the first line has shown it */
    int count;
    char *texts[LINES_MAX_FIELDS];
} Fields;

/* Cuts @line up, and takes the quotes off. */
void fields_split(Fields *fields, char *line);
/* "" if the line has no such field, or @index is -1 */
const char *fields_text(const Fields *fields, int index);
/* The first whose text begins so, in either case and with _ for a blank; or -1
 */
int fields_find(const Fields *fields, const char *beginning);
/* With a decimal point, or a comma where a spreadsheet has made one of it */
bool fields_number(const Fields *fields, int index, double *number);
bool fields_are_empty(const Fields *fields);

#endif
