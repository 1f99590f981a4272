#include "central/delegation/needs.h"

#include "common/base/memory.h"

#include <cblas.h>

typedef struct {
    Labels resources; /* each with its place in the part */
    Span span;
    Names seen;   /* the patterns of roles so far, */
    Sparse goals; /* and the count for each */
} PartOfMoves;

struct Parts {
    PartOfMoves *items;
    int count;
    bool is_made;
};

Needs needs_create(Claims *claims)
{
    return (Needs){.claims = claims, .parts = NEW(struct Parts, claims->central->count)};
}

static int root_of(int *parent, int i)
{
    while (parent[i] != i)
        i = parent[i] = parent[parent[i]];
    return i;
}

static PartOfMoves make_part(const Span *moves, const Sparse *vectors, int *parent, int root)
{
    PartOfMoves part = {0};
    for (int i = 0; i < moves->length; i++)
        if (root_of(parent, i) == root)
            labels_add(&part.resources, i, part.resources.count);
    int length = part.resources.count, count = 0;
    double *dense = NEW(double, (size_t)length *(size_t)length);
    for (int r = 0; r < moves->rank; r++) {
        if (root_of(parent, vectors[r].entries->index) != root)
            continue;
        double *vector = dense + (size_t)count++ * (size_t)length;
        FOR_ENTRIES (e, vectors[r])
            vector[labels_at(&part.resources, e->index)] = e->value;
        cblas_dscal(length, 1 / cblas_dnrm2(length, vector, 1), vector, 1);
    }
    part.span = span_of(dense, count, length);
    free(dense);
    return part;
}

/* Rows belong to one part if a vector of the echelon form moves them together. */
static void split(const Span *moves, struct Parts *parts)
{
    Sparse *vectors = span_echelon(moves);
    int *parent = NEW(int, moves->length);
    bool *is_done = NEW(bool, moves->length);
    for (int i = 0; i < moves->length; i++)
        parent[i] = i;
    for (int r = 0; r < moves->rank; r++)
        FOR_ENTRIES (e, vectors[r])
            parent[root_of(parent, e->index)] = root_of(parent, vectors[r].entries->index);
    for (int r = 0; r < moves->rank; r++) {
        int root = root_of(parent, vectors[r].entries->index);
        if (!is_done[root])
            APPEND(parts->items, parts->count, make_part(moves, vectors, parent, root));
        is_done[root] = true;
    }
    for (int r = 0; r < moves->rank; r++)
        sparse_free(&vectors[r]);
    free(vectors);
    free(parent);
    free(is_done);
    parts->is_made = true;
}

enum { LOOSE = 'l', SETTLED = 's', OPEN = 'o' };

static int count_goals(const Span *span, const char *pattern)
{
    bool *loose = NEW(bool, span->length), *settled = NEW(bool, span->length);
    for (int i = 0; i < span->length; i++) {
        loose[i] = pattern[i] == LOOSE;
        settled[i] = pattern[i] == SETTLED;
    }
    Span open = span_without(span, loose);
    int goals = open.rank - span_rank_on(&open, settled);
    span_free(&open);
    free(loose);
    free(settled);
    return goals;
}

static int need_of_part(const Claims *claims, int d, PartOfMoves *part, char *pattern)
{
    const int *rows = claims->central->members[d].rows;
    FOR_LABELS (e, part->resources) {
        Role role = role_if_next(claims, d, rows[e->index]);
        pattern[e->value] = role == ROLE_SETTLED ? SETTLED : OPEN;
        if (role_is_loose(claims, role, rows[e->index]))
            pattern[e->value] = LOOSE;
    }
    Word key = {pattern, part->resources.count};
    int known = names_find(&part->seen, key);
    if (known < 0) {
        known = names_add(&part->seen, key);
        sparse_add(&part->goals, known, count_goals(&part->span, pattern));
    }
    return (int)part->goals.entries[known].value;
}

int needs_if_next(Needs *needs, int d)
{
    const Span *moves = &needs->claims->plan->shares[d].moves;
    struct Parts *parts = &needs->parts[d];
    if (moves->rank == 0)
        return 0;
    if (!parts->is_made)
        split(moves, parts);
    char *pattern = NEW(char, moves->length + 1);
    int goals = 0;
    for (int k = 0; k < parts->count; k++)
        goals += need_of_part(needs->claims, d, &parts->items[k], pattern);
    free(pattern);
    return goals;
}

void needs_free(Needs *needs)
{
    for (struct Parts *parts = needs->parts; parts < needs->parts + needs->claims->central->count;
         parts++) {
        for (int k = 0; k < parts->count; k++) {
            labels_free(&parts->items[k].resources);
            span_free(&parts->items[k].span);
            names_free(&parts->items[k].seen);
            sparse_free(&parts->items[k].goals);
        }
        free(parts->items);
    }
    free(needs->parts);
}
