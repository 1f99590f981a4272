/* All that a user can ask for. The command line and the library set it by the same names. */
#pragma once

#include "common/base/buffer.h"
#include "common/model/schedule.h"
#include "common/model/settings.h"

typedef enum {
    COMMAND_RUN,
    COMMAND_COMPARE,
    COMMAND_SIMULATE,
    COMMAND_CHECK,
    COMMAND_SPLIT,
    COMMAND_GENERATE,
    COMMAND_AUDIT,
    COMMAND_REPORT,
    COMMAND_PREDICT,
    COMMAND_HOST,
    COMMAND_JOIN,
    COMMAND_COUNT,
    COMMAND_LIBRARY = COMMAND_COUNT,
} Command;

enum { UNSET = -1 };

/* In all of these, a number or a choice that was not given is UNSET, and a text is NULL. */

/* How a model file is read, and cut into divisions. */
typedef struct {
    const char *dec, *pattern, *variables, *data, *write_dec;
    const char *(*owner_of)(void *context, const char *variable); /* only from the library */
    void *owner_context;
} InputOptions;

typedef struct {
    const char *out, *html, *as;
    bool trace, json, csv, markdown, latex, quiet, messages;
} OutputOptions;

/* How the data change, and what the firm does about it. */
typedef struct {
    double shock;
    unsigned shock_on; /* a bit for each ShockKind that was named */
    int periods, period, replan, repair;
    double tolerance, penalty;
} SimulationOptions;

typedef struct {
    const char *listen, *address, *invitations, *invitation, *revoke, *terms, *facts;
    double patience;
    bool open, confirm, standing;
    bool meets; /* the library hosts or joins */
} MeetingOptions;

/* The network on which messages are timed. */
typedef struct {
    double latency, bandwidth;
    const char *latencies, *bandwidths, *platform;
} NetworkOptions;

/* What a comparison sets side by side. */
typedef struct {
    const char *sizes, *seeds, *only;
    unsigned methods; /* a bit for each that was named; `method` is UNSET if there are several */
    unsigned discoveries; /* a bit for each, if several were named; `discovery` is then UNSET */
} StudyOptions;

typedef struct {
    Command command;
    char **argv;
    const char *subject;   /* the model, the family or the run folder */
    const char **subjects; /* all of them, of which `subject` is the first */
    int subject_count;
    int divisions, size, seed; /* of a cut, of a generated firm, or of shocks */

    /* How one run plans. */
    int method, ties, central, route, discovery, settled, remainders;
    const char *order, *claim;
    const struct PriceRule *const *rules; /* only from the library */
    int rule_count;
    bool sealed;
    int ranks, max_rounds;
    double time_limit, gap;

    InputOptions input;
    OutputOptions output;
    SimulationOptions simulation;
    MeetingOptions meeting;
    NetworkOptions network;
    StudyOptions study;
} Options;

typedef enum {
    KIND_FLAG,
    KIND_TEXT,
    KIND_CHOICE,
    KIND_COUNT,
    KIND_AMOUNT,
    KIND_CHOICES
} OptionKind;

typedef struct {
    const char *name, *value; /* as the help shows them */
    OptionKind kind;
    size_t offset;
    unsigned commands; /* one bit each */
    const char *help;
    const char *const *words; /* the choices, or the units of an amount */
    int least, most;          /* of a count. An amount may be zero if `least` is. */
    const char *preset; /* the default, as it would be typed; that of a choice is its first word */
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
/* With the catalogue's default for all that was not given. A count without one becomes 0. */
Options options_completed(const Options *options);
/* The library takes the options of all commands, but a call heeds only those of one. */
void options_warn_of_idle(const Options *options, Command command, Error *error);
/* Those that were given, by their names without the dashes. The caller releases the result. */
struct json_t *options_json(const Options *options);
/* Refuses a combination that makes no sense. */
bool options_check(const Options *options, Error *error);
/* The first of the options that cannot be sealed, and why; or NULLs. */
typedef struct {
    const char *option, *reason;
} Unsealable;

Unsealable options_unsealable(const Options *options);
/* Whether `compare` was given several models, or a family. */
bool options_have_series(const Options *options);
bool options_have_turns(const Options *options);
bool options_allow_method(const Options *options, Method method);
/* The choices, with defaults for the rest, and for those that the method has no use for. */
Settings options_settings(const Options *options);

/* One with no changes listed yet, and with the shocks that the options give. */
Schedule options_schedule(const Options *options);
/* Fails with what is wrong, and then the nearest of the words or, failing that, the hint. */
bool refuse_word(Error *error, const char *what, const char *typed, const char *const words[],
                 const char *hint);
