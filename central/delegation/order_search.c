/* Placing any division that needs no goal, again and again, finds a complete ordering whenever
 * there is one. Where that is stuck, the neediness of the rest is a feedback problem, and hard. So
 * a greedy order is improved: a few divisions at a time are ordered exactly.
 *
 * The lower bound comes from the same exact search. A few divisions need no fewer goals than they
 * would if all others went before them, and that adds up over groups. */
#include "central/delegation/order_search.h"

#include "common/base/memory.h"

#include <assert.h>

/* The exact search doubles with each division. Each part of the search stops after about EFFORT, a
 * few hundredths of a second. */
enum { MOST_EXACT = 14 };
#define EFFORT 6e7

typedef struct {
    Claims *claims;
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
        if (s->need[d] >= 0 && (s->need[d] = need_if_next(s->claims, d)) == 0)
            place(s, d);
    }
    s->queue_start = s->queue_end = 0;
}

/* For a set of a few divisions: the fewest goals, plus one, and who goes first for that. */
typedef struct {
    int goals_and_one, first;
} Best;

static int fewest_goals(Claims *claims, const int *few, int count, unsigned set, Best *best)
{
    if (set == 0 || best[set].goals_and_one > 0)
        return set == 0 ? 0 : best[set].goals_and_one - 1;
    int need[MOST_EXACT] = {0}, only = -1;
    for (int k = 0; k < count && only < 0; k++)
        if ((set >> k & 1) && (need[k] = need_if_next(claims, few[k])) == 0)
            only = k;
    for (int k = 0; k < count; k++) {
        if (!(set >> k & 1) || (only >= 0 && k != only))
            continue;
        add_claims(claims, few[k], -1);
        int goals = need[k] + fewest_goals(claims, few, count, set & ~(1U << k), best);
        add_claims(claims, few[k], 1);
        if (best[set].goals_and_one == 0 || goals + 1 < best[set].goals_and_one)
            best[set] = (Best){goals + 1, k};
    }
    return best[set].goals_and_one - 1;
}

/* Puts the few, which are not placed, in their best order, and returns its goals. */
static int order_exactly(Claims *claims, int *few, int count)
{
    unsigned set = (1U << count) - 1;
    Best *best = NEW(Best, set + 1);
    int goals = fewest_goals(claims, few, count, set, best), *given = COPY(few, count);
    for (int k = 0; set != 0; set &= ~(1U << best[set].first))
        few[k++] = given[best[set].first];
    free(given);
    free(best);
    return goals;
}

/* How many from the start of the list can be ordered exactly for so much work. */
static int affordable(const Claims *claims, const int *list, int count, double effort)
{
    double work = 0;
    for (int k = 0; k < count; k++) {
        const Span *moves = &claims->plan->shares[list[k]].moves;
        work += 100 + moves->length * (20.0 + moves->rank * moves->rank);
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
static int order_stretches(Claims *claims, int *list, int count, int first, bool alone)
{
    int goals = 0, stretches = 1 + count / MOST_EXACT;
    for (int k = 0; !alone && k < count; k++)
        add_claims(claims, list[k], 1);
    for (int at = 0, size = 0; at < count; at += size) {
        size = affordable(claims, list + at, at == 0 && first < count ? first : count - at,
                          EFFORT / stretches);
        for (int k = at; alone && k < at + size; k++)
            add_claims(claims, list[k], 1);
        goals += order_exactly(claims, list + at, size);
        for (int k = at; k < at + size; k++)
            add_claims(claims, list[k], -1);
    }
    return goals;
}

static int bound_goals(Claims *claims, const int *order, int count)
{
    int *list = COPY(order, count),
        bound = order_stretches(claims, list, count, count, AFTER_THE_REST);
    free(list);
    return bound > 0 ? bound : 1; /* it was stuck */
}

/* Improves the greedy order of those who were stuck. Returns the lower bound. */
static int improve(Claims *claims, int *rest, int count)
{
    int goals = order_stretches(claims, rest, count, count, BEFORE_THE_REST);
    int stretches = 1 + count / MOST_EXACT;
    if (affordable(claims, rest, count, EFFORT / stretches) == count)
        return goals;
    int bound = bound_goals(claims, rest, count);
    if (goals == bound)
        return bound;
    order_stretches(claims, rest, count, MOST_EXACT / 2,
                    BEFORE_THE_REST); /* with the borders shifted */
    int other = bound_goals(claims, rest, count);
    return other > bound ? other : bound;
}

int order_search(Claims *claims, int *order, bool thorough)
{
    int p = claims->central->count, *stuck = NULL, count = 0;
    OrderSearch s = {claims, p, order, .need = NEW(int, p), .queued = NEW(bool, p)};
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
        bound = improve(claims, order + start, count);
    for (int d = 0; d < p; d++)
        add_claims(claims, d, 1);
    free(stuck);
    free(s.need);
    free(s.queued);
    free(s.queue);
    return bound;
}
