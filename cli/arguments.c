#include "cli/arguments.h"

#include "cli/help.h"
#include "common/base/memory.h"
#include "runtime/hierplan.h"

/* Takes "--name value" or "--name=value" at argv[*at], and leaves *at on its last word. */
static bool parse_option(int argc, char **argv, int *at, Options *options, Error *error)
{
    const char *equals = strchr(argv[*at], '=');
    char *name = string_slice(argv[*at], strcspn(argv[*at], "="));
    const Option *option = option_find(options->command, name, error);
    free(name);
    if (!option)
        return false;
    const char *value = equals ? equals + 1 : NULL;
    if (!value && option->kind != KIND_FLAG && *at + 1 < argc &&
        strncmp(argv[*at + 1], "--", 2) != 0)
        value = argv[++*at];
    return option_set(option, value, options, error);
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
    return refuse_word(error, "there is no command", word, names, "hierplan --help lists them");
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
        else if (options->subject && options->command != COMMAND_COMPARE)
            ok = fail(error, STATUS_INPUT, "%s takes one %s, but got both %s and %s", info->name,
                      info->subject, options->subject, argv[at]);
        else
            APPEND(options->subjects, options->subject_count, argv[at]);
        options->subject = options->subjects ? options->subjects[0] : NULL;
    }
    return ok && ((options->subject && *options->subject) ||
                  fail(error, STATUS_INPUT, "%s needs a %s, as in: %s", info->name, info->subject,
                       info->example));
}

bool arguments_parse(int argc, char **argv, Options *options, Buffer *answer, Error *error)
{
    *options = options_create(COMMAND_RUN);
    options->argv = argv;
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
           (parse_words(argc, argv, options, error) && options_check(options, error));
}
