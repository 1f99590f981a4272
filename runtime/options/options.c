#include "runtime/options/options.h"

#include "common/base/memory.h"
#include "common/base/number.h"
#include "common/base/suggest.h"
#include "common/input/formats/json.h"

#include <math.h>

Options options_create(Command command)
{
    Options options = {command};
    for (const Option *option = all_options; option->name; option++) {
        void *field = (char *)&options + option->offset;
        if (option->kind == KIND_CHOICE || option->kind == KIND_COUNT)
            *(int *)field = UNSET;
        else if (option->kind == KIND_AMOUNT)
            *(double *)field = UNSET;
    }
    return options;
}

bool refuse_word(Error *error, const char *what, const char *typed, const char *const words[],
                 const char *hint)
{
    Buffer suggestion = {0};
    suggest_word(typed, words, &suggestion);
    error_set(error, STATUS_INPUT, "%s %.200s%s%s", what, typed, suggestion.size > 0 ? "" : "; ",
              suggestion.size > 0 ? suggestion.data : hint);
    buffer_free(&suggestion);
    return false;
}

static bool parse_choice(const Option *option, const char *text, int *choice, Error *error)
{
    if ((*choice = word_among(word_of(text), option->words)) >= 0)
        return true;
    Buffer what = {0};
    int count = 0;
    while (option->words[count])
        count++;
    buffer_printf(&what, "%s knows ", option->name);
    for (int w = 0; w < count; w++)
        buffer_list_item(&what, option->words[w], w, count, count);
    buffer_puts(&what, ", but not");
    refuse_word(error, what.data, text, option->words, "choose one of them");
    buffer_free(&what);
    return false;
}

/* Adds a bit to *chosen for each word of a list. */
static bool parse_choices(const Option *option, const char *text, unsigned *chosen, Error *error)
{
    for (const char *rest = text; *rest; rest += strspn(rest, ", ")) {
        size_t length = strcspn(rest, ", ");
        char *name = string_slice(rest, length);
        int choice = 0;
        bool known = parse_choice(option, name, &choice, error);
        free(name);
        if (!known)
            return false;
        *chosen |= 1U << choice;
        rest += length;
    }
    return true;
}

/* Where methods run side by side, --method may be a list, and may be repeated. */
static bool parse_methods(const Option *option, const char *text, Options *options, Error *error)
{
    if (options->command != COMMAND_COMPARE && options->command != COMMAND_SIMULATE)
        options->study.methods = 0;
    if (!parse_choices(option, text, &options->study.methods, error))
        return false;
    options->method = UNSET;
    for (int method = 0; method_names[method]; method++)
        if (options->study.methods == 1U << method)
            options->method = method;
    return options->method != UNSET ||
           (options->command != COMMAND_RUN && options->command != COMMAND_HOST) ||
           fail(error, STATUS_INPUT, "run takes one method; compare takes several");
}

/* Takes a number and its unit off the text. A rate may end in "/s". NAN if there is none. */
static double take_amount(const Option *option, const char **text)
{
    double amount = 0, factor = 1;
    int length = number_scan(*text, &amount);
    const char *unit = *text + length + strspn(*text + length, " ");
    size_t size = strcspn(unit, "0123456789 /");
    bool known = size == 0;
    for (const char *const *word = option->words; *word && !known; word += 2)
        if ((known = strlen(*word) == size && strncmp(unit, *word, size) == 0))
            factor = strtod(word[1], NULL);
    bool per_second =
        option->offset == offsetof(Options, network.bandwidth) && strcmp(unit + size, "/s") == 0;
    *text = unit + size + (per_second ? 2 : 0);
    return length > 0 && known && (size > 0 || !**text) ? amount * factor : NAN;
}

/* Amounts add up, as in 1h30m. */
static bool parse_amount(const Option *option, const char *text, double *amount, Error *error)
{
    const char *rest = text;
    for (*amount = 0; *rest && isfinite(*amount); rest += strspn(rest, " "))
        *amount += rest != text && !strpbrk(rest, "smh") ? NAN : take_amount(option, &rest);
    return (isfinite(*amount) && (*amount > 0 || option->least == 0)) ||
           fail(error, STATUS_INPUT,
                "%s needs a positive number, perhaps with a unit such as %s, not \"%.200s\"",
                option->name, option->words[2], text);
}

