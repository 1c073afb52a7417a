/* SPDX-License-Identifier: MIT */
/*
 * A bus recording: what a logic analyser has seen on SCL and SDA, decoded into
 * starts, bytes and stops. They wait in a temporary file, so that memory does
 * not grow with the recording. docs/reference/recordings.md has the formats.
 */
#ifndef VIDADC_TOOLS_DIGITIZE_RECORDING_RECORDING_H
#define VIDADC_TOOLS_DIGITIZE_RECORDING_RECORDING_H

#include <stdio.h>

#include "chip/port.h"

#define RECORDING_MAX_GIGABYTES 8
#define RECORDING_MAX_RECORDS 20000000
#define RECORDING_MAX_HOURS 24

typedef enum RecordKind {
    RECORD_START,
    RECORD_WRITE,
    RECORD_READ,
    RECORD_STOP,
    /* Only our own log has these two. */
    RECORD_RESET,
    RECORD_POKE,
} RecordKind;

typedef enum RecordAnswer {
    ANSWER_UNKNOWN,
    ANSWER_ACK,
    ANSWER_NACK,
} RecordAnswer;

typedef struct Record {
    /* When a slave acts: at the first clock of a read, or else at the eighth */
    int64_t time_ns;
    RecordKind kind : 8;
    RecordAnswer answer : 8;
    uint8_t byte;    /* of a start, the address in 7 bits */
    bool reading;    /* of a start */
    uint8_t address; /* of a poke, the register */
    uint16_t label; /* a hash of the name that our log gives its device, or 0 */
} Record;

typedef struct RecordingOptions {
    const char *scl, *sda; /* the channels' names; NULL to tell by those */
    double samples_per_s;  /* for a file that does not say; or 0 */
} RecordingOptions;

typedef struct Recording {
    FILE *records;
    int64_t count;
    bool is_timed;
    /* Transfers that were cut off, by the recording's ends or within a byte */
    bool begins_in_transfer, ends_in_transfer;
    int64_t broken_bytes, first_broken_ns;
    int64_t glitches;
    bool has_8_bit_addresses;

    /* While it is read */
    RecordingOptions options;
    GError *trouble;
    int64_t origin_ns, latest_ns;
    bool in_transfer, reading, has_odd_write;
} Recording;

/*
 * Reads what --i2c names, which is opened only once, as it may be a pipe. It
 * sets *@recording, or for any other file, *@script to its text.
 */
bool recording_or_script_read(const char *path, RecordingOptions options,
                              Recording **recording, char **script,
                              GError **error);
void recording_free(Recording *recording);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Recording, recording_free)

void recording_rewind(Recording *recording);
/* False at the end */
bool recording_next(Recording *recording, Record *record);

#endif
