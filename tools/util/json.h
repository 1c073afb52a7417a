/* SPDX-License-Identifier: MIT */
/* Members of JSON that may have any shape, or be NULL. */
#ifndef VIDADC_TOOLS_UTIL_JSON_H
#define VIDADC_TOOLS_UTIL_JSON_H

#include <json-glib/json-glib.h>
#include <stdbool.h>
#include <stdint.h>

/* These fail unless @node is an object whose member @name is of that kind. */
JsonNode *member_of_type(JsonNode *node, const char *name, GType type);
const char *member_text(JsonNode *node, const char *name);
bool member_byte(JsonNode *node, const char *name, uint8_t *byte);
/* @otherwise unless it is a whole number from 0 to INT32_MAX */
int64_t member_count(JsonNode *node, const char *name, int64_t otherwise);

/*
 * A guest reports data as a word and an object, on one line. Returns the last
 * object in @text that follows @word, or NULL.
 */
JsonNode *json_after_last(const char *text, size_t bytes, const char *word);

#endif