bool option_set(const Option *option, const char *text, Options *options, Error *error)
{
    void *field = (char *)options + option->offset;
    if (option->kind == KIND_FLAG) {
        *(bool *)field = true;
        return !text || fail(error, STATUS_INPUT, "%s takes no value", option->name);
    }
    if (!text || !*text)
        return fail(error, STATUS_INPUT, "%s needs a value: %s %s", option->name, option->name,
                    option->value);
    if (option->words == method_names)
        return parse_methods(option, text, options, error);
    if (option->words == discovery_names && strchr(text, ',')) {
        options->discovery = UNSET;
        return parse_choices(option, text, &options->study.discoveries, error);
    }
    if (option->kind == KIND_CHOICE)
        return parse_choice(option, text, field, error);
    if (option->kind == KIND_CHOICES)
        return parse_choices(option, text, field, error);
    if (option->kind == KIND_AMOUNT)
        return parse_amount(option, text, field, error);
    if (option->kind == KIND_COUNT)
        return (number_parse_count(word_of(text), option->most, field) &&
                *(int *)field >= option->least) ||
               fail(error, STATUS_INPUT, "%s needs a whole number from %d to %d, not \"%.200s\"",
                    option->name, option->least, option->most, text);
    *(const char **)field = text;
    return true;
}

const Option *option_find(Command command, const char *name, Error *error)
{
    const char **names = NULL;
    int count = 0;
    const Option *found = NULL;
    for (const Option *option = all_options; option->name; option++) {
        if (!(option->commands >> command & 1))
            continue;
        APPEND(names, count, option->name);
        if (strcmp(option->name, name) == 0)
            found = option;
    }
    APPEND(names, count, NULL);
    char *what = string_format(
        "%s has no option", command < COMMAND_COUNT ? all_commands[command].name : "the library");
    if (!found)
        refuse_word(error, what, name, names, "--help lists them");
    free(what);
    free((void *)names);
    return found;
}

static bool check_periods(const Options *options, Error *error)
{
    if (options->simulation.shock >= 1)
        return fail(error, STATUS_INPUT, "--shock must be below 1, as in 0.01 or 1%%");
    if (options->simulation.shock_on != 0 && options->simulation.shock == UNSET)
        return fail(error, STATUS_INPUT, "--shock-on says what --shock strikes, so give that too");
    if ((options->command == COMMAND_RUN || options->command == COMMAND_COMPARE) &&
        options->simulation.shock != UNSET && options->simulation.period == UNSET)
        return fail(error, STATUS_INPUT,
                    "in a run, --shock needs --period N; simulate lives through all periods");
    bool has_lap = options_allow_method(options, METHOD_HIERARCHICAL) ||
                   options_allow_method(options, METHOD_GOALS);
    return options->simulation.repair != REPAIR_LAP || has_lap ||
           fail(error, STATUS_INPUT, "--repair lap is for the methods hierarchical and goals");
}

Unsealable options_unsealable(const Options *options)
{
    const char *option = NULL, *reason = NULL;
    if (options->central == CENTRAL_INFORMED) {
        option = "--central informed";
        reason = "each division would send its whole model";
    } else if (discovery_against_seal(options->discovery)) {
#define AS_OPTION(kind, name, ...) "--discovery " name,
        static const char *const as_options[] = {DISCOVERIES(AS_OPTION)};
        option = as_options[options->discovery];
        reason = discovery_against_seal(options->discovery);
    } else if (options->remainders == REMAINDERS_OPEN) {
        option = "--remainders open";
        reason = "a successor could read a division's use";
    } else if (options->simulation.repair == REPAIR_LAP) {
        option = "--repair lap";
        reason = "it asks one division at a time, so the change of the sum would be that one's";
    }
    return (Unsealable){.option = option, .reason = reason};
}

/* A meeting is sealed unless it is opened. */
static bool check_seal(const Options *options, Error *error)
{
    bool meets = options->meeting.meets || options->command == COMMAND_HOST ||
                 options->command == COMMAND_JOIN;
    Unsealable open = options_unsealable(options);
    if (options->sealed && options->meeting.open)
        return fail(error, STATUS_INPUT, "--sealed and --open contradict each other; choose one");
    return !(options->sealed || (meets && !options->meeting.open)) || !open.option ||
           fail(error, STATUS_INPUT, "%s cannot be sealed: %s%s", open.option, open.reason,
                meets ? "; it takes --open from the host and from every division" : "");
}

