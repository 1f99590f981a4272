#include "central/delegation/route.h"

#include "common/base/memory.h"

/* One row's way. Places count from 1, so that 0 is none. */
typedef struct {
    int last_reader;
    int passer, resource; /* the place that had it last, and its number for the row */
    int masked_to;        /* the place up to which `mask` is the total */
    Fixed mask;
} Way;

typedef struct {
    const Central *central;
    Turn *turns;
    Way *ways;
    Seed seed; /* the central unit's own, which hides d_0 */
    int line;  /* the place at which the line starts; those before it are in the tree */
} Router;

static void start_way(Router *router, int place, int row)
{
    Turn *turn = &router->turns[place - 1];
    Way *way = &router->ways[row];
    double start = sparse_at(&router->central->result.delegation.start, row);
    if (seed_is_set(&router->seed)) {
        way->mask = seed_mask(&router->seed, row);
        way->masked_to = place - 1;
        masked_add(&turn->masked, row,
                   fixed_add(fixed_of(ldexp(start, -router->central->mask_shift)), way->mask));
    } else if (start != 0) {
        sparse_add(&turn->remainder, row, start);
    }
}

/* Whoever passes a remainder on adds a mask: in a line everybody between, and else the last to
 * touch it. */
static void catch_up_masks(Router *router, int place, int row)
{
    Way *way = &router->ways[row];
    bool has_line = router->central->settings->route != ROUTE_DIRECT;
    for (int passer = way->masked_to + 1; passer < place; passer++)
        if ((has_line && passer >= router->line) || passer == way->passer)
            way->mask = fixed_add(way->mask, seed_mask(&router->turns[passer - 1].seed, row));
    way->masked_to = place - 1;
}

static void visit(Router *router, int place, int resource, int row)
{
    const int *order = router->central->result.delegation.order;
    Turn *turn = &router->turns[place - 1];
    Way *way = &router->ways[row];
    labels_add(&turn->numbers, resource, row);
    if (way->passer == 0) {
        start_way(router, place, row);
    } else if (router->central->settings->route == ROUTE_DIRECT) {
        labels_add(&turn->sources, resource, order[way->passer - 1] + 1);
        labels_add(&router->turns[way->passer - 1].targets, way->resource, order[place - 1] + 1);
    }
    if (place == way->last_reader && turn->successor != CENTRAL)
        labels_add(&turn->ends, resource, 1);
    if (seed_is_set(&router->seed)) {
        catch_up_masks(router, place, row);
        if (labels_at(&turn->roles, resource) != ROLE_PRICED)
            masked_add(&turn->unmasks, row, way->mask);
    }
    way->passer = place;
    way->resource = resource;
}

static int party_at(const Router *router, int place)
{
    return router->central->result.delegation.order[place - 1] + 1;
}

static void link_line(const Router *router)
{
    for (int place = router->line + 1; place <= router->central->count; place++) {
        router->turns[place - 1].predecessor = party_at(router, place - 1);
        router->turns[place - 2].successor = party_at(router, place);
    }
}

/* The tree holds only those who touch a row that somebody reads. It is laid out as a binary heap,
 * counted from the last of them, so that every child has an earlier place than its parent. */
static void link_tree(const Router *router)
{
    int *places = NULL, count = 0;
    for (int place = router->line - 1; place >= 1; place--)
        if (router->turns[place - 1].numbers.count > 0)
            APPEND(places, count, place);
    for (int node = 0; node < count; node++) {
        int parent = node == 0 ? router->line : places[(node - 1) / 2];
        Turn *above = &router->turns[parent - 1], *turn = &router->turns[places[node] - 1];
        turn->adds = true;
        turn->successor = party_at(router, parent);
        if (above->predecessor == CENTRAL)
            above->predecessor = party_at(router, places[node]);
        else
            above->second_child = party_at(router, places[node]);
    }
    free(places);
}

int *route_order(const Central *central, const Ordering *ordering)
{
    if (central->settings->route != ROUTE_TREE)
        return COPY(ordering->order, central->count);
    int *order = NEW(int, central->count), count = 0;
    for (int reads = 0; reads <= 1; reads++)
        for (int k = 0; k < central->count; k++)
            if ((ordering->places[ordering->order[k]].roles.count > 0) == reads)
                order[count++] = ordering->order[k];
    return order;
}

void route_remainders(const Central *central, Turn *turns)
{
    const int *order = central->result.delegation.order;
    bool masked = central->settings->remainders == REMAINDERS_MASKED;
    Router router = {central, turns, NEW(Way, central->program.row_count),
                     masked ? seed_draw() : (Seed){{0}}, 1};
    while (central->settings->route == ROUTE_TREE && router.line <= central->count &&
           turns[router.line - 1].roles.count == 0)
        router.line++;
    for (int k = 0; k < central->count; k++) {
        FOR_LABELS (e, turns[k].roles)
            router.ways[central->members[order[k]].rows[e->index]].last_reader = k + 1;
        if (masked) {
            turns[k].seed = seed_draw();
            turns[k].shift = central->mask_shift;
        }
    }
    if (central->settings->route != ROUTE_DIRECT)
        link_line(&router);
    for (int k = 0; k < central->count; k++) {
        const Member *member = &central->members[order[k]];
        for (int i = 0; i < member->row_count; i++)
            if (k < router.ways[member->rows[i]].last_reader)
                visit(&router, k + 1, i, member->rows[i]);
    }
    link_tree(&router);
    for (int k = 0; k < central->count; k++) {
        labels_sort(&turns[k].targets);
        sparse_sort(&turns[k].remainder);
        masked_sort(&turns[k].masked);
        masked_sort(&turns[k].unmasks);
    }
    free(router.ways);
}
