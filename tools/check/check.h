/* SPDX-License-Identifier: MIT */
/*
 * vidadc check writes scenarios, its trials, and hands them to the runner. Each
 * group of checks adds rows of trials to the table. The first group finds the
 * signals that work, and the others upset the guest while it shows those.
 */
#ifndef VIDADC_TOOLS_CHECK_CHECK_H
#define VIDADC_TOOLS_CHECK_CHECK_H

#include "check/signals.h"
#include "check/workers.h"
#include "test/runner.h"

typedef enum Group {
    GROUP_MODES,
    GROUP_CHANGES,
    GROUP_HOT_PLUG,
    GROUP_I2C,
    GROUP_RESET,
    GROUP_DETECT,
    GROUP_API,
    GROUPS
} Group;

/* Ends with NULL. */
extern const char *const group_names[];

typedef struct Row {
    Group group;
    const char *subject;
    GPtrArray *trials;
    bool only_tried;      /* nobody has claimed that these work */
    bool is_interrupted;  /* it stands for a group that has not ended */
    char *not_applicable; /* why; or NULL */
    char *remark;         /* or NULL */
} Row;

typedef struct Check {
    const char *command;                         /* the subcommand's name */
    GStrv mode_texts, signal_texts, allow_texts; /* as typed */
    int jobs;
    Machine machine; /* resolved and built */
    bool wanted[GROUPS];
    bool strict;
    bool is_fuzzing;     /* trials give traces, and a crash fails them */
    double psnr_db;      /* 0 for the usual */
    GArray *named_modes; /* of Signal; NULL if none were */
    bool named_kinds[SIGNAL_KINDS]; /* by --signals */
    bool varies_kind;               /* --source has left that open */
    FindingsPolicy policy;          /* what --allow has allowed */
    char *folder;                   /* for failures */
    char *repeat_arguments;

    SignalKind usual_kind;   /* the source's at power-up */
    GString *head;           /* the lines with which every trial begins */
    size_t users_head_bytes; /* of those, which a saved scenario needs */
    Scenario *boot;          /* those alone; NULL if no snapshot can be used */
    Workers *workers;

    GPtrArray *rows;
    /* Of Signal: those that a Linux driver offers, and those that work */
    GArray *offered, *working;
    bool driver_detects;
    /* Two that work. The second is NULL if no other has another sync. */
    const Signal *home, *away;
    int64_t set_up_ns; /* the longest that the guest has needed */
} Check;

/* Adds the options of the machine and of the verdicts to @context. */
void check_init(Check *check, const char *command, GOptionContext *context);
void check_clear(Check *check);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Check, check_clear)
/* Once they are parsed. The second does the first, and builds nothing. */
bool check_read_policy(Check *check, GError **error);
bool check_resolve(Check *check, GError **error);

/* Sets @usual_kind, @varies_kind, and all from @head to @boot. */
bool check_write_head(Check *check, GError **error);
/* For a @text that begins with the head */
Scenario *check_parse(const Check *check, const char *path, const char *text,
                      GError **error);

/* Each runs its trials. All but the first need @home. */
void check_modes(Check *check);
void check_changes(Check *check);
void check_hot_plug(Check *check);
void check_i2c(Check *check);
void check_reset(Check *check);
void check_detect(Check *check);
void check_api(Check *check);

static inline bool check_is_linux(const Check *check)
{
    return check->machine.guest == GUEST_LINUX;
}

#endif
