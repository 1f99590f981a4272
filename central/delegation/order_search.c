/* Placing any division that needs no goal, again and again, finds a complete ordering whenever
 * there is one. Where that is stuck, the neediness of the rest is a feedback problem, and hard. So
 * a greedy order is improved: a few divisions at a time are ordered exactly.
 *
 * The lower bound comes from the same exact search. A few divisions need no fewer goals than they
 * would if all others went before them, and that adds up over groups. */
#include "central/delegation/order_search.h"

#include "central/delegation/needs.h"
#include "common/base/memory.h"

#include <assert.h>

/* The exact search doubles with each division. Each part of the search stops after about EFFORT, a
 * few hundredths of a second. */
enum { ALWAYS_EXACT = 12, MOST_EXACT = 14 };
#define EFFORT 6e7

typedef struct {
    Claims *claims;
    Needs needs;
    int count;
    int *order, placed;
    int *need; /* by division: its goals if it came next, or -1 once it is placed */
    bool *queued;
    int *queue, queue_start, queue_end; /* of divisions whose need is out of date */
} OrderSearch;

static void enqueue(OrderSearch *s, int d)
{
    if (s->need[d] < 0 || s->queued[d])
        return;
    s->queued[d] = true;
    APPEND(s->queue, s->queue_end, d);
}

static void place(OrderSearch *s, int d)
{
    const Member *member = &s->claims->central->members[d];
    assert(s->placed < s->count && s->need[d] >= 0); /* nobody is placed twice */
    s->order[s->placed++] = d;
    s->need[d] = -1;
    add_claims(s->claims, d, -1);
    for (int i = 0; i < member->row_count; i++) {
        const Row *row = &s->claims->rows[member->rows[i]];
        if (row->claims <= 1 && has_claim(s->claims, d, member->rows[i]))
            for (int t = 0; t < row->toucher_count; t++)
                enqueue(s, row->touchers[t]);
    }
}

static void place_free_divisions(OrderSearch *s)
{
    while (s->queue_start < s->queue_end) {
        int d = s->queue[s->queue_start++];
        s->queued[d] = false;
        if (s->need[d] >= 0 && (s->need[d] = needs_if_next(&s->needs, d)) == 0)
            place(s, d);
    }
    s->queue_start = s->queue_end = 0;
}

/* For a set of a few divisions: the fewest goals, plus one, and who goes first for that. */
typedef struct {
    int goals_and_one, first;
} Best;

/* A division's need depends only on which of its neighbours are still to come. */
typedef struct {
    Needs *needs;
    const int *few;
    int count;
    unsigned waiting;                /* the set as the claims have it */
    unsigned neighbours[MOST_EXACT]; /* with itself */
    int *need_and_one;               /* [count][sets], or 0 while it is not known */
    Best *best;                      /* [sets] */
} Exact;

static void let_wait(Exact *exact, unsigned set)
{
    for (int k = 0; k < exact->count; k++)
        if ((exact->waiting ^ set) >> k & 1)
            add_claims(exact->needs->claims, exact->few[k], set >> k & 1 ? 1 : -1);
    exact->waiting = set;
}

static int need_among(Exact *exact, int k, unsigned set)
{
    unsigned near = set & exact->neighbours[k];
    int *known = &exact->need_and_one[((size_t)k << exact->count) + near];
    if (*known == 0) {
        let_wait(exact, near | (exact->waiting & ~exact->neighbours[k]));
        *known = 1 + needs_if_next(exact->needs, exact->few[k]);
    }
    return *known - 1;
}

static int fewest_goals(Exact *exact, unsigned set)
{
    Best *best = &exact->best[set];
    if (set == 0 || best->goals_and_one > 0)
        return set == 0 ? 0 : best->goals_and_one - 1;
    int need[MOST_EXACT] = {0}, only = -1;
    for (int k = 0; k < exact->count && only < 0; k++)
        if ((set >> k & 1) && (need[k] = need_among(exact, k, set)) == 0)
            only = k;
    for (int k = 0; k < exact->count; k++) {
        if (!(set >> k & 1) || (only >= 0 && k != only))
            continue;
        int goals = need[k] + fewest_goals(exact, set & ~(1U << k));
        if (best->goals_and_one == 0 || goals + 1 < best->goals_and_one)
            *best = (Best){goals + 1, k};
    }
    return best->goals_and_one - 1;
}

static void find_neighbours(Exact *exact)
{
    const Central *central = exact->needs->claims->central;
    unsigned *touchers = NEW(unsigned, central->program.row_count);
    for (int k = 0; k < exact->count; k++)
        for (int i = 0; i < central->members[exact->few[k]].row_count; i++)
            touchers[central->members[exact->few[k]].rows[i]] |= 1U << k;
    for (int k = 0; k < exact->count; k++) {
        exact->neighbours[k] = 1U << k;
        for (int i = 0; i < central->members[exact->few[k]].row_count; i++)
            exact->neighbours[k] |= touchers[central->members[exact->few[k]].rows[i]];
    }
    free(touchers);
}

