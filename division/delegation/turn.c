#include "division/delegation/turn.h"

#include "common/base/memory.h"
#include "common/model/result.h"
#include "common/model/second_costs.h"
#include "common/simplex/engine.h"
#include "common/simplex/face.h"
#include "division/reply.h"

void turn_clear(Division *division)
{
    relay_close(&division->relay);
    message_free(&division->orders);
    problem_free(division->problem);
    division->problem = NULL;
    division->stage = TURN_NONE;
    division->ending = ENDING_DONE;
}

static void pass_on_when_complete(Division *division)
{
    if (division->stage != TURN_DECIDED || relay_awaits(&division->relay) != CENTRAL)
        return;
    relay_pass_on(&division->relay, &division->use, division->desk.post);
    division->stage = TURN_NONE;
}

static void decide(Division *division, Ending ending)
{
    division->stage = TURN_DECIDED;
    if (ending == ENDING_VOID || ending == ENDING_NO_PLAN) {
        division->relay.is_void = ending == ENDING_VOID;
        sparse_free(&division->use);
        reply(division, (Message){MESSAGE_REPORT, .report.ending = (int)ending});
    } else {
        bool elastic = ending == ENDING_DONE && division->problem->give > 0;
        reply_report_solved(division, elastic ? ENDING_ELASTIC : ending);
    }
    problem_free(division->problem);
    division->problem = NULL;
    pass_on_when_complete(division);
}

/* A failure of the solver voids the turn, since the central unit has other ways to delegate. It has
 * none under the paper's literal rule. */
static bool voids_turn(const Division *division, LpStatus status)
{
    return status != LP_OPTIMAL && status != LP_TIMEOUT &&
           division->orders.turn.rule != RULE_LITERAL;
}

enum { FOR_TIES = false, AS_STRANDED = true };

/* Asks for goals on these rows, or, if stranded, on all. In a trial it gives up instead. */
static void ask(Division *division, Labels rows, bool stranded)
{
    if (division->orders.turn.rule == RULE_TRIAL) {
        labels_free(&rows);
        decide(division, ENDING_VOID);
        return;
    }
    division->stage = TURN_ASKING;
    division->ending = stranded ? ENDING_STRANDED : ENDING_DONE;
    reply(division, (Message){MESSAGE_ASK, .ask = {rows, stranded}});
}

/* Nobody after the owner of a slack touches that row, so its use of it need not be unique. */
static void test_for_ties(Division *division)
{
    bool *harmless = NEW(bool, part_resource_count(division->part));
    FOR_LABELS (e, division->orders.turn.roles)
        harmless[e->index] = true;
    Labels rows = {0};
    long long before = engine_pivots();
    LpStatus status = problem_find_ties(division->problem, harmless, division->number, &rows);
    division->pivots.tie_test += engine_pivots() - before;
    free(harmless);
    if (!solver_succeeded(division, status))
        labels_free(&rows);
    else if (rows.count > 0)
        ask(division, rows, FOR_TIES);
    else
        decide(division, ENDING_DONE);
}

enum { WITHOUT_TIE_TEST = false, WITH_TIE_TEST = true };

static void solve_with_goals(Division *division, const Sparse *goals, bool test)
{
    FOR_ENTRIES (e, *goals)
        problem_limit(division->problem, e->index, (Range){e->value, e->value});
    LpStatus status = problem_solve(division->problem);
    if (voids_turn(division, status)) {
        decide(division, ENDING_VOID);
        return;
    }
    if (!solver_succeeded(division, status))
        return;
    bool stranded = division->problem->give > TOL_ELASTIC;
    if (division->orders.turn.rule == RULE_LITERAL)
        decide(division, stranded ? ENDING_STRANDED : ENDING_DONE);
    else if (stranded)
        ask(division, (Labels){0}, AS_STRANDED);
    else if (test)
        test_for_ties(division);
    else
        decide(division, ENDING_DONE);
}

static Range limit_for(Role role, double remainder, double width)
{
    if (role == ROLE_SETTLED)
        return (Range){remainder, remainder};
    if (role == ROLE_AT_MOST)
        return (Range){width > 0 ? remainder - width : -INFINITY, remainder};
    return role == ROLE_AT_LEAST ? (Range){remainder, INFINITY} : RANGE_FREE;
}

static void limit_by_roles(Division *division)
{
    FOR_LABELS (e, division->orders.turn.roles)
        problem_limit(division->problem, e->index,
                      limit_for((Role)e->value, relay_remainder(&division->relay, e->index),
                                sparse_at(&division->orders.turn.widths, e->index)));
}

static bool solve_as_before(Division *division)
{
    limit_by_roles(division);
    FOR_ENTRIES (e, division->orders.turn.goals)
        problem_limit(division->problem, e->index, (Range){e->value, e->value});
    return solver_succeeded(division, problem_solve(division->problem));
}

/* It stays on its optimal face if it can, leaves it if it must, and else comes as near as it can.
 */
