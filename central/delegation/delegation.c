#include "central/delegation/delegation.h"

#include "central/delegation/route.h"
#include "common/base/memory.h"

/* Clears what an earlier delegation left, and notes the plan that this one follows. */
static void begin(Central *central, const Plan *first, const Plan *chosen)
{
    Result *result = &central->result;
    result->delegation.withdrawn += result_dictated(result);
    for (int d = 0; d < central->count; d++) {
        DivisionResult *division = &result->divisions[d];
        sparse_free(&division->goals);
        sparse_free(&division->use);
        for (int i = 0; i < division->touches.count; i++)
            division->touches.items[i].value = ROLE_PRICED;
        *division =
            (DivisionResult){.remembered = division->remembered, .touches = division->touches};
    }
    free(result->prices);
    free(result->own);
    free(result->delegation.order);
    sparse_free(&result->delegation.start);
    result->prices = COPY(first->v, central->program.row_count);
    result->own = COPY(chosen->own, central->program.column_count);
    result->delegation.order = NULL;
    result->delegation.tie_prices = result->delegation.fewest_goals = 0;
}

/* The planned use of each resource in `rows`, or of all if that is NULL, zeros included. */
static Sparse planned_use(const Member *member, const Share *share, const Labels *rows)
{
    Sparse use = {0};
    for (int i = 0; i < member->row_count; i++)
        if (!rows || labels_at(rows, i) != 0)
            sparse_add(&use, i, sparse_at(&share->use, member->rows[i]));
    return use;
}

static void note_goals(Central *central, int d, const Sparse *goals)
{
    Sparse *noted = &central->result.divisions[d].goals;
    FOR_ENTRIES (e, *goals)
        sparse_add(noted, central->members[d].rows[e->index], e->value);
    sparse_sort(noted);
}

/* Under seal a goal has no number: "keep your planned use of this row". The division knows it. */
static void word_goals(const Central *central, const Sparse *goals, Sparse *numbers, Labels *keeps)
{
    if (!is_sealed(central)) {
        *numbers = sparse_copy(goals);
        return;
    }
    FOR_ENTRIES (e, *goals)
        labels_add(keeps, e->index, 1);
}

static void note_place(Central *central, int d, const Place *place)
{
    DivisionResult *division = &central->result.divisions[d];
    const Member *member = &central->members[d];
    for (int i = 0; i < member->row_count; i++)
        division->touches.items[i] = (Label){member->rows[i], labels_at(&place->roles, i)};
    labels_sort(&division->touches);
    division->r = place->r;
    division->m0 = place->m0;
    note_goals(central, d, &place->goals);
}

static Sparse widths_of(const Central *central, const Member *member, const Labels *roles)
{
    Sparse widths = {0};
    FOR_LABELS (e, *roles) {
        Range range = central->program.rows[member->rows[e->index]];
        if (e->value == ROLE_AT_MOST && isfinite(range.upper - range.lower))
            sparse_add(&widths, e->index, range.upper - range.lower);
    }
    return widths;
}

static Turn describe_turn(Central *central, const Mandate *mandate, int k)
{
    int d = central->result.delegation.order[k];
    Member *member = &central->members[d];
    const Place *place = &mandate->ordering->places[d];
    Turn turn = {.rule = (int)mandate->rule,
                 .place = k + 1,
                 .roles = labels_copy(&place->roles),
                 .prices = member_news(member, STAGE_FIRST, mandate->first->v),
                 .allowance = mandate->chosen->allowance};
    if (mandate->rule == RULE_LEXICAL)
        turn.tie_prices = member_news(member, STAGE_TIES, mandate->chosen->v);
    word_goals(central, &place->goals, &turn.goals, &turn.keeps);
    turn.widths = widths_of(central, member, &place->roles);
    return turn;
}

