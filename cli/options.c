#include "cli/options.h"

#include "common/memory.h"
#include "common/number.h"

#include <math.h>

/* Says what is wrong, and then the nearest of the words or, failing that, the hint. */
static bool refuse(Error *error, const char *what, const char *typed, const char *const words[],
                   const char *hint)
{
    Buffer suggestion = {0};
    help_suggest(typed, words, &suggestion);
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
    refuse(error, what.data, text, option->words, "choose one of them");
    buffer_free(&what);
    return false;
}

static bool parse_amount(const Option *option, const char *text, double *amount, Error *error)
{
    int length = number_scan(text, amount);
    bool known = text[length] == '\0';
    for (const char *const *unit = option->words; *unit && !known; unit += 2)
        if ((known = strcmp(text + length, unit[0]) == 0))
            *amount *= strtod(unit[1], NULL);
    bool may_be_zero = option->offset == offsetof(Options, latency);
    return (length > 0 && known && isfinite(*amount) && (*amount > 0 || may_be_zero)) ||
           fail(error, STATUS_INPUT,
                "%s needs a positive number, perhaps with a unit such as %s, not \"%.200s\"",
                option->name, option->words[2], text);
}

static bool parse_value(const Option *option, const char *text, Options *options, Error *error)
{
    void *field = (char *)options + option->offset;
    if (option->kind == KIND_FLAG) {
        *(bool *)field = true;
        return !text || fail(error, STATUS_INPUT, "%s takes no value", option->name);
    }
    if (!text || !*text)
        return fail(error, STATUS_INPUT, "%s needs a value: %s %s", option->name, option->name,
                    option->value);
    if (option->kind == KIND_CHOICE)
        return parse_choice(option, text, field, error);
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

static const Option *find_option(Command command, const char *name, Error *error)
{
    const char **names = NULL;
    int count = 0;
    const Option *found = NULL;
    for (const Option *option = all_options; option->name; option++) {
        if (!(option->commands >> command & 1))
            continue;
        APPEND(names, count, option->name);
        found = strcmp(option->name, name) == 0 ? option : found;
    }
    APPEND(names, count, NULL);
    char *what = string_format("%s has no option", all_commands[command].name);
    if (!found)
        refuse(error, what, name, names, "--help lists them");
    free(what);
    free((void *)names);
    return found;
}

/* Takes "--name value" or "--name=value" at argv[*at], and leaves *at on its last word. */
static bool parse_option(int argc, char **argv, int *at, Options *options, Error *error)
{
    const char *equals = strchr(argv[*at], '=');
    char *name = string_slice(argv[*at], strcspn(argv[*at], "="));
    const Option *option = find_option(options->command, name, error);
    free(name);
    if (!option)
        return false;
    const char *value = equals ? equals + 1 : NULL;
    if (!value && option->kind != KIND_FLAG && *at + 1 < argc &&
        strncmp(argv[*at + 1], "--", 2) != 0)
        value = argv[++*at];
    return parse_value(option, value, options, error);
}

static bool parse_command(const char *word, Command *command, Error *error)
{
    const char *names[COMMAND_COUNT + 3] = {[COMMAND_COUNT] = "--help", "--version"};
    for (int c = 0; c < COMMAND_COUNT; c++) {
        names[c] = all_commands[c].name;
        *command = (Command)c;
        if (strcmp(word, names[c]) == 0)
            return true;
    }
    return refuse(error, "there is no command", word, names, "hierplan --help lists them");
}

static bool asks_for_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static bool parse_words(int argc, char **argv, Options *options, Error *error)
{
    const CommandInfo *info = &all_commands[options->command];
    bool ok = true, only_subjects = false;
    for (int at = 2; ok && at < argc; at++) {
        if (!only_subjects && strcmp(argv[at], "--") == 0)
            only_subjects = true;
        else if (!only_subjects && argv[at][0] == '-')
            ok = parse_option(argc, argv, &at, options, error);
        else if (options->subject)
            ok = fail(error, STATUS_INPUT, "%s takes one %s, but got both %s and %s", info->name,
                      info->subject, options->subject, argv[at]);
        else
            options->subject = argv[at];
    }
    return ok && ((options->subject && *options->subject) ||
                  fail(error, STATUS_INPUT, "%s needs a %s, as in: %s", info->name, info->subject,
                       info->example));
}

static bool check_combination(const Options *options, Error *error)
{
    if ((options->dec != NULL) + (options->pattern != NULL) + (options->divisions != UNSET) > 1)
        return fail(error, STATUS_INPUT,
                    "--dec, --pattern and --divisions each give the blocks; choose one");
    if (options->json && options->csv)
        return fail(error, STATUS_INPUT, "--json and --csv both want standard output; choose one");
    return !options->trace || options->out ||
           fail(error, STATUS_INPUT, "--trace needs --out RUN, the folder for the transcripts");
}

bool options_parse(int argc, char **argv, Options *options, Buffer *answer, Error *error)
{
    *options = (Options){.argv = argv,
                         .method = UNSET,
                         .ties = UNSET,
                         .central = UNSET,
                         .route = UNSET,
                         .divisions = UNSET,
                         .size = UNSET,
                         .seed = UNSET,
                         .ranks = UNSET,
                         .max_rounds = UNSET,
                         .time_limit = UNSET,
                         .latency = UNSET,
                         .bandwidth = UNSET};
    if (argc < 2)
        return fail(error, STATUS_INPUT,
                    "a command is needed, as in: hierplan run FIRM; hierplan --help lists them");
    bool help = asks_for_help(argv[1]) || strcmp(argv[1], "help") == 0;
    if (strcmp(argv[1], "--version") == 0)
        buffer_puts(answer, "hierplan " HIERPLAN_VERSION "\n");
    else if (help && argc == 2)
        help_overview(answer);
    else if (!parse_command(argv[help ? 2 : 1], &options->command, error))
        return false;
    for (int at = 2; at < argc && answer->size == 0; at++)
        if (help || asks_for_help(argv[at]))
            help_command(options->command, answer);
    return answer->size > 0 ||
           (parse_words(argc, argv, options, error) && check_combination(options, error));
}
