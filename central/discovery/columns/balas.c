/* Balas's price mechanism, as the primal-dual method. The divisions' plans are always optimal at
 * the current prices. Among those plans the central unit finds the mix that breaks the shared rows
 * least, and that problem's prices give a direction in which the dual bound rises.
 *
 * It knows the optimal faces only by their proposals. So each step is a trial: the answers either
 * confirm it, or show a plan that shortens it or turns it.
 *
 * On exact faces the steps zigzag, or become countless. So at first a plan counts as optimal within
 * an allowance, which shrinks whenever the rows can be met, and ends at zero. */
#include "central/discovery/columns/anchor.h"
#include "central/discovery/columns/ascent.h"
#include "central/discovery/columns/tuning.h"
#include "central/discovery/inquiry.h"
#include "common/base/memory.h"

typedef struct {
    Inquiry *inquiry;
    double *v;    /* [rows] the accepted prices */
    Bound bound;  /* there */
    double *unit; /* [rows] in which a row's infeasibility is measured */
    double stride, first_stride, allowance;
    double nearest; /* the least infeasibility so far */
    int no_nearer, idle;
    int creeping; /* steps since the last new proposal. Rounding can make them endless. */
} Walk;

/* A row with a price must be at its limit, and so must an activity with a gain or a loss. */
static Program confine_firm(const Program *firm, const double *v)
{
    Program face = program_copy(firm);
    for (int i = 0; i < face.row_count; i++) {
        double limit = v[i] > 0 ? face.rows[i].lower : face.rows[i].upper;
        if (v[i] != 0)
            face.rows[i] = (Range){limit, limit};
    }
    for (int j = 0; j < face.column_count; j++) {
        Sum loss = activity_value(firm, j, 1, v);
        double limit = loss.value > 0 ? face.columns[j].range.lower : face.columns[j].range.upper;
        if (fabs(loss.value) > TOL_TIE * loss.size && isfinite(limit))
            face.columns[j].range = (Range){limit, limit};
    }
    return face;
}

static bool is_on_face(const Walk *walk, const Offer *offer, Sum best)
{
    const Proposal *proposal = &offer->proposal;
    return proposal_ties(proposal->ray, proposal_value(proposal, 1, walk->v), best,
                         proposal->ray ? 0 : walk->allowance);
}

/* The restricted problem: phase 1 over the proposals that are optimal at the accepted prices. */
static Master *restrict_master(const Walk *walk)
{
    const Master *master = walk->inquiry->master;
    Master *face =
        master_create(confine_firm(&master->firm, walk->v), master->count, master->deadline);
    face->cost_factor = 0;
    face->noise = master->noise;
    for (int i = 0; i < master->firm.row_count; i++)
        face->box[i] = (Range){-1 / walk->unit[i], 1 / walk->unit[i]};
    for (int d = 0; d < master->count; d++) {
        const Pool *pool = &master->pools[d];
        Sum best = pool_best(pool, 1, walk->v);
        for (const Offer *o = pool->offers; o < pool->offers + pool->count; o++) {
            if (!is_on_face(walk, o, best))
                continue;
            master_add(face, d, proposal_copy(&o->proposal));
            Offer *copy = &face->pools[d].offers[face->pools[d].count - 1];
            copy->active = copy->basic || o->active;
        }
    }
    return face;
}

/* Only the offers that have a weight start the next restricted problem; the others are priced. */
static void take_weights(const Walk *walk, const Master *face)
{
    Master *master = walk->inquiry->master;
    for (int d = 0; d < master->count; d++) {
        Pool *pool = &master->pools[d];
        Sum best = pool_best(pool, 1, walk->v);
        for (int k = 0, on_face = 0; k < pool->count; k++) {
            Offer *offer = &pool->offers[k];
            offer->weight = 0;
            offer->basic = false;
            if (is_on_face(walk, offer, best)) {
                offer->weight = face->pools[d].offers[on_face].weight;
                offer->basic = on_face == face->pools[d].key;
                on_face++;
            }
            if (offer->basic)
                pool->key = k;
            offer->active = offer->basic || offer->weight > 0;
        }
    }
}

/* The restricted problem's mix is a plan, and the accepted prices are its proof. */
static void adopt(const Walk *walk, const Master *face)
{
    Master *master = walk->inquiry->master;
    Total cost = {0, 0};
    for (int j = 0; j < master->firm.column_count; j++) {
        master->own[j] = face->own[j];
        total_add(&cost, master->firm.columns[j].cost, master->own[j]);
    }
    for (const Pool *pool = master->pools; pool < master->pools + master->count; pool++)
        for (int k = 0; k < pool->count; k++)
            total_add(&cost, pool->offers[k].weight, pool->offers[k].proposal.cost);
    master->cost = total_sum(cost);
    master_measure(master);
    inquiry_note_plan(walk->inquiry);
}

/* Whether the plan is optimal. If not, the faces become narrower. */
static bool closes_gap(Walk *walk)
{
    Sum cost = walk->inquiry->master->cost;
    double gap = cost.value - walk->bound.sum.value;
    if (walk->allowance == 0 || gap <= TOL_CLOSED * fabs(cost.value) + TOL_ROUNDING * cost.size)
        return true;
    walk->allowance = TIGHTER * smaller(walk->allowance, gap);
    if (walk->allowance <= TOL_CLOSED * walk->bound.sum.size)
        walk->allowance = 0;
    walk->nearest = INFINITY;
    return false;
}

