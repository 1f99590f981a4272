#include "central/delegation/ordering.h"

#include "common/memory.h"
#include "common/random.h"

/* The exact search runs when so few divisions are left, and its work is about so small. */
enum { MOST_EXACT = 14 };
#define EXACT_WORK 3e7

/* A division has a claim on a binding row that it plans to use, and on any other row that it
 * touches. A row is a division's to close once no other claimant is still to come. */
typedef struct {
    Role role;  /* for one who closes it */
    int claims; /* of the divisions not yet placed */
    int *touchers, toucher_count;
    double drift; /* the error in what remains, in multiples of one division's rounding */
} Row;

typedef struct {
    const Central *central;
    const Plan *plan;
    Row *rows;
    int *need; /* by division: its goals if it came next, or -1 once it is placed */
    bool *queued;
    int *queue, queue_start, queue_end; /* of divisions whose need is out of date */
    Ordering ordering;
    int placed;
    double amplification;
    Random random;
} Search;

static bool is_at(double limit, Sum use, double unit)
{
    return fabs(use.value - limit) <= TOL_BINDING * use.size + TOL_CLOSED * unit;
}

static Role closing_role(Range range, Sum use, double unit, double *supply)
{
    bool at_lower = is_at(range.lower, use, unit) || use.value < range.lower;
    bool at_upper = is_at(range.upper, use, unit) || use.value > range.upper;
    *supply = at_lower || isinf(range.upper) ? range.lower : range.upper;
    if (at_lower || at_upper)
        return ROLE_SETTLED;
    if (isfinite(*supply))
        return isfinite(range.upper) ? ROLE_AT_MOST : ROLE_AT_LEAST;
    *supply = 0;
    return ROLE_PRICED;
}

static bool has_claim(const Search *search, int d, int row)
{
    return search->rows[row].role != ROLE_SETTLED ||
           sparse_at(&search->plan->shares[d].use, row) != 0;
}

static void add_claims(Search *search, int d, int change)
{
    const Member *member = &search->central->members[d];
    for (int i = 0; i < member->row_count; i++)
        if (has_claim(search, d, member->rows[i]))
            search->rows[member->rows[i]].claims += change;
}

static Role role_if_next(const Search *search, int d, int row)
{
    const Row *state = &search->rows[row];
    return state->claims <= 1 && state->claims == has_claim(search, d, row) ? state->role
                                                                            : ROLE_PRICED;
}

/* L_j without the resources in `ignored`. */
static Span project(const Span *moves, const bool *ignored)
{
    Span rest = {.length = moves->length};
    double *step = NEW(double, moves->length);
    for (int r = 0; r < moves->rank; r++) {
        for (int i = 0; i < moves->length; i++)
            step[i] = ignored[i] ? 0 : moves->basis[(size_t)r * (size_t)moves->length + (size_t)i];
        span_add(&rest, step, TOL_RANK);
    }
    free(step);
    return rest;
}

/* What a division would face if it came next. The slack of a row that it closes is one more
 * direction and one more condition, so it counts in both r and m0, and is left out of `open`. */
typedef struct {
    Span open;
    bool *settled; /* by resource */
    int slacks;
} Prospect;

static Prospect prospect_of(const Search *search, int d)
{
    const Member *member = &search->central->members[d];
    const Span *moves = &search->plan->shares[d].moves;
    Prospect prospect = {.settled = NEW(bool, member->row_count)};
    bool *loose = NEW(bool, member->row_count), any_loose = false;
    for (int i = 0; i < member->row_count; i++) {
        Role role = role_if_next(search, d, member->rows[i]);
        bool slack = role == ROLE_AT_MOST || role == ROLE_AT_LEAST;
        prospect.settled[i] = role == ROLE_SETTLED;
        prospect.slacks += slack;
        any_loose |= loose[i] = slack || search->rows[member->rows[i]].role == ROLE_PRICED;
    }
    prospect.open = any_loose ? project(moves, loose) : span_copy(moves);
    free(loose);
    return prospect;
}

