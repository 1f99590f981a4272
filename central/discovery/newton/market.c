#include "central/discovery/newton/market.h"

#include "common/base/memory.h"

Market market_open(Inquiry *inquiry, const Survey *survey)
{
    int rows = inquiry->master->firm.row_count;
    return (Market){
        inquiry, survey, rows, NAN, .demand = NEW(double, rows), .pull = NEW(double, rows)};
}

void market_close(Market *market)
{
    free(market->demand);
    free(market->pull);
    slope_sum_free(market->slopes);
}

/* row_of[count] gives the shared row behind each resource, or is NULL if they are alike. */
static Sparse pick(const double *dense, const int *row_of, int count)
{
    Sparse picked = {0};
    for (int i = 0; dense && i < count; i++) {
        double value = dense[row_of ? row_of[i] : i];
        if (value != 0)
            sparse_add(&picked, i, value);
    }
    return picked;
}

static Move move_for(Order order, const int *row_of, int count)
{
    return (Move){(int)order.kind,
                  pick(order.prices, row_of, count),
                  pick(order.nudge, row_of, count),
                  order.primal,
                  order.dual,
                  order.target,
                  order.coarseness,
                  order.damping};
}

static bool gives_slopes(MoveKind kind)
{
    return kind == MOVE_WEIGH || kind == MOVE_ADVANCE || kind == MOVE_SETTLE;
}

static bool is_finite(const double *vector, int count)
{
    double sum = 0;
    for (int i = 0; vector && i < count; i++)
        sum += vector[i];
    return isfinite(sum);
}

static void add_summary(Summary *sum, const Summary *part)
{
    sum->bounds += part->bounds;
    sum->gap += part->gap;
    sum->by_primal += part->by_primal;
    sum->by_dual += part->by_dual;
    sum->by_both += part->by_both;
    sum->cost += part->cost;
    sum->primal = larger(sum->primal, part->primal);
    sum->dual = larger(sum->dual, part->dual);
}

typedef struct {
    Market *market;
    bool wants_slopes, failed;
    Total *demand; /* [rows] */
} Collection;

static void add_response(Collection *collection, const Response *response, const int *row_of)
{
    Market *market = collection->market;
    collection->failed |= response->failed != 0;
    add_summary(&market->summary, &response->summary);
    FOR_ENTRIES (e, response->demand)
        total_add(&collection->demand[row_of ? row_of[e->index] : e->index], 1, e->value);
    FOR_ENTRIES (e, response->pull)
        market->pull[row_of ? row_of[e->index] : e->index] += e->value;
    if (collection->wants_slopes)
        slope_sum_add(market->slopes, &response->slopes, row_of);
}

/* The central unit makes its own move while the divisions make theirs. */
static bool collect(Collection *collection, Order order)
{
    Market *market = collection->market;
    Central *central = market->inquiry->central;
    Move move = move_for(order, NULL, market->rows);
    Response own = interior_move(market->survey->own, &move);
    add_response(collection, &own, NULL);
    response_free(&own);
    sparse_free(&move.prices);
    sparse_free(&move.nudge);
    for (int d = 0; d < central->count; d++) {
        Message answer = {0};
        if (!hear(central, d, ONLY(MESSAGE_RESPONSE), &answer))
            return false;
        add_response(collection, &answer.response, central->members[d].rows);
        message_free(&answer);
    }
    return true;
}

static bool exchange(Collection *collection, Order order)
{
    Market *market = collection->market;
    Inquiry *inquiry = market->inquiry;
    Central *central = inquiry->central;
    if (!inquiry_begin_round(inquiry))
        return false;
    for (int d = 0; d < central->count; d++) {
        const Member *member = &central->members[d];
        tell(central, d,
             (Message){MESSAGE_MOVE, .move = move_for(order, member->rows, member->row_count)});
    }
    if (!collect(collection, order))
        return false;
    market->excess = 0;
    for (int i = 0; i < market->rows; i++) {
        market->demand[i] = (double)collection->demand[i].value;
        market->excess =
            larger(market->excess, fabs(market->demand[i]) /
                                       (collection->demand[i].size + market->survey->unit[i]));
        if (!collection->failed)
            inquiry->query[i] = interior_prices(market->survey->own)[i];
    }
    return inquiry_end_round(inquiry, market->gap);
}

Outcome market_round(Market *market, Order order)
{
    if (!is_finite(order.prices, market->rows) || !is_finite(order.nudge, market->rows) ||
        !isfinite(order.primal + order.dual + order.target))
        return OUTCOME_UNPROVED;
    Collection collection = {market, gives_slopes(order.kind), false, NEW(Total, market->rows)};
    market->summary = (Summary){0};
    memset(market->pull, 0, (size_t)market->rows * sizeof *market->pull);
    if (collection.wants_slopes) {
        slope_sum_free(market->slopes);
        market->slopes = slope_sum_create(market->rows);
        inquiry_add_work(market->inquiry, market->survey->work);
    }
    bool heard = exchange(&collection, order);
    free(collection.demand);
    if (!heard)
        return OUTCOME_ENDED;
    if (collection.failed ||
        (collection.wants_slopes &&
         !slope_sum_factorise(market->slopes, market->survey->order, MOST_SLOPES)))
        return OUTCOME_UNPROVED;
    return OUTCOME_OPEN;
}