static bool check_study(const Options *options, Error *error)
{
    if (options->meeting.revoke && !options->meeting.standing)
        return fail(error, STATUS_INPUT, "--revoke is for a meeting with --standing");
    if (options->gap >= 1)
        return fail(error, STATUS_INPUT, "--gap must be below 1, as in 1e-4");
    bool hands_plan_over = options->method == UNSET || options->method == METHOD_GOALS ||
                           options->method == METHOD_DANTZIG_WOLFE;
    if (options->gap > 0 && (!hands_plan_over || options->order))
        return fail(error, STATUS_INPUT,
                    "--gap gives no exact prices, so it takes --method goals or dantzig-wolfe, and "
                    "no --order");
    bool compares = options->command == COMMAND_COMPARE || options->command == COMMAND_LIBRARY;
    if (options->study.discoveries != 0 && !compares)
        return fail(error, STATUS_INPUT, "run takes one discovery; compare takes several");
    for (int kind = 0; discovery_names[kind]; kind++)
        if (options->sealed && (options->study.discoveries >> kind & 1) &&
            discovery_against_seal(kind))
            return fail(error, STATUS_INPUT, "--discovery %s cannot be sealed: %s",
                        discovery_names[kind], discovery_against_seal(kind));
    if ((options->study.discoveries != 0 || options->rule_count > 0) &&
        options->central == CENTRAL_INFORMED)
        return fail(error, STATUS_INPUT, "with --central informed no prices are found by rounds");
    return true;
}

bool options_check(const Options *options, Error *error)
{
    if (!check_periods(options, error) || !check_seal(options, error) ||
        !check_study(options, error))
        return false;
    if ((options->input.dec != NULL) + (options->input.pattern != NULL) +
            (options->input.variables != NULL) + (options->input.owner_of != NULL) +
            (options->divisions != UNSET) >
        1)
        return fail(
            error, STATUS_INPUT,
            "--dec, --pattern, --variables and --divisions each give the blocks; choose one");
    if (options->method == METHOD_DANTZIG_WOLFE && options->central == CENTRAL_INFORMED)
        return fail(error, STATUS_INPUT,
                    "--method dantzig-wolfe puts weights on proposals, and with --central informed "
                    "there are none");
    bool is_extra = discovery_has(options->discovery, IS_EXTRA);
    if (is_extra && options->central == CENTRAL_INFORMED)
        return fail(
            error, STATUS_INPUT,
            "--discovery %s finds prices by rounds, and with --central informed there are none",
            discovery_names[options->discovery]);
    if (is_extra && !discovery_has(options->discovery, GIVES_CORNERS) &&
        options->method == METHOD_DANTZIG_WOLFE)
        return fail(
            error, STATUS_INPUT,
            "--method dantzig-wolfe puts weights on corners, and --discovery %s finds none; "
            "--method goals is the nearest",
            discovery_names[options->discovery]);
    if (options->order && !options_have_turns(options))
        return fail(error, STATUS_INPUT,
                    "--order says who takes a turn when, and only --method hierarchical has turns");

    if (options->output.json && options->output.csv)
        return fail(error, STATUS_INPUT, "--json and --csv both want standard output; choose one");
    if (options->output.json + options->output.csv + options->output.markdown +
            options->output.latex >
        1)
        return fail(error, STATUS_INPUT,
                    "--json, --csv, --markdown and --latex each want standard output; choose one");
    if (options_have_series(options) &&
        (options->input.dec || options->input.write_dec || options->order || options->output.out))
        return fail(
            error, STATUS_INPUT,
            "--dec, --write-dec, --order and --out are for one model, and there are several");
    return !options->output.trace || options->output.out || options->command == COMMAND_LIBRARY ||
           fail(error, STATUS_INPUT, "--trace needs --out RUN, the folder for the transcripts");
}

bool options_have_series(const Options *options)
{
    return options->subject_count > 1 || options->study.sizes || options->study.seeds;
}

bool options_allow_method(const Options *options, Method method)
{
    return options->study.methods == 0 || (options->study.methods >> method & 1);
}

bool options_have_turns(const Options *options)
{
    return options->method == UNSET || options->method == METHOD_HIERARCHICAL;
}

