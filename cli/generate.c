/* hierplan generate */
#include "cli/commands.h"
#include "common/generate/families.h"
#include "common/memory.h"
#include "common/structure/firm.h"
#include "common/suggest.h"

/* Some hundred bytes of memory and of disk go to each activity. */
#define MOST_ACTIVITIES 2e7

typedef struct {
    const Family *family;
    Recipe recipe;
} Order;

static Part make_part(void *context, int division)
{
    const Order *order = context;
    return order->family->make_part(&order->recipe, division);
}

static const Family *find_family(const char *name, Error *error)
{
    const char *names[FAMILY_COUNT + 1] = {NULL};
    for (int f = 0; f < FAMILY_COUNT; f++) {
        names[f] = families[f].name;
        if (word_is(word_of(name), families[f].name) ||
            word_is(word_of(name), families[f].long_name))
            return &families[f];
    }
    Buffer suggestion = {0};
    suggest_word(name, names, &suggestion);
    error_set(error, STATUS_INPUT, "the families are supply, flow, pool and periods, not %.200s%s",
              name, buffer_text(&suggestion));
    buffer_free(&suggestion);
    return NULL;
}

Status command_generate(const Options *options, Buffer *output, Error *error)
{
    Order order = {find_family(options->subject, error),
                   {options->divisions == UNSET ? 4 : options->divisions,
                    options->size == UNSET ? 10 : options->size,
                    options->seed == UNSET ? 1 : options->seed}};
    if (!options->out)
        error_set(error, STATUS_INPUT, "generate needs --out FIRM, the folder to make");
    if ((double)order.recipe.divisions * order.recipe.size > MOST_ACTIVITIES)
        error_set(error, STATUS_INPUT, "--divisions times --size may be at most %.0f",
                  MOST_ACTIVITIES);
    if (!order.family || error->status != STATUS_OK)
        return error->status;
    Firm firm = order.family->make_firm(&order.recipe);
    for (int d = 0; d < order.recipe.divisions; d++) {
        char *name = string_format("%s%d", order.family->division, d + 1);
        names_add(&firm.divisions, word_of(name));
        free(name);
    }
    if (firm_write(options->out, &firm, make_part, &order, error) && !options->quiet)
        firm_describe(options->out, &firm, output);
    firm_free(&firm);
    return error->status;
}
