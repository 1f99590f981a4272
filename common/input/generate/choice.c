/* Choosing a family's firm. */
#include "common/base/memory.h"
#include "common/base/suggest.h"
#include "common/input/generate/families.h"

#define MOST_ACTIVITIES 2e7

bool recipe_check(const Recipe *recipe, Error *error)
{
    return (double)recipe->divisions * recipe->size <= MOST_ACTIVITIES ||
           fail(error, STATUS_INPUT, "--divisions times --size may be at most %.0f",
                MOST_ACTIVITIES);
}

const Family *family_find(const char *name, Error *error)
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
    error_set(error, STATUS_INPUT,
              "the families are supply, flow, pool, periods, trade and sectors, not %.200s%s", name,
              buffer_text(&suggestion));
    buffer_free(&suggestion);
    return NULL;
}

Firm family_firm(const Family *family, const Recipe *recipe)
{
    Firm firm = family->make_firm(recipe);
    for (int d = 0; d < recipe->divisions; d++) {
        char *name = string_format("%s%d", family->division, d + 1),
             *file = string_format("%s/model.lp", name);
        names_add(&firm.divisions, word_of(name));
        names_add(&firm.files, word_of(file));
        free(name);
        free(file);
    }
    return firm;
}
