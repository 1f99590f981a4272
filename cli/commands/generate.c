/* hierplan generate */
#include "cli/commands/commands.h"
#include "common/input/firm/firm.h"
#include "common/input/generate/families.h"

typedef struct {
    const Family *family;
    Recipe recipe;
} Order;

static Part make_part(void *context, int division)
{
    const Order *order = context;
    return order->family->make_part(&order->recipe, division);
}

Status command_generate(const Options *options, Buffer *output, Error *error)
{
    Options all = options_completed(options);
    Order order = {.family = family_find(options->subject, error),
                   .recipe = {.divisions = all.divisions, .size = all.size, .seed = all.seed}};
    if (!options->output.out)
        error_set(error, STATUS_INPUT, "generate needs --out FIRM, the folder to make");
    recipe_check(&order.recipe, error);
    if (!order.family || error->status != STATUS_OK)
        return error->status;
    Firm firm = family_firm(order.family, &order.recipe);
    if (firm_write(options->output.out, &firm, make_part, &order, error) && !options->output.quiet)
        firm_describe(options->output.out, &firm, output);
    firm_free(&firm);
    return error->status;
}
