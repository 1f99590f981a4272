/* All that a user can ask for. The command line and the library set it by the same names. */
#pragma once

#include "common/buffer.h"
#include "common/settings.h"

typedef enum {
    COMMAND_RUN,
    COMMAND_COMPARE,
    COMMAND_SPLIT,
    COMMAND_GENERATE,
    COMMAND_AUDIT,
    COMMAND_REPORT,
    COMMAND_COUNT,
    COMMAND_LIBRARY = COMMAND_COUNT,
} Command;

enum { UNSET = -1 };

/* A number or a choice that was not given is UNSET, and a text is NULL. */
typedef struct {
    Command command;
    char **argv;
    const char *subject; /* the model, the family or the run folder */
    const char *dec, *pattern, *data, *write_dec, *order, *out, *html, *as;
    int method, ties, central, route, discovery, settled, remainders;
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

/* With nothing given. */
Options options_create(Command command);
/* By its name with the dashes. NULL after a failure. */
const Option *option_find(Command command, const char *name, Error *error);
/* The text must outlive the options. It is NULL for a flag. */
bool option_set(const Option *option, const char *text, Options *options, Error *error);
/* Refuses a combination that makes no sense. */
bool options_check(const Options *options, Error *error);
bool options_have_turns(const Options *options);
/* The choices, with defaults for the rest, and for those that the method has no use for. */
Settings options_settings(const Options *options);

/* Fails with what is wrong, and then the nearest of the words or, failing that, the hint. */
bool refuse_word(Error *error, const char *what, const char *typed, const char *const words[],
                 const char *hint);