static Sparse first_remainder(const Central *central, const Mandate *mandate)
{
    Sparse start = {0};
    Total *own = plan_own_use(central, mandate->chosen);
    for (int i = 0; i < central->program.row_count; i++) {
        total_add(&own[i], -1, mandate->ordering->supply[i]);
        if (total_clean(own[i]) != 0)
            sparse_add(&start, i, -total_clean(own[i]));
    }
    free(own);
    return start;
}

/* A division that still has a choice, or has none left, gets goals from the plan. */
static void answer_request(Central *central, int d, const Share *share, const Ask *request)
{
    DivisionResult *division = &central->result.divisions[d];
    Sparse goals =
        planned_use(&central->members[d], share, request->stranded ? NULL : &request->rows);
    if (request->stranded)
        sparse_free(&division->goals);
    note_goals(central, d, &goals);
    division->tie_goals = division->goals.count - (division->r - division->m0);
    Message answer = {MESSAGE_GOALS};
    word_goals(central, &goals, &answer.goals.goals, &answer.goals.keeps);
    sparse_free(&goals);
    tell(central, d, answer);
}

/* A division asks once for ties, and once more if it is stranded. */
static bool attend_turn(Reports *reports, int d, const Share *share)
{
    enum { MOST_REQUESTS = 2 };
    Central *central = reports->central;
    Message message = {0};
    bool stranded = false;
    for (int asked = 0;; asked++) {
        uint64_t request = asked < MOST_REQUESTS ? ONLY(MESSAGE_ASK) : 0;
        if (!hear(central, d, request | ONLY(reports_type(central)), &message))
            return false;
        if (message.type != MESSAGE_ASK)
            break;
        stranded |= message.ask.stranded != 0;
        answer_request(central, d, share, &message.ask);
        message_free(&message);
    }
    if (stranded && is_sealed(central))
        reports->endings->count[ENDING_STRANDED]++;
    else if (stranded)
        message.report.ending = ENDING_STRANDED;
    return reports_take(reports, d, &message);
}

/* The shift under which every planned amount fits a mask, with room for sums and shocks. */
static int mask_shift(const Central *central, const Plan *plan)
{
    enum { ROOM = 20 };
    double largest = 1;
    FOR_ENTRIES (e, central->result.delegation.start)
        largest = larger(largest, fabs(e->value));
    for (int pool = 0; pool < pool_count(central); pool++)
        FOR_ENTRIES (e, plan_share(central, plan, pool)->use)
            largest = larger(largest, fabs(e->value));
    return (int)larger(ilogb(largest) + ROOM - FIXED_WHOLE_BITS, 0);
}

bool delegate_in_turns(Central *central, const Mandate *mandate, Endings *endings)
{
    begin(central, mandate->first, mandate->chosen);
    central->result.delegation.order = route_order(central, mandate->ordering);
    const int *order = central->result.delegation.order;
    for (int i = 0; mandate->rule == RULE_LEXICAL && i < central->program.row_count; i++)
        central->result.delegation.tie_prices += mandate->chosen->v[i] != 0;
    central->result.delegation.fewest_goals = mandate->ordering->fewest_goals;
    central->result.delegation.start = first_remainder(central, mandate);
    central->mask_shift = mask_shift(central, mandate->chosen);
    Turn *turns = NEW(Turn, central->count);
    for (int k = 0; k < central->count; k++) {
        note_place(central, order[k], &mandate->ordering->places[order[k]]);
        turns[k] = describe_turn(central, mandate, k);
    }
    route_remainders(central, turns);
    for (int k = 0; k < central->count; k++)
        tell(central, order[k], (Message){MESSAGE_TURN, .turn = turns[k]});
    free(turns);
    Reports reports = reports_open(central, endings);
    bool ok = true;
    for (int k = 0; ok && k < central->count; k++)
        ok = attend_turn(&reports, order[k], &mandate->chosen->shares[order[k]]);
    return reports_close(&reports, ok);
}

