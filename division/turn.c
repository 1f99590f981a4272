/* A division's turn: wait for what remains, solve (P_k), test for ties, pass on the rest. */
#include "common/memory.h"
#include "common/result.h"
#include "division/state.h"

void turn_clear(Division *division)
{
    relay_close(&division->relay);
    message_free(&division->turn);
    problem_free(division->problem);
    division->problem = NULL;
    division->stage = TURN_NONE;
    division->ending = ENDING_DONE;
}

static void pass_on_when_complete(Division *division)
{
    if (division->stage != TURN_DECIDED || relay_awaits(&division->relay) != CENTRAL)
        return;
    relay_pass_on(&division->relay, &division->use, division->post);
    division->stage = TURN_NONE;
}

static void decide(Division *division, Ending ending)
{
    division->stage = TURN_DECIDED;
    if (ending == ENDING_VOID) {
        division->relay.is_void = true;
        post_send(division->post,
                  &(Message){MESSAGE_REPORT, division->number, CENTRAL, .ending = ENDING_VOID});
    } else {
        bool elastic = ending == ENDING_DONE && division->problem->give > 0;
        division_report(division, division->problem->x, elastic ? ENDING_ELASTIC : ending);
    }
    problem_free(division->problem);
    division->problem = NULL;
    pass_on_when_complete(division);
}

/* Asks for goals on these rows, or, if stranded, on all. In a trial it gives up instead. */
static void ask(Division *division, Sparse rows, bool stranded)
{
    if (division->turn.rule == RULE_TRIAL) {
        sparse_free(&rows);
        decide(division, ENDING_VOID);
        return;
    }
    division->stage = TURN_ASKING;
    division->ending = stranded ? ENDING_STRANDED : ENDING_DONE;
    post_send(division->post, &(Message){MESSAGE_ASK, division->number, CENTRAL, .rows = rows,
                                         .stranded = stranded});
}

/* Nobody after the owner of a slack touches that row, so its use of it need not be unique. */
static void test_for_ties(Division *division)
{
    bool *harmless = NEW(bool, part_resource_count(&division->part));
    FOR_ENTRIES (e, division->turn.roles)
        harmless[e->index] = true;
    Sparse rows = {0};
    LpStatus status = problem_find_ties(division->problem, harmless, division->number, &rows);
    free(harmless);
    if (!division_check(division, status))
        sparse_free(&rows);
    else if (rows.count > 0)
        ask(division, rows, false);
    else
        decide(division, ENDING_DONE);
}

static void solve_with_goals(Division *division, const Sparse *goals, bool test)
{
    FOR_ENTRIES (e, *goals)
        problem_limit(division->problem, e->index, (Range){e->value, e->value});
    if (!division_check(division, problem_solve(division->problem)))
        return;
    bool stranded = division->problem->give > TOL_ELASTIC;
    if (division->turn.rule == RULE_LITERAL)
        decide(division, stranded ? ENDING_STRANDED : ENDING_DONE);
    else if (stranded)
        ask(division, (Sparse){0}, true);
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

static void solve_when_ready(Division *division)
{
    if (division->stage != TURN_WAITING || division->relay.heard < division->relay.needed)
        return;
    if (division->relay.is_void) {
        decide(division, ENDING_VOID);
        return;
    }
    FOR_ENTRIES (e, division->turn.roles)
        problem_limit(division->problem, e->index,
                      limit_for((Role)e->value, relay_remainder(&division->relay, e->index),
                                sparse_at(&division->turn.widths, e->index)));
    solve_with_goals(division, &division->turn.goals, true);
}

/* The proposer whose prices the division follows, solved; NULL after a failure. */
static Proposer *follow_prices(Division *division)
{
    const Message *turn = &division->turn;
    proposer_hear(division->first, &turn->prices, 1);
    if (!division_check(division, proposer_solve(division->first)))
        return NULL;
    if (turn->rule != RULE_LEXICAL)
        return division->first;
    if (!division->second) { /* an informed central unit has broken the ties on its own */
        Sparse none = {0};
        division->second = proposer_break_ties(division->first, 0, division->number, &none);
        sparse_free(&none);
    }
    proposer_hear(division->second, &turn->tie_prices, 1);
    return division_check(division, proposer_solve(division->second)) ? division->second : NULL;
}

/* All that needs no remainder is done at once, while the predecessors are still at work. */
void turn_begin(Division *division, Message *message)
{
    turn_clear(division);
    division->turn = *message;
    *message = (Message){0};
    const Proposer *proposer = follow_prices(division);
    if (!proposer)
        return;
    Range *face = division->turn.rule == RULE_LITERAL
                      ? NULL
                      : proposer_face(proposer, division->turn.allowance);
    division->problem = problem_create(proposer, face);
    free(face);
    division->relay = relay_open(&division->turn);
    division->stage = TURN_WAITING;
    solve_when_ready(division);
}

void turn_hear_remainder(Division *division, const Message *message)
{
    relay_hear(&division->relay, message);
    solve_when_ready(division);
    pass_on_when_complete(division);
}

void turn_hear_goals(Division *division, const Message *message)
{
    if (division->ending != ENDING_STRANDED)
        solve_with_goals(division, &message->goals, false);
    else if (division_meet_use(division, &message->goals))
        decide(division, ENDING_DONE);
}
