#include "cli/help.h"

#include "common/base/memory.h"
#include "report/table.h"

void help_overview(Buffer *out)
{
    buffer_puts(out, "hierplan simulates decentralised planning by message passing.\n\n"
                     "Usage: hierplan COMMAND SUBJECT [OPTION]...\n\n");
    Table table = {"ll"};
    for (int c = 0; c < COMMAND_COUNT; c++) {
        table_addf(&table, "%s %s", all_commands[c].name, all_commands[c].subject);
        table_add(&table, all_commands[c].summary);
    }
    table_print(&table, out);
    buffer_puts(
        out,
        "\nhierplan COMMAND --help lists the options, and hierplan --version the version.\n\n");
    print_wrapped("Exit status: ",
                  "0 optimal, 1 internal failure, 2 bad usage or input, 3 infeasible, 4 unbounded, "
                  "5 incoherent, 6 a limit was reached.",
                  out);
}

static void describe_option(const Option *option, Buffer *out)
{
    Buffer text = {0};
    buffer_puts(&text, option->help);
    if (option->preset)
        buffer_printf(&text, " (%s)", option->preset);
    for (int w = 0; option->kind == KIND_CHOICE && option->words[w]; w++)
        buffer_printf(&text, w == 0 ? ": %s (default)" : ", %s", option->words[w]);
    char *lead =
        string_format("  %s %-*s", option->name, 18 - (int)strlen(option->name), option->value);
    print_wrapped(lead, text.data, out);
    free(lead);
    buffer_free(&text);
}

void help_command(Command command, Buffer *out)
{
    const CommandInfo *info = &all_commands[command];
    buffer_printf(out, "Usage: hierplan %s %s [OPTION]...\n\n", info->name, info->subject);
    print_wrapped("", info->description, out);
    buffer_puts(out, "\nOptions:\n");
    for (const Option *option = all_options; option->name; option++)
        if (option->commands >> command & 1)
            describe_option(option, out);
    buffer_printf(out, "\nExample:\n  %s\n", info->example);
}
