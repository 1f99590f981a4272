#include "common/simplex/digits.h"

#include "common/base/memory.h"

bool digits_drown_costs(const Lp *lp)
{
    double price = 0, cost = 0;
    for (int j = 0; j < lp->columns; j++)
        if (lp->basis[j] == BASIC)
            cost = larger(cost, lp_cost_size(lp, j));
    for (int k = lp->columns; k < lp->variables; k++)
        price = larger(price, fabs(lp->dual[k]) * lp->unit[k]);
    if (DBL_EPSILON * price <= TOL_TIE * cost)
        return false;
    Subject subject = lp_subject(lp);
    return proof_gap(&subject, lp->value, lp_prices(lp)) > TOL_TIE * lp_cost_terms(lp);
}

/* What the rounding of the rows at one solution's plan is worth, at another's prices. */
static double worth_of_rounding(const Lp *lp, const double *plan, const double *prices)
{
    Subject subject = lp_subject(lp);
    Total *rows = NEW(Total, lp->rows);
    proof_activities(&subject, plan, rows);
    double worth = 0;
    for (int i = 0; i < lp->rows; i++)
        worth += fabs(prices[i]) * TOL_ROUNDING * rows[i].size;
    free(rows);
    return worth;
}

bool digits_explain_difference(const Lp *lp, const Lp *rival)
{
    double difference = 0;
    for (int j = 0; j < lp->columns; j++)
        difference += lp->cost[j] * (lp->value[j] - rival->value[j]);
    double worth = worth_of_rounding(lp, rival->value, lp_prices(lp)) +
                   worth_of_rounding(lp, lp->value, rival->dual + lp->columns);
    return fabs(difference) > TOL_TIE * lp_cost_terms(lp) && fabs(difference) <= worth;
}

bool digits_explain_misses(const Lp *lp)
{
    Subject subject = lp_subject(lp);
    Total *rows = NEW(Total, lp->rows);
    proof_activities(&subject, lp->value, rows);
    double speck = TOL_NOISE * lp_largest(lp, lp->value);
    bool explained = true;
    for (int i = 0, k = lp->columns; i < lp->rows; i++, k++) {
        Range range = lp->range[k];
        bool may_be_redundant = range.lower == range.upper && lp->basis[k] == BASIC;
        if (proof_excess(range, rows[i], lp->unit[k]) > 0)
            explained &=
                may_be_redundant && fabs(proof_miss(range, rows[i])) <= speck * lp->unit[k];
    }
    free(rows);
    return explained;
}