/* Puts the few, which are not placed, in their best order, and returns its goals. */
static int order_exactly(Needs *needs, int *few, int count)
{
    unsigned set = (1U << count) - 1;
    int *given = COPY(few, count);
    Exact exact = {.needs = needs,
                   .few = given,
                   .count = count,
                   .waiting = set,
                   .need_and_one = NEW(int, (size_t)count << count),
                   .best = NEW(Best, set + 1)};
    find_neighbours(&exact);
    int goals = fewest_goals(&exact, set);
    let_wait(&exact, set);
    for (int k = 0; set != 0; set &= ~(1U << exact.best[set].first))
        few[k++] = given[exact.best[set].first];
    free(given);
    free(exact.need_and_one);
    free(exact.best);
    return goals;
}

/* How many from the start of the list can be ordered exactly for so much work. */
static int affordable(const Claims *claims, const int *list, int count, double effort)
{
    if (claims->central->count <= ALWAYS_EXACT)
        return count;
    double work = 0;
    for (int k = 0; k < count; k++) {
        const Span *moves = &claims->plan->shares[list[k]].moves;
        work += 100 + 20.0 * moves->length;
        if (k == MOST_EXACT || (k > 0 && ldexp(work, k) > effort))
            return k;
    }
    return count;
}

/* The least needy goes next. */
static void place_greedily(OrderSearch *s, const int *stuck, int count)
{
    while (s->placed < s->count) {
        int best = -1;
        for (int k = 0; k < count; k++) {
            int need = s->need[stuck[k]];
            if (need >= 0 && (best < 0 || need < s->need[best]))
                best = stuck[k];
        }
        place(s, best);
        place_free_divisions(s);
    }
}

enum { BEFORE_THE_REST = false, AFTER_THE_REST = true };

/* Orders each stretch of the list exactly, with those before it placed and those after it not. If
 * `alone`, those after it count as placed too. Returns the goals. The list starts and ends placed.
 */
static int order_stretches(Needs *needs, int *list, int count, int first, bool alone)
{
    Claims *claims = needs->claims;
    int goals = 0, stretches = 1 + count / MOST_EXACT;
    for (int k = 0; !alone && k < count; k++)
        add_claims(claims, list[k], 1);
    for (int at = 0, size = 0; at < count; at += size) {
        size = affordable(claims, list + at, at == 0 && first < count ? first : count - at,
                          EFFORT / stretches);
        for (int k = at; alone && k < at + size; k++)
            add_claims(claims, list[k], 1);
        goals += order_exactly(needs, list + at, size);
        for (int k = at; k < at + size; k++)
            add_claims(claims, list[k], -1);
    }
    return goals;
}

static int bound_goals(Needs *needs, const int *order, int count)
{
    int *list = COPY(order, count),
        bound = order_stretches(needs, list, count, count, AFTER_THE_REST);
    free(list);
    return bound > 0 ? bound : 1; /* it was stuck */
}

/* Improves the greedy order of those who were stuck. Returns the lower bound. */
static int improve(Needs *needs, int *rest, int count)
{
    int goals = order_stretches(needs, rest, count, count, BEFORE_THE_REST);
    int stretches = 1 + count / MOST_EXACT;
    if (affordable(needs->claims, rest, count, EFFORT / stretches) == count)
        return goals;
    int bound = bound_goals(needs, rest, count);
    if (goals == bound)
        return bound;
    order_stretches(needs, rest, count, MOST_EXACT / 2,
                    BEFORE_THE_REST); /* with the borders shifted */
    int other = bound_goals(needs, rest, count);
    return other > bound ? other : bound;
}

int order_search(Claims *claims, int *order, bool thorough)
{
    int p = claims->central->count, *stuck = NULL, count = 0;
    OrderSearch s = {claims, needs_create(claims), p,
                     order,  .need = NEW(int, p),  .queued = NEW(bool, p)};
    for (int d = 0; d < p; d++)
        if (is_silent(claims, d))
            enqueue(&s, d);
    for (int d = 0; d < p; d++)
        enqueue(&s, d);
    place_free_divisions(&s);
    for (int d = 0; d < p; d++)
        if (s.need[d] >= 0)
            APPEND(stuck, count, d);
    int start = s.placed, bound = count > 0;
    place_greedily(&s, stuck, count);
    if (thorough && count > 0)
        bound = improve(&s.needs, order + start, count);
    for (int d = 0; d < p; d++)
        add_claims(claims, d, 1);
    needs_free(&s.needs);
    free(stuck);
    free(s.need);
    free(s.queued);
    free(s.queue);
    return bound;
}