static void prospect_free(Prospect *prospect)
{
    span_free(&prospect->open);
    free(prospect->settled);
}

static int need_if_next(const Search *search, int d)
{
    if (search->plan->shares[d].moves.rank == 0)
        return 0;
    Prospect prospect = prospect_of(search, d);
    span_hold(&prospect.open, prospect.settled, NULL);
    int need = prospect.open.rank;
    prospect_free(&prospect);
    return need;
}

/* A division that takes what remains also takes over the rounding in it, and may pass that on
 * enlarged; down a long chain it can grow without bound. So a typical error is followed along.
 * Returns false if it would grow too large here, and then counts on the division's having goals. */
static bool carry_rounding(Search *search, const Member *member, const Prospect *prospect)
{
    int count = member->row_count;
    double *target = NEW(double, 2 * count), *shift = target + count;
    for (int i = 0; i < count; i++)
        target[i] = prospect->settled[i] ? -search->rows[member->rows[i]].drift : 0;
    Span open = span_copy(&prospect->open);
    span_follow(&open, prospect->settled, target, shift);
    span_follow(&open, NULL, target, shift);
    bool stable = true;
    for (int i = 0; i < count; i++)
        stable &= fabs(shift[i]) <= search->amplification;
    for (int i = 0; i < count; i++)
        search->rows[member->rows[i]].drift +=
            (stable ? shift[i] : 0) + random_real(&search->random, -1, 1);
    span_free(&open);
    free(target);
    return stable;
}

static void enqueue(Search *search, int d)
{
    if (search->need[d] < 0 || search->queued[d])
        return;
    search->queued[d] = true;
    APPEND(search->queue, search->queue_end, d);
}

static Place describe_place(Search *search, int d)
{
    const Member *member = &search->central->members[d];
    Prospect prospect = prospect_of(search, d);
    bool stable = carry_rounding(search, member, &prospect), *pivots = NEW(bool, member->row_count);
    Place place = {prospect.slacks + prospect.open.rank, prospect.slacks};
    place.m0 += stable ? span_hold(&prospect.open, prospect.settled, NULL) : 0;
    span_hold(&prospect.open, NULL, pivots);
    for (int i = 0; i < member->row_count; i++) {
        Role role = role_if_next(search, d, member->rows[i]);
        if (role != ROLE_PRICED && (stable || role != ROLE_SETTLED))
            labels_add(&place.roles, i, (int)role);
        if (pivots[i])
            sparse_add(&place.goals, i, sparse_at(&search->plan->shares[d].use, member->rows[i]));
    }
    free(pivots);
    prospect_free(&prospect);
    return place;
}

static void place_next(Search *search, int d)
{
    const Member *member = &search->central->members[d];
    search->ordering.places[d] = describe_place(search, d);
    search->ordering.goals += search->ordering.places[d].goals.count;
    search->ordering.order[search->placed++] = d;
    search->need[d] = -1;
    add_claims(search, d, -1);
    for (int i = 0; i < member->row_count; i++) {
        const Row *row = &search->rows[member->rows[i]];
        if (row->claims <= 1 && has_claim(search, d, member->rows[i]))
            for (int t = 0; t < row->toucher_count; t++)
                enqueue(search, row->touchers[t]);
    }
}

/* Placing a division only ever closes more rows for the others. So placing any that needs no goal,
 * again and again, finds a complete ordering whenever there is one. */
static void place_free_divisions(Search *search)
{
    while (search->queue_start < search->queue_end) {
        int d = search->queue[search->queue_start++];
        search->queued[d] = false;
        if (search->need[d] >= 0 && (search->need[d] = need_if_next(search, d)) == 0)
            place_next(search, d);
    }
}

/* For a set of the last few divisions: the fewest goals, plus one, and who goes first for that. */
typedef struct {
    int goals_and_one, first;
} Best;

