/* Hierarchical decomposition on real models: which delegation to try, given the ties, and what to
 * fall back on when rounding spoils one. */
#include "central/check.h"
#include "central/delegation/delegation.h"
#include "common/base/memory.h"

typedef struct {
    Central *central;
    const Planner *planner;
    void *self;
    Plan *plan;
    Ordering ordering; /* of that plan, once it is needed */
    Endings endings;
    bool passed; /* the last delegation passed the check */
} Hierarchy;

static const Ordering *first_ordering(Hierarchy *h)
{
    if (!h->ordering.order)
        h->ordering = ordering_find(h->central, h->plan, MOST_AMPLIFICATION);
    return &h->ordering;
}

static bool attempt(Hierarchy *h, const Plan *chosen, const Ordering *ordering, Rule rule)
{
    if (!delegate_in_turns(h->central, &(Mandate){h->plan, chosen, ordering, rule}, &h->endings))
        return false;
    h->passed = h->endings.count[ENDING_VOID] == 0 && check_reports(h->central, h->plan);
    return true;
}

/* The first plan is optimal already, so the run can go on if the divisions still can. */
static bool forgive_tie_break(Central *central)
{
    bool limited = central->result.status == STATUS_LIMIT;
    if (!retract(central))
        return false;
    note_fallback(central, limited ? "a limit cut tie-breaking short, so ties got goals"
                                   : "rounding spoilt tie-breaking, so ties got goals");
    return true;
}

static bool attempt_with_tie_prices(Hierarchy *h)
{
    Plan second = plan_create(h->central);
    Ordering ordering = {0};
    bool ok = true;
    if (!h->planner->break_ties(h->self, h->plan, &second)) {
        ok = forgive_tie_break(h->central);
    } else if ((ok = h->planner->find_moves(h->self, &second, WITH_TIES))) {
        ordering = ordering_find(h->central, &second, MOST_AMPLIFICATION);
        ok = attempt(h, &second, &ordering, RULE_LEXICAL);
        if (ok && !h->passed)
            note_fallback(h->central, "rounding spoilt the tie-breaking prices, so ties got goals");
    }
    ordering_free(&ordering);
    plan_free(&second);
    return ok;
}

/* Tie-breaking costs rounds, so it is skipped when ties add no goal. The central unit may see that
 * they do. If it sees none, a trial shows whether the divisions know of more. A mix of sums is no
 * corner of (M), so under seal any goal may be one that ties add. */
static bool settle_ties_by_prices(Hierarchy *h)
{
    int untied_goals = 0;
    if (!is_sealed(h->central)) {
        if (!h->planner->find_moves(h->self, h->plan, WITHOUT_TIES))
            return false;
        untied_goals = ordering_greedy_goals(h->central, h->plan);
    }
    if (!h->planner->find_moves(h->self, h->plan, WITH_TIES))
        return false;
    bool ok = ordering_greedy_goals(h->central, h->plan) > untied_goals ||
              attempt(h, h->plan, first_ordering(h), RULE_TRIAL);
    return ok && (h->passed || attempt_with_tie_prices(h));
}

static void note_endings(const Hierarchy *h)
{
    int elastic = h->endings.count[ENDING_ELASTIC], stranded = h->endings.count[ENDING_STRANDED];
    Buffer text = {0};
    if (elastic > 0)
        buffer_printf(&text, "rows gave way to rounding in %d division%s", elastic,
                      plural(elastic));
    if (stranded > 0)
        buffer_printf(&text, "%s%d division%s had no plan within what remained%s",
                      elastic > 0 ? "; " : "", stranded, plural(stranded),
                      h->central->settings->ties == TIES_IGNORE ? "" : ", and got full goals");
    if (text.size > 0)
        note_recovery(h->central, text.data);
    buffer_free(&text);
}

static bool attempt_with_shorter_chains(Hierarchy *h)
{
    Ordering cautious = ordering_find(h->central, h->plan, SAFE_AMPLIFICATION);
    bool ok = true;
    if (cautious.goals > first_ordering(h)->goals) {
        note_fallback(h->central, "rounding grew along the turns, so more goals cut the chain");
        ok = attempt(h, h->plan, &cautious, RULE_ASK);
    }
    ordering_free(&cautious);
    return ok;
}

static bool attempt_with_goals(Hierarchy *h)
{
    return attempt(h, h->plan, first_ordering(h), RULE_ASK);
}

static bool attempt_with_full_goals(Hierarchy *h)
{
    note_fallback(h->central, "rounding spoilt the turns, so every division got full goals");
    if (!delegate_at_once(h->central, h->plan, METHOD_GOALS, &h->endings))
        return false;
    h->passed = check_reports(h->central, h->plan);
    return true;
}

/* A plan of points does not show which of its directions are ties, and finding them is dear. So its
 * ties are always broken, and its own moves are sought only if that fails. Each remedy dictates
 * more than the one before it. */
static bool run(Hierarchy *h)
{
    static bool (*const remedies[])(Hierarchy *) = {attempt_with_goals, attempt_with_shorter_chains,
                                                    attempt_with_full_goals};
    Ties ties = h->central->settings->ties;
    bool ok = true;
    if (ties == TIES_PRICES)
        ok = h->plan->of_points ? attempt_with_tie_prices(h) : settle_ties_by_prices(h);
    bool has_moves = ties == TIES_PRICES && !h->plan->of_points;
    if (ok && !h->passed && !has_moves)
        ok = h->planner->find_moves(h->self, h->plan, WITH_TIES);
    if (ties == TIES_IGNORE)
        return ok && attempt(h, h->plan, first_ordering(h), RULE_LITERAL);
    for (int r = 0; ok && !h->passed && r < LENGTH(remedies); r++)
        ok = remedies[r](h);
    return ok;
}

bool delegate_hierarchically(Central *central, const Planner *planner, void *self, Plan *plan,
                             bool *passed)
{
    Hierarchy h = {central, planner, self, plan};
    bool ok = run(&h);
    if (ok)
        note_endings(&h);
    *passed = h.passed;
    ordering_free(&h.ordering);
    return ok;
}