static void act_on_standing_turn(Division *division)
{
    if (!division->problem) {
        decide(division, ENDING_NO_PLAN);
        return;
    }
    if (!solve_as_before(division))
        return;
    if (division->problem->give > TOL_FEASIBLE) {
        problem_free(division->problem);
        division->problem = problem_create(division->first, INFINITY);
        if (!solve_as_before(division))
            return;
    }
    decide(division, ENDING_DONE);
}

static void solve_when_ready(Division *division)
{
    if (division->stage != TURN_WAITING || division->relay.heard < division->relay.needed)
        return;
    if (division->life.repeating) {
        act_on_standing_turn(division);
    } else if (division->relay.is_void) {
        decide(division, ENDING_VOID);
    } else {
        limit_by_roles(division);
        solve_with_goals(division, &division->orders.turn.goals, WITH_TIE_TEST);
    }
}

void turn_break_ties(Division *division, double allowance, Sparse *tied)
{
    if (!division->second_costs)
        division->second_costs = second_costs_draw(division->part, division->number);
    division->second =
        proposer_break_ties(division->first, allowance, division->second_costs, tied);
}

/* The proposer whose prices the division follows. */
static const Proposer *followed(const Division *division)
{
    return division->orders.turn.rule == RULE_LEXICAL ? division->second : division->first;
}

static LpStatus follow_prices(Division *division)
{
    const Turn *turn = &division->orders.turn;
    lp_limit_work(division->first->lp, INFINITY);
    proposer_hear(division->first, &turn->prices, 1);
    if (turn->rule == RULE_LITERAL)
        return proposer_solve_to_corner(division->first);
    LpStatus status = proposer_solve(division->first);
    if (status != LP_OPTIMAL || turn->rule != RULE_LEXICAL)
        return status;
    if (!division->second) { /* the data are new, or an informed central unit has broken the ties */
        Sparse none = {0};
        turn_break_ties(division, 0, &none);
        sparse_free(&none);
    }
    proposer_hear(division->second, &turn->tie_prices, 1);
    return proposer_solve(division->second);
}

/* All that needs no remainder is done at once, while the predecessors are still at work. */
void turn_begin(Division *division, Message *message)
{
    turn_clear(division);
    division->orders = *message;
    *message = (Message){0};
    LpStatus status = follow_prices(division);
    bool is_void = voids_turn(division, status);
    if (!is_void && !solver_succeeded(division, status))
        return;
    const Turn *turn = &division->orders.turn;
    double allowance = turn->rule == RULE_LITERAL ? INFINITY : turn->allowance;
    division->problem = is_void ? NULL : problem_create(followed(division), allowance);
    division->relay = relay_open(&division->orders.turn, division->number);
    division->relay.is_void = is_void;
    division->stage = TURN_WAITING;
    solve_when_ready(division);
}

void turn_hear_remainder(Division *division, const Remainder *remainder)
{
    relay_hear(&division->relay, remainder);
    solve_when_ready(division);
    pass_on_when_complete(division);
}

bool turn_meet_use(Division *division, const Sparse *use)
{
    if (!solver_succeeded(division, proposer_solve(division->first)))
        return false;
    problem_free(division->problem);
    division->problem = problem_create(division->first, INFINITY);
    for (int i = 0; i < part_resource_count(division->part); i++)
        problem_limit(division->problem, i, (Range){sparse_at(use, i), sparse_at(use, i)});
    return solver_succeeded(division, problem_solve(division->problem));
}

void turn_hear_goals(Division *division, const Sparse *goals)
{
    Sparse all =
        sparse_merge(&division->orders.turn.goals, goals); /* they stand in later periods */
    sparse_free(&division->orders.turn.goals);
    division->orders.turn.goals = all;
    if (division->ending != ENDING_STRANDED)
        solve_with_goals(division, goals, WITHOUT_TIE_TEST);
    else if (turn_meet_use(division, goals))
        decide(division, ENDING_DONE);
}

void turn_forget_face(Division *division)
{
    if (division->second && division->orders.type == MESSAGE_TURN) {
        sparse_free(&division->orders.turn.tie_prices);
        division->orders.turn.tie_prices =
            sparse_from_dense(division->second->v, part_resource_count(division->part));
    }
    proposer_free(division->second);
    division->second = NULL;
}

/* Where a ray pays at the standing prices, there is no optimal face. */
void turn_repeat(Division *division, NextPeriod *next, bool has_plan)
{
    Turn *turn = &division->orders.turn;
    relay_close(&division->relay);
    if (next->afresh)
        turn_restart(turn, next);
    bool has_face =
        turn->rule != RULE_LITERAL && (division->first->solved || !division->life.changed);
    bool follows = has_plan && has_face;
    if (follows && !solver_succeeded(division, follow_prices(division)))
        return;
    const Proposer *proposer = follows ? followed(division) : division->first;
    problem_free(division->problem);
    division->problem =
        has_plan ? problem_create(proposer, has_face ? turn->allowance : INFINITY) : NULL;
    division->relay = relay_open(turn, division->number);
    division->stage = TURN_WAITING;
    solve_when_ready(division);
}
