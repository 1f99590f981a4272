#include "central/discovery/newton/market.h"

#include "common/base/memory.h"

typedef struct {
    Market *market;
    Move move;
    bool wants_slopes, failed;
    Total *demand; /* [rows] */
} Collection;

Market market_open(Inquiry *inquiry, const Survey *survey)
{
    int rows = inquiry->master->firm.row_count;
    return (Market){.inquiry = inquiry,
                    .survey = survey,
                    .rows = rows,
                    .dv = NEW(double, rows),
                    .nudge = NEW(double, rows),
                    .demand = NEW(double, rows),
                    .pull = NEW(double, rows)};
}

void market_close(Market *market)
{
    free(market->dv);
    free(market->nudge);
    free(market->demand);
    free(market->pull);
    slope_sum_free(market->slopes);
}

/* row_of[count] gives the shared row behind each resource, or is NULL if they are alike. */
static Move move_for(const Collection *collection, const int *row_of, int count)
{
    const Market *market = collection->market;
    Move move = collection->move;
    for (int i = 0; i < count; i++) {
        int row = row_of ? row_of[i] : i;
        if (market->dv[row] != 0)
            sparse_add(&move.prices, i, market->dv[row]);
        if (market->nudge[row] != 0)
            sparse_add(&move.nudge, i, market->nudge[row]);
    }
    return move;
}

static Lengths longer(Lengths a, Lengths b)
{
    return (Lengths){.primal = larger(a.primal, b.primal), .dual = larger(a.dual, b.dual)};
}

static void add_summary(Summary *sum, const Summary *part)
{
    sum->bounds += part->bounds;
    sum->complementarity += part->complementarity;
    sum->by_primal += part->by_primal;
    sum->by_dual += part->by_dual;
    sum->by_both += part->by_both;
    sum->cost += part->cost;
    sum->error += part->error;
    sum->blocking = longer(sum->blocking, part->blocking);
    sum->shortfall = longer(sum->shortfall, part->shortfall);
}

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

static Message ask_to_move(void *context, int d)
{
    const Collection *collection = context;
    const Member *member = &collection->market->inquiry->central->members[d];
    return (Message){MESSAGE_MOVE, .move = move_for(collection, member->rows, member->row_count)};
}

static void make_own_move(void *context)
{
    Collection *collection = context;
    Move move = move_for(collection, NULL, collection->market->rows);
    Response own = interior_move(collection->market->survey->own, &move);
    add_response(collection, &own, NULL);
    response_free(&own);
    sparse_free(&move.prices);
    sparse_free(&move.nudge);
}

static bool take_response(void *context, int d, Message *answer)
{
    Collection *collection = context;
    add_response(collection, &answer->response,
                 collection->market->inquiry->central->members[d].rows);
    return true;
}

static void add_up(void *context)
{
    Collection *collection = context;
    Market *market = collection->market;
    for (int i = 0; i < market->rows; i++) {
        market->demand[i] = (double)collection->demand[i].value;
        market->dv[i] = market->nudge[i] = 0;
        if (!collection->failed)
            market->inquiry->query[i] = interior_prices(market->survey->own)[i];
    }
}

static bool is_finite(const Market *market, const Move *move)
{
    double sum = move->alpha.primal + move->alpha.dual + move->mu + move->regularisation;
    for (int i = 0; i < market->rows; i++)
        sum += market->dv[i] + market->nudge[i];
    return isfinite(sum);
}

Outcome market_round(Market *market, Move move)
{
    if (!is_finite(market, &move))
        return OUTCOME_STALLED;
    Collection collection = {.market = market,
                             .move = move,
                             .wants_slopes = move.kind == MOVE_WEIGH || move.kind == MOVE_ADVANCE,
                             .demand = NEW(Total, market->rows)};
    market->summary = (Summary){0};
    memset(market->pull, 0, (size_t)market->rows * sizeof *market->pull);
    if (collection.wants_slopes) {
        slope_sum_free(market->slopes);
        market->slopes = slope_sum_create(market->rows);
        inquiry_add_work(market->inquiry, market->survey->work);
    }
    bool heard =
        inquiry_round(market->inquiry, move.kind == MOVE_ADVANCE ? ROUND_STEP : ROUND_WITHIN_STEP,
                      &(Poll){.context = &collection,
                              .question = ask_to_move,
                              .meanwhile = make_own_move,
                              .answers = ONLY(MESSAGE_RESPONSE),
                              .take = take_response,
                              .add_up = add_up});
    free(collection.demand);
    if (!heard)
        return OUTCOME_ENDED;
    if (collection.failed ||
        (collection.wants_slopes &&
         !slope_sum_factorise(market->slopes, market->survey->order, MOST_SLOPES)))
        return OUTCOME_STALLED;
    return OUTCOME_OPEN;
}
