#include "central/delegation/claims.h"

#include "common/base/memory.h"

#include <assert.h>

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

Claims claims_create(const Central *central, const Plan *plan)
{
    Claims claims = {central, plan, NEW(Row, central->program.row_count)};
    Total *total = plan_total_use(central, plan);
    for (int i = 0; i < central->program.row_count; i++)
        claims.rows[i].role = closing_role(central->program.rows[i], total_sum(total[i]),
                                           plan->unit[i], &claims.rows[i].supply);
    free(total);
    for (int d = 0; d < central->count; d++) {
        const Member *member = &central->members[d];
        for (int i = 0; i < member->row_count; i++) {
            Row *row = &claims.rows[member->rows[i]];
            APPEND(row->touchers, row->toucher_count, d);
        }
        add_claims(&claims, d, 1);
    }
    return claims;
}

void claims_free(Claims *claims)
{
    for (int i = 0; i < claims->central->program.row_count; i++)
        free(claims->rows[i].touchers);
    free(claims->rows);
}

bool is_silent(const Claims *claims, int d)
{
    return is_sealed(claims->central) && claims->plan->shares[d].moves.rank == 0;
}

bool has_claim(const Claims *claims, int d, int row)
{
    const Share *share = &claims->plan->shares[d];
    if (is_silent(claims,
                  d)) /* it has drawn on its rows before any is closed, unless it is held back */
        return claims->central->settings->order != NULL;
    return claims->rows[row].role != ROLE_SETTLED ||
           claims->central->settings->settled == SETTLED_BY_PAPER ||
           sparse_at(&share->use, row) != 0 || labels_has(&share->claims, row);
}

void add_claims(Claims *claims, int d, int change)
{
    const Member *member = &claims->central->members[d];
    for (int i = 0; i < member->row_count; i++)
        if (has_claim(claims, d, member->rows[i]))
            claims->rows[member->rows[i]].claims += change;
}

Role role_if_next(const Claims *claims, int d, int row)
{
    const Row *state = &claims->rows[row];
    assert(state->claims >= 0);
    if (is_silent(claims, d))
        return ROLE_PRICED;
    return state->claims <= 1 && state->claims == has_claim(claims, d, row) ? state->role
                                                                            : ROLE_PRICED;
}

bool role_is_loose(const Claims *claims, Role role, int row)
{
    return role == ROLE_AT_MOST || role == ROLE_AT_LEAST || claims->rows[row].role == ROLE_PRICED;
}

Prospect prospect_of(const Claims *claims, int d)
{
    const Member *member = &claims->central->members[d];
    const Span *moves = &claims->plan->shares[d].moves;
    Prospect prospect = {.settled = NEW(bool, member->row_count)};
    bool *loose = NEW(bool, member->row_count), any_loose = false;
    for (int i = 0; i < member->row_count; i++) {
        Role role = role_if_next(claims, d, member->rows[i]);
        bool slack = role == ROLE_AT_MOST || role == ROLE_AT_LEAST;
        prospect.settled[i] = role == ROLE_SETTLED;
        prospect.slacks += slack;
        any_loose |= loose[i] = role_is_loose(claims, role, member->rows[i]);
    }
    prospect.open = any_loose ? span_without(moves, loose) : span_copy(moves);
    free(loose);
    return prospect;
}

void prospect_free(Prospect *prospect)
{
    span_free(&prospect->open);
    free(prospect->settled);
}