static void accept(Walk *walk)
{
    walk->bound = walk->inquiry->bound;
    memcpy(walk->v, walk->inquiry->query,
           (size_t)walk->inquiry->master->firm.row_count * sizeof(double));
}

static Outcome try_step(Walk *walk, const Master *face)
{
    Inquiry *inquiry = walk->inquiry;
    const Program *firm = &inquiry->master->firm;
    Steps steps = ascent_steps(inquiry->master, walk->v, face->v);
    bool short_step = walk->no_nearer >= PATIENCE;
    double wanted = short_step ? steps.first : steps.best, step = smaller(wanted, walk->stride);
    for (int i = 0; i < firm->row_count; i++) {
        double move = step * face->v[i], price = walk->v[i] + move;
        inquiry->query[i] =
            fabs(price) <= TOL_TIE * fabs(move) ? 0 : proof_price(firm->rows[i], price);
    }
    if (!inquiry_ask(inquiry))
        return OUTCOME_ENDED;
    double gain = inquiry->bound.sum.value - walk->bound.sum.value;
    bool accepted =
        inquiry->news == 0 ? gain >= -TOL_NOISE * walk->bound.sum.size : gain > 0 && !short_step;
    walk->idle = inquiry->news > 0 || (accepted && gain > 0) ? 0 : walk->idle + 1;
    if (accepted) {
        accept(walk);
        if (step < wanted)
            walk->stride *= LONGER;
        if (!short_step && walk->allowance == 0)
            walk->no_nearer++;
    }
    walk->creeping = inquiry->news > 0 ? 0 : walk->creeping + 1;
    bool lost = walk->idle > MOST_IDLE || walk->creeping > 10 * PATIENCE ||
                walk->stride > LONGEST * walk->first_stride;
    return lost ? OUTCOME_UNPROVED : OUTCOME_OPEN;
}

static Outcome take_turn(Walk *walk)
{
    Master *face = restrict_master(walk);
    Outcome outcome = OUTCOME_UNPROVED;
    LpStatus status = master_solve(face, THOROUGHLY);
    if (status == LP_TIMEOUT)
        outcome = inquiry_end_unsolved(walk->inquiry, status);
    if (status == LP_OPTIMAL) {
        walk->inquiry->master->work += face->work;
        take_weights(walk, face);
        if (face->objective < walk->nearest && walk->no_nearer < PATIENCE) {
            walk->nearest = face->objective;
            walk->no_nearer = 0;
        }
        outcome = master_trades(face) && !master_nearly_holds(face) ? try_step(walk, face)
                                                                    : OUTCOME_OPTIMAL;
    }
    if (outcome == OUTCOME_OPTIMAL) {
        adopt(walk, face);
        outcome = closes_gap(walk) ? OUTCOME_OPTIMAL : OUTCOME_OPEN;
    }
    master_free(face);
    return outcome;
}

/* The method needs prices at which nobody gains without limit. A master within a box gives ones at
 * which no known ray pays. */
static Outcome find_start(Inquiry *inquiry, Anchor *anchor)
{
    Master *master = inquiry->master;
    while (isinf(inquiry->bound.sum.value)) {
        anchor_confine(anchor, master);
        LpStatus status = master_solve(master, THOROUGHLY);
        if (status == LP_UNBOUNDED && master_trades(master) && anchor->reach < LONGEST) {
            anchor_widen(anchor, master, LONGER);
            continue;
        }
        if (status == LP_TIMEOUT)
            return inquiry_end_unsolved(inquiry, status);
        if (status != LP_OPTIMAL)
            return OUTCOME_UNPROVED;
        inquiry_aim(inquiry, master->v, NULL);
        if (!inquiry_ask(inquiry))
            return OUTCOME_ENDED;
        if (inquiry->news == 0 && isinf(inquiry->bound.sum.value))
            return OUTCOME_UNPROVED;
    }
    return OUTCOME_OPEN;
}

/* A firm without an optimum has no such prices, or a bound that rises for ever. Column generation
 * has the proofs for both. */
Outcome walk_prices(Inquiry *inquiry)
{
    inquiry_note_mechanism(inquiry, DISCOVERY_BALAS);
    if (!inquiry_ask(inquiry))
        return OUTCOME_ENDED;
    Master *master = inquiry->master;
    int m = master->firm.row_count;
    Anchor anchor = anchor_create(master);
    double stride = m > 0 ? anchor.first_width[0] * master->size[0] : 1;
    Walk walk = {inquiry,
                 NEW(double, m),
                 .unit = COPY(master->size, m),
                 .stride = stride,
                 .first_stride = stride,
                 .allowance = stride,
                 .nearest = INFINITY};
    Outcome outcome = find_start(inquiry, &anchor);
    accept(&walk);
    while (outcome == OUTCOME_OPEN)
        outcome = take_turn(&walk);
    if (outcome != OUTCOME_ENDED) {
        inquiry_aim(inquiry, walk.v, NULL);
        inquiry->bound = walk.bound;
    }
    anchor_free(&anchor);
    free(walk.v);
    free(walk.unit);
    if (outcome != OUTCOME_UNPROVED)
        return outcome;
    note_fallback(inquiry->central,
                  "Balas's steps led no further, so column generation ended the discovery");
    return generate_columns(inquiry);
}