static int fewest_goals(Search *search, const int *few, int count, unsigned set, Best *best)
{
    if (set == 0 || best[set].goals_and_one > 0)
        return set == 0 ? 0 : best[set].goals_and_one - 1;
    int need[MOST_EXACT] = {0}, only = -1;
    for (int k = 0; k < count && only < 0; k++)
        if ((set >> k & 1) && (need[k] = need_if_next(search, few[k])) == 0)
            only = k;
    for (int k = 0; k < count; k++) {
        if (!(set >> k & 1) || (only >= 0 && k != only))
            continue;
        add_claims(search, few[k], -1);
        int goals = need[k] + fewest_goals(search, few, count, set & ~(1U << k), best);
        add_claims(search, few[k], 1);
        if (best[set].goals_and_one == 0 || goals + 1 < best[set].goals_and_one)
            best[set] = (Best){goals + 1, k};
    }
    return best[set].goals_and_one - 1;
}

static bool place_rest_exactly(Search *search)
{
    int few[MOST_EXACT], count = 0;
    double work = 0;
    if (search->ordering.count - search->placed > MOST_EXACT)
        return false;
    for (int d = 0; d < search->ordering.count; d++) {
        const Span *moves = &search->plan->shares[d].moves;
        if (search->need[d] < 0)
            continue;
        few[count++] = d;
        work += (double)moves->length * (moves->rank * moves->rank + 20) + 100;
    }
    if (ldexp(work, count) > EXACT_WORK)
        return false;
    unsigned set = (1U << count) - 1;
    Best *best = NEW(Best, set + 1);
    fewest_goals(search, few, count, set, best);
    for (; set != 0; set &= ~(1U << best[set].first))
        place_next(search, few[best[set].first]);
    free(best);
    return true;
}

static int least_needy(const Search *search)
{
    int best = -1;
    for (int d = 0; d < search->ordering.count; d++)
        if (search->need[d] >= 0 && (best < 0 || search->need[d] < search->need[best]))
            best = d;
    return best;
}

static Search search_create(const Central *central, const Plan *plan)
{
    int p = central->count, m = central->program.row_count;
    Search search = {central,      plan,
                     NEW(Row, m),  NEW(int, p),
                     NEW(bool, p), .ordering = {NEW(int, p), NEW(Place, p), p, 0, NEW(double, m)}};
    Total *total = plan_total_use(central, plan);
    for (int i = 0; i < m; i++)
        search.rows[i].role = closing_role(central->program.rows[i], total_sum(total[i]),
                                           plan->unit[i], &search.ordering.supply[i]);
    free(total);
    for (int d = 0; d < p; d++) {
        const Member *member = &central->members[d];
        for (int i = 0; i < member->row_count; i++) {
            Row *row = &search.rows[member->rows[i]];
            APPEND(row->touchers, row->toucher_count, d);
        }
        add_claims(&search, d, 1);
        enqueue(&search, d);
    }
    return search;
}

Ordering ordering_find(const Central *central, const Plan *plan, double amplification)
{
    const int *imposed = central->settings->order;
    Search search = search_create(central, plan);
    search.amplification = amplification;
    for (int k = 0; imposed && k < central->count; k++)
        place_next(&search, imposed[k]);
    for (place_free_divisions(&search); search.placed < central->count;
         place_free_divisions(&search))
        if (!place_rest_exactly(&search))
            place_next(&search, least_needy(&search));
    for (int i = 0; i < central->program.row_count; i++)
        free(search.rows[i].touchers);
    free(search.rows);
    free(search.need);
    free(search.queued);
    free(search.queue);
    return search.ordering;
}

void ordering_free(Ordering *ordering)
{
    for (int d = 0; d < ordering->count; d++) {
        labels_free(&ordering->places[d].roles);
        sparse_free(&ordering->places[d].goals);
    }
    free(ordering->places);
    free(ordering->order);
    free(ordering->supply);
    *ordering = (Ordering){0};
}
