/* SPDX-License-Identifier: MIT */
/* What the readers of a scenario's head, steps and expectations share */
#ifndef VIDADC_TOOLS_TEST_SCENARIO_READER_H
#define VIDADC_TOOLS_TEST_SCENARIO_READER_H

#include "test/scenario.h"

typedef struct ScenarioReader {
    Scenario *scenario;
    int line_number;
    GRefString *line; /* which all its steps share */
    /* The line's. Its bench follows the source's changes, to check them. */
    const Device *device;
    bool names_device;
    bool held;
} ScenarioReader;

/* Paths in a scenario start from its folder. */
char *scenario_path(const Scenario *scenario, const char *name);
/* Cuts KEY=VALUE in two; returns the value, as a new string, or NULL. */
char *scenario_source_value(const Scenario *scenario, char *word,
                            GError **error);

bool scenario_read_step(ScenarioReader *reader, char **words, GError **error);
bool scenario_read_expectation(ScenarioReader *reader, char **words,
                               GError **error);

Step *reader_add_step(ScenarioReader *reader, StepKind kind);
bool reader_time(const char *text, int64_t *time_ns, GError **error);
bool reader_byte(const char *text, int64_t *value, GError **error);
bool reader_register(const ScenarioReader *reader, const char *text,
                     int64_t *address, GError **error);
/* Returns the properties of the device that has the fault, or NULL. */
const VidadcProperty *reader_find_fault(const ScenarioReader *reader,
                                        const char *name, const char **object,
                                        GError **error);
/* Takes KEY=VALUE out of @words, and returns the value or NULL. */
char *words_take_option(char **words, const char *key);
bool words_count_is(char **words, guint count, const char *form,
                    GError **error);

/* Takes on=NAME out of @words, for the rest of the line. */
bool reader_take_device(ScenarioReader *reader, char **words, GError **error);
bool reader_take_digitizer(ScenarioReader *reader, char **words,
                           GError **error);
bool reader_is_on_first_chip(const ScenarioReader *reader);

bool reader_needs_capture(const ScenarioReader *reader, GError **error);
bool reader_needs_firmware(const ScenarioReader *reader, GError **error);
bool reader_needs_plain_viewer(const ScenarioReader *reader, GError **error);
bool reader_needs_running_guest(const ScenarioReader *reader, GError **error);

#endif