static bool is_given(const Option *option, const void *field)
{
    switch (option->kind) {
    case KIND_TEXT:
        return *(const char *const *)field != NULL;
    case KIND_AMOUNT:
        return *(const double *)field != UNSET;
    case KIND_CHOICES:
        return *(const unsigned *)field != 0;
    default:
        return option->kind == KIND_FLAG || *(const int *)field != UNSET;
    }
}

static bool is_taken_by(Command command, const char *name)
{
    for (const Option *option = all_options; option->name; option++)
        if ((option->commands >> command & 1) && strcmp(option->name, name) == 0)
            return true;
    return false;
}

void options_warn_of_idle(const Options *options, Command command, Error *error)
{
    for (const Option *option = all_options; option->name; option++) {
        const void *field = (const char *)options + option->offset;
        bool is_set = option->kind == KIND_FLAG ? *(const bool *)field : is_given(option, field);
        bool is_librarys_own = option->commands == 1U << COMMAND_LIBRARY;
        if ((option->commands >> COMMAND_LIBRARY & 1) && is_set && !is_librarys_own &&
            !is_taken_by(command, option->name))
            warn(error, "%s is no option of %s, and is ignored", option->name,
                 all_commands[command].name);
    }
}

static json_t *option_json(const Option *option, const void *field)
{
    if (option->kind == KIND_TEXT)
        return json_text(*(const char *const *)field);
    if (option->kind == KIND_AMOUNT)
        return json_finite(*(const double *)field);
    if (option->kind == KIND_FLAG)
        return json_true();
    if (option->kind == KIND_CHOICE)
        return json_string(option->words[*(const int *)field]);
    if (option->kind == KIND_COUNT)
        return json_integer(*(const int *)field);
    json_t *words = json_array();
    for (int w = 0; option->words[w]; w++)
        if (*(const unsigned *)field >> w & 1)
            json_array_append_new(words, json_string(option->words[w]));
    return words;
}

/* Those that the library takes are the ones that can change a result. */
json_t *options_json(const Options *options)
{
    static const char *const of_outputs[] = {"--out", "--trace", "--terms", "--facts", NULL};
    json_t *given = json_object();
    for (const Option *option = all_options; option->name; option++) {
        const void *field = (const char *)options + option->offset;
        bool is_set = option->kind == KIND_FLAG ? *(const bool *)field : is_given(option, field);
        if (is_set && (option->commands >> COMMAND_LIBRARY & 1) &&
            word_among(word_of(option->name), of_outputs) < 0)
            json_put(given, option->name + 2, option_json(option, field));
    }
    return given;
}

Options options_completed(const Options *options)
{
    Options all = *options;
    for (const Option *option = all_options; option->name; option++)
        if (option->preset && (option->commands >> all.command & 1) &&
            !is_given(option, (char *)&all + option->offset))
            option_set(option, option->preset, &all, &(Error){0});
    for (const Option *option = all_options; option->name; option++) {
        void *field = (char *)&all + option->offset;
        if ((option->kind == KIND_CHOICE || option->kind == KIND_COUNT) && !is_given(option, field))
            *(int *)field = 0;
    }
    return all;
}

Settings options_settings(const Options *options)
{
    Options all = options_completed(options);
    Settings settings = {.method = (Method)all.method,
                         .central = (CentralKind)all.central,
                         .discovery = (DiscoveryKind)all.discovery,
                         .max_rounds = all.max_rounds,
                         .rule = all.rule_count > 0 ? all.rules[0] : NULL,
                         .gap = larger(all.gap, 0),
                         .claims = all.claim != NULL,
                         .sealed = all.sealed};
    if (settings.gap > 0 && options->method == UNSET) { /* ties and turns need the exact optimum */
        settings.method = METHOD_GOALS;
        return settings;
    }
    if (all.method == METHOD_DANTZIG_WOLFE && !discovery_has(all.discovery, GIVES_CORNERS))
        settings.discovery = DISCOVERY_DANTZIG_WOLFE;
    if (options_have_turns(options)) {
        settings.ties = (Ties)all.ties;
        settings.route = (Route)all.route;
        settings.settled = (Settled)all.settled;
        settings.remainders = all.sealed ? REMAINDERS_MASKED : (Remainders)all.remainders;
    }
    return settings;
}

Schedule options_schedule(const Options *options)
{
    Options all = options_completed(options);
    return (Schedule){.shock = larger(all.simulation.shock, 0),
                      .seed = all.seed,
                      .shock_on = all.simulation.shock_on};
}