static Message describe_order(Central *central, int d, const Plan *plan, Method method)
{
    Member *member = &central->members[d];
    const Share *share = plan_share(central, plan, d);
    Sparse prices = member_news(member, STAGE_FIRST, plan->v);
    if (method == METHOD_PRICES)
        return (Message){MESSAGE_FINAL_PRICES, .final_prices = {prices}};
    if (method == METHOD_DANTZIG_WOLFE) {
        central->result.divisions[d].weights = share->weights.count - 1;
        return (Message){MESSAGE_WEIGHTS, .weights = {sparse_copy(&share->weights), prices}};
    }
    Sparse goals = planned_use(member, &plan->shares[d], NULL);
    note_goals(central, d, &goals);
    sparse_free(&goals);
    if (is_sealed(central))
        return (Message){MESSAGE_ALLOCATION,
                         .allocation = {.prices = prices, .weights = sparse_copy(&share->weights)}};
    return (Message){MESSAGE_ALLOCATION,
                     .allocation = {member_from_shared(member, &share->use), prices}};
}

bool delegate_at_once(Central *central, const Plan *plan, Method method, Endings *endings)
{
    begin(central, plan, plan);
    for (int d = 0; d < central->count; d++)
        tell(central, d, describe_order(central, d, plan, method));
    return hear_reports(central, endings);
}

static bool hear_mix(Reports *reports, int d, double deadline)
{
    Central *central = reports->central;
    Message message = {0};
    while (post_await(central->post, CENTRAL, d + 1, &message, deadline)) {
        bool is_mix = message.type == reports_type(central) &&
                      (is_sealed(central) ? message.term.serial == central->serial
                                          : message.report.ending == ENDING_MIXED);
        if (is_mix && message_fits(&message, central->members[d].row_count, 0, 0))
            return reports_take(reports, d, &message);
        message_free(&message);
    }
    return false;
}

bool delegate_last_resort(Central *central, const Plan *plan, double deadline)
{
    begin(central, plan, plan);
    for (int d = 0; d < central->count; d++) {
        Message order = describe_order(central, d, plan, METHOD_DANTZIG_WOLFE);
        order.weights.only_mix = true;
        tell(central, d, order);
    }
    Endings endings;
    Reports reports = reports_open(central, &endings);
    bool ok = true;
    for (int d = 0; ok && d < central->count; d++)
        ok = hear_mix(&reports, d, deadline);
    return reports_close(&reports, ok);
}

/* Masks are never used twice, or the difference of two periods would show. */
static void restart_remainders(Central *central)
{
    const int *order = central->result.delegation.order;
    Turn *turns = NEW(Turn, central->count);
    for (int k = 0; k < central->count; k++) {
        const Member *member = &central->members[order[k]];
        for (int i = 0; i < member->row_count; i++) {
            int role = labels_at(&central->result.divisions[order[k]].touches, member->rows[i]);
            if (role != ROLE_PRICED)
                labels_add(&turns[k].roles, i, role);
        }
    }
    route_remainders(central, turns);
    for (int k = 0; k < central->count; k++) {
        Turn *turn = &turns[k];
        Sparse widths = widths_of(central, &central->members[order[k]], &turn->roles);
        tell(central, order[k],
             (Message){MESSAGE_PERIOD, .period = {.afresh = true,
                                                  .remainder = turn->remainder,
                                                  .widths = widths,
                                                  .seed = turn->seed,
                                                  .masked = turn->masked,
                                                  .unmasks = turn->unmasks}});
        turn->remainder = (Sparse){0};
        turn->masked = turn->unmasks = (Masked){0};
        message_free(&(Message){MESSAGE_TURN, .turn = *turn});
    }
    free(turns);
}

bool delegate_as_before(Central *central, bool afresh, Endings *endings)
{
    if (central->result.delegation.order &&
        (afresh || central->settings->remainders == REMAINDERS_MASKED))
        restart_remainders(central);
    else
        for (int d = 0; d < central->count; d++)
            tell(central, d, (Message){MESSAGE_PERIOD});
    return hear_reports(central, endings);
}
