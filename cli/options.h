/* The command line. */
#pragma once

#include "common/buffer.h"

typedef enum {
    COMMAND_RUN,
    COMMAND_COMPARE,
    COMMAND_SPLIT,
    COMMAND_GENERATE,
    COMMAND_AUDIT,
    COMMAND_REPORT,
    COMMAND_COUNT,
} Command;

enum { UNSET = -1 };

/* A number or a choice that was not given is UNSET, and a text is NULL. */
typedef struct {
    Command command;
    char **argv;
    const char *subject; /* the model, the family or the run folder */
    const char *dec, *pattern, *data, *write_dec, *order, *out, *html, *as;
    int method, ties, central, route;
    int divisions, size, seed, ranks, max_rounds;
    double time_limit, latency, bandwidth;
    bool trace, json, csv, quiet, messages;
} Options;

typedef enum { KIND_FLAG, KIND_TEXT, KIND_CHOICE, KIND_COUNT, KIND_AMOUNT } OptionKind;

typedef struct {
    const char *name, *value; /* as the help shows them */
    OptionKind kind;
    size_t offset;
    unsigned commands; /* one bit each */
    const char *help;
    const char *const *words; /* the choices, or the units of an amount */
    int least, most;          /* of a count */
} Option;

typedef struct {
    const char *name, *subject, *summary, *description, *example;
} CommandInfo;

extern const Option all_options[]; /* ended by one without a name */
extern const CommandInfo all_commands[COMMAND_COUNT];

/* If help or the version was asked for, that text is put in `answer`, and nothing is to be run. */
bool options_parse(int argc, char **argv, Options *options, Buffer *answer, Error *error);

void help_overview(Buffer *out);
void help_command(Command command, Buffer *out);
/* Adds "; did you mean X?" if one of the NULL-ended words is near the mistyped one. */
void help_suggest(const char *typed, const char *const words[], Buffer *out);
