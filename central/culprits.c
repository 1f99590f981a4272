#include "central/culprits.h"

#include "common/base/memory.h"

#include <ctype.h>

enum { SHORTEST_SERIES = 4 };

/* The name up to its first bracket, with # for each number. */
static int find_series(Names *series, const char *name)
{
    Buffer stem = {0};
    for (const char *c = name; *c && (c == name || !strchr("[(", *c)); c++) {
        if (!isdigit((unsigned char)*c))
            buffer_add(&stem, c, 1);
        else if (!isdigit((unsigned char)c[1]))
            buffer_puts(&stem, "#");
    }
    int found = names_find(series, word_of(buffer_text(&stem)));
    if (found < 0)
        found = names_add(series, word_of(buffer_text(&stem)));
    buffer_free(&stem);
    return found;
}

typedef struct {
    int row, series;
    double weight; /* in the proof's sum of limits */
} Culprit;

static int by_falling_weight(const void *a, const void *b)
{
    const Culprit *left = a, *right = b;
    if (left->weight != right->weight)
        return left->weight < right->weight ? 1 : -1;
    return left->row - right->row;
}

void culprits_list(const Model *firm, const Sparse *weights, int most, Buffer *out)
{
    Names series = {0}, items = {0};
    Culprit *culprits = NEW(Culprit, weights->count);
    int *members = NEW(int, weights->count);
    for (int k = 0; k < weights->count; k++) {
        Entry e = weights->entries[k];
        culprits[k] = (Culprit){.row = e.index,
                                .series = find_series(&series, names_get(&firm->rows, e.index)),
                                .weight = fabs(e.value) * range_size(firm->program.rows[e.index])};
        members[culprits[k].series]++;
    }
    qsort(culprits, (size_t)weights->count, sizeof *culprits, by_falling_weight);
    for (const Culprit *c = culprits; c < culprits + weights->count; c++) {
        int *count = &members[c->series];
        const char *name = names_get(&firm->rows, c->row);
        if (*count >= SHORTEST_SERIES) {
            char *item = string_format("%s (with %d more of its series)", name, *count - 1);
            names_add(&items, word_of(item));
            free(item);
            *count = 0;
        } else if (*count > 0) {
            names_add(&items, word_of(name));
        }
    }
    names_list(&items, most, out);
    names_free(&items);
    names_free(&series);
    free(culprits);
    free(members);
}
