#include "central/discovery/admm/ending.h"

#include "central/discovery/finish.h"
#include "common/admm/tuning.h"
#include "common/base/memory.h"

/* A price is as uncertain as the residual, in the residual's own norm. */
static bool is_noise(const Course *course, int i, double price)
{
    const Clearing *clearing = course->clearing;
    double noise = 10 * course->residual;
    return price * price * clearing->softness[i] <=
           noise * noise * clearing->shares * clearing_money(clearing);
}

/* An activity with constant returns just breaks even, and the error in the prices can make it pay
 * without limit. Slightly lower prices make it lose if it has a cost, and higher ones if it earns.
 */
static void clean_prices(const Course *course, const double *own_plan, double shading)
{
    const Program *firm = &course->clearing->inquiry->master->firm;
    double *v = course->clearing->inquiry->query;
    double shade = shading * smaller(1000 * course->residual, MOST_SHADE);
    for (int i = 0; i < firm->row_count; i++) {
        double pushed = v[i] > 0 ? firm->rows[i].lower : firm->rows[i].upper;
        bool is_slack = own_plan[firm->column_count + i] != pushed;
        if (is_slack || is_noise(course, i, v[i]))
            v[i] = 0;
        v[i] -= shade * v[i];
    }
}

Outcome ending_collect_plan(const Course *course, double shading)
{
    const Clearing *clearing = course->clearing;
    Inquiry *inquiry = clearing->inquiry;
    Master *master = inquiry->master;
    double *own_plan = NEW(double, master->firm.column_count + clearing->rows);
    int *chosen = NEW(int, master->count);
    party_plan(clearing->own, own_plan);
    clean_prices(course, own_plan, shading);
    memcpy(master->least_size, clearing->unit, (size_t)clearing->rows * sizeof(double));
    Outcome outcome = OUTCOME_ENDED;
    if (inquiry_collect_points(inquiry, WITH_PRICES, chosen))
        outcome = finish_adopt(inquiry, chosen, own_plan) ? OUTCOME_OPEN : OUTCOME_STALLED;
    free(own_plan);
    free(chosen);
    return outcome;
}

Outcome ending_refute(const Course *course)
{
    const Clearing *clearing = course->clearing;
    Inquiry *inquiry = clearing->inquiry;
    double *prices = COPY(inquiry->query, clearing->rows);
    for (int i = 0; i < clearing->rows; i++)
        inquiry->query[i] =
            clearing->softness[i] > 0 ? -clearing->excess[i] / clearing->softness[i] : 0;
    Outcome outcome = finish_by_refuting_along(inquiry, clearing->unit);
    memcpy(inquiry->query, prices, (size_t)clearing->rows * sizeof *prices);
    free(prices);
    return outcome;
}
