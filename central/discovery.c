#include "central/discovery.h"

#include "central/anchor.h"
#include "central/check.h"
#include "common/clock.h"
#include "common/memory.h"

/* A box that has had to grow this much without a plan suggests that there is none. */
#define SUSPICIOUS_REACH 1e6
/* How much the box grows when it is too narrow to bound the master, or to hold the optimum. */
#define WIDER_FOR_RAY 2.5
#define WIDER_WHEN_SOLVED 4.0
/* No prices lie beyond this. */
#define HUGE_REACH 1e60

/* What a division was last asked. */
typedef struct {
    double weight;
    bool complete; /* it has said all that it has to say about those prices */
    bool awaited;
    double doubt; /* by how much it might beat its proposals at those prices */
} Question;

/* L(v) as far as the proposals show it, and how much lower it might be. */
typedef struct {
    Sum sum;
    double doubt;
} Bound;

typedef struct {
    Central *central;
    Master *master;
    Stage stage;
    Question *questions;
    double *query; /* [rows] the prices last asked */
    int news;      /* proposals in the last round */
    Bound bound;   /* at the query */
    Bound best;    /* at the anchor's centre */
    bool feasible; /* a plan for the firm has been seen */
} Discovery;

typedef enum { OUTCOME_ENDED, OUTCOME_OPTIMAL, OUTCOME_NEEDS_PHASE_1, OUTCOME_OPEN } Outcome;

/* For the result of a function that has concluded the run. */
static Outcome ended(bool goes_on)
{
    return goes_on ? OUTCOME_OPEN : OUTCOME_ENDED;
}

static bool may_ask(Central *central)
{
    int most = central->settings->max_rounds;
    if (most > 0 && central->result.round_count >= most)
        return conclude(central, STATUS_LIMIT, "the limit of %d round%s was reached", most,
                        plural(most));
    return clock_now() < central->deadline || conclude_out_of_time(central);
}

static bool needs_asking(const Discovery *discovery, int d)
{
    const Member *member = &discovery->central->members[d];
    for (int i = 0; i < member->row_count; i++)
        if (member->heard[discovery->stage][i] != discovery->query[member->rows[i]])
            return true;
    return !discovery->questions[d].complete ||
           discovery->questions[d].weight != discovery->master->weight;
}

static void take_proposals(Discovery *discovery, int d, const Proposals *proposals)
{
    for (int k = 0; k < proposals->count; k++) {
        Proposal proposal = proposals->items[k];
        proposal.use = member_to_shared(&discovery->central->members[d], &proposal.use);
        master_add(discovery->master, d, proposal);
        discovery->questions[d].complete &= !proposal.ray;
        discovery->news++;
    }
}

static bool collect_answers(Discovery *discovery)
{
    Central *central = discovery->central;
    Sparse infeasible = {0};
    bool ok = true;
    for (int d = 0; ok && d < central->count; d++) {
        Message answer = {0};
        if (!discovery->questions[d].awaited)
            continue;
        ok = hear(central, d, ONLY(MESSAGE_PROPOSALS) | ONLY(MESSAGE_GIVE_UP), &answer);
        discovery->questions[d].doubt = answer.doubt;
        if (ok)
            take_proposals(discovery, d, &answer.proposals);
        if (ok && discovery->master->pools[d].key < 0)
            sparse_add(&infeasible, d, 1);
        message_free(&answer);
    }
    return infeasible.count > 0 ? conclude_infeasible_divisions(central, infeasible) : ok;
}

static void note_round(Discovery *discovery)
{
    Result *result = &discovery->central->result;
    APPEND(result->rounds, result->round_count,
           (Round){discovery->stage == STAGE_TIES, result->bounds,
                   discovery->central->post->central_bytes});
    Progress progress = discovery->central->progress;
    if (progress.after_round)
        progress.after_round(progress.context, result);
}

static double proven(Bound bound)
{
    return bound.sum.value - TOL_NOISE * bound.sum.size - bound.doubt;
}

static void find_bound(Discovery *discovery)
{
    const Master *master = discovery->master;
    Bound bound = {master_bound(master, discovery->query, TOL_LEVEL), 0};
    for (int d = 0; d < master->count; d++)
        bound.doubt += discovery->questions[d].doubt;
    discovery->bound = bound;
    Range *bounds = &discovery->central->result.bounds;
    if (master->weight != 0 && discovery->stage == STAGE_FIRST && bound.doubt < UNPROVED)
        bounds->lower = larger(bounds->lower, proven(bound));
}

/* One round: sends the query to each division for which it is new, and takes in the answers. */
static bool ask(Discovery *discovery)
{
    Central *central = discovery->central;
    double weight = discovery->master->weight;
    int asked = 0;
    for (int d = 0; d < central->count; d++) {
        Question *question = &discovery->questions[d];
        question->awaited = needs_asking(discovery, d);
        if (!question->awaited)
            continue;
        if (asked++ == 0 && !may_ask(central))
            return false;
        *question = (Question){weight, true, true};
        tell(central, d,
             (Message){MESSAGE_PRICES, .costless = weight == 0,
                       .prices =
                           member_news(&central->members[d], discovery->stage, discovery->query)});
    }
    discovery->news = 0;
    bool ok = collect_answers(discovery);
    if (ok)
        find_bound(discovery);
    if (asked > 0)
        note_round(discovery);
    return ok;
}

/* Each division on the ray hears its own part of it, so that it can name the variables. */
static bool explain_ray(Discovery *discovery)
{
    const Master *master = discovery->master;
    Sparse divisions = {0};
    for (int d = 0; d < master->count; d++) {
        Sparse weights = pool_weights(&master->pools[d]);
        if (weights.count == 0)
            continue;
        sparse_add(&divisions, d, 1);
        if (discovery->stage == STAGE_FIRST)
            tell(discovery->central, d, (Message){MESSAGE_RAY, .weights = weights});
        else
            sparse_free(&weights);
    }
    return conclude_unbounded(discovery->central, divisions,
                              sparse_from_dense(master->own, master->firm.column_count));
}

/* Solves the master within the box. A ray that trades shows only that the box is too narrow. */
static Outcome solve_master(Discovery *discovery, Anchor *anchor)
{
    Master *master = discovery->master;
    LpStatus status = LP_UNBOUNDED;
    while (anchor->reach < HUGE_REACH) {
        anchor_confine(anchor, master);
        status = master_solve(master, discovery->news == 0);
        if (status != LP_UNBOUNDED)
            break;
        if (master_ray_holds(master))
            return discovery->feasible ? ended(explain_ray(discovery)) : OUTCOME_NEEDS_PHASE_1;
        if (!master_trades(master))
            break;
        anchor_widen(anchor, master, WIDER_FOR_RAY);
    }
    if (status == LP_TIMEOUT)
        return ended(conclude_out_of_time(discovery->central));
    if (status != LP_OPTIMAL)
        return ended(conclude(discovery->central, STATUS_INTERNAL,
                              "the master problem could not be solved"));
    if (master_trades(master))
        return OUTCOME_OPEN;
    discovery->feasible = true;
    Range *bounds = &discovery->central->result.bounds;
    if (master->weight != 0 && discovery->stage == STAGE_FIRST)
        bounds->upper =
            smaller(bounds->upper, master->cost.value + TOL_ROUNDING * master->cost.size);
    return OUTCOME_OPEN;
}

/* Whether the master's plan is known to be optimal. If so, the query becomes the proof. */
static bool has_closed(Discovery *discovery, const Anchor *anchor)
{
    const Master *master = discovery->master;
    if (master_trades(master))
        return false;
    if (master->weight == 0)
        return true;
    if (master->cost.value - anchor->bound >
        TOL_CLOSED * fabs(master->cost.value) + TOL_ROUNDING * master->cost.size)
        return false;
    memcpy(discovery->query, anchor->centre, (size_t)anchor->rows * sizeof(double));
    discovery->bound = discovery->best;
    return true;
}

/* In phase 1: whether the query is a set of Farkas's weights, under which the divisions' best
 * cannot meet the limits. A firm that is feasible within the tolerance is not refuted. */
static bool refutes(const Discovery *discovery)
{
    Bound bound = discovery->bound;
    if (proven(bound) <= 0 || master_nearly_holds(discovery->master))
        return false;
    bound.sum = master_bound(discovery->master, discovery->query, TOL_NOISE);
    return proven(bound) > 0;
}

/* Column generation, for phase 1 and for the costs alike. */
static Outcome generate(Discovery *discovery, Anchor *anchor)
{
    Master *master = discovery->master;
    for (bool mispriced = false;;) {
        Outcome outcome =
            mispriced && master->complete ? OUTCOME_OPEN : solve_master(discovery, anchor);
        if (outcome != OUTCOME_OPEN)
            return outcome;
        if (has_closed(discovery, anchor))
            return OUTCOME_OPTIMAL;
        if (!discovery->feasible && master->weight != 0 && anchor->reach > SUSPICIOUS_REACH)
            return OUTCOME_NEEDS_PHASE_1;
        bool exact = anchor_query(anchor, master, mispriced, discovery->query);
        if (!ask(discovery))
            return OUTCOME_ENDED;
        bool solved = exact && discovery->news == 0 && master->complete; /* within the box */
        if (solved && (master->weight == 0 || !master_trades(master)))
            return OUTCOME_OPTIMAL;
        if (master->weight == 0 && refutes(discovery) &&
            discovery->bound.sum.value > master->objective / 2)
            return OUTCOME_OPTIMAL;
        double bound = discovery->bound.sum.value;
        if (solved || bound >= anchor->bound)
            discovery->best = discovery->bound;
        anchor_learn(anchor, master, discovery->query,
                     solved ? larger(bound, anchor->bound) : bound);
        if (solved)
            anchor_widen(anchor, master, WIDER_WHEN_SOLVED);
        mispriced = !exact && discovery->news == 0;
    }
}

/* Finds a plan for the firm regardless of cost, or the rows that rule one out. `costly` starts
 * afresh if its prices only grew against limits that had to be widened. */
static bool run_phase_1(Discovery *discovery, Anchor *costly)
{
    Master *master = discovery->master;
    Bound best = discovery->best;
    master->weight = 0;
    Anchor anchor = anchor_create(master);
    bool ok = generate(discovery, &anchor) == OUTCOME_OPTIMAL;
    anchor_free(&anchor);
    if (ok && !discovery->feasible && refutes(discovery))
        ok = conclude_infeasible_rows(discovery->central,
                                      sparse_from_dense(discovery->query, master->firm.row_count));
    master->weight = 1;
    discovery->best = best;
    if (!ok || discovery->feasible)
        return ok;
    if (!master_nearly_holds(master))
        return conclude(discovery->central, STATUS_INTERNAL,
                        "no plan was found, and it could not be proved that there is none");
    master_absorb_trade(master);
    anchor_free(costly);
    *costly = anchor_create(master);
    return discovery->feasible = true;
}

/* The mix is exact on paper. Its sums are not, and here their rounding counts against it. */
static void read_proof(const Discovery *discovery, Plan *plan)
{
    const Master *master = discovery->master;
    Bound bound = discovery->bound;
    Total *use = master_mixed_use(master);
    Subject firm = check_subject(&discovery->central->program, 1, use, master->size);
    plan->residual = proof_plan(&firm, master->own);
    plan->cost = master->cost;
    plan->cost_size = plan->bound_size = bound.sum.size;
    plan->gap =
        fabs(master->cost.value - bound.sum.value) + bound.doubt + DBL_EPSILON * bound.sum.size;
    check_release(&firm);
    free(use);
}

bool discover(Central *central, Master *master, Stage stage, Plan *plan)
{
    Discovery discovery = {.central = central,
                           .master = master,
                           .stage = stage,
                           .questions = NEW(Question, central->count),
                           .query = plan->v,
                           .feasible = stage == STAGE_TIES};
    Outcome outcome = OUTCOME_ENDED;
    if (ask(&discovery)) {
        Anchor anchor = anchor_create(master);
        anchor.bound = discovery.bound.sum.value;
        discovery.best = discovery.bound;
        outcome = generate(&discovery, &anchor);
        if (outcome == OUTCOME_NEEDS_PHASE_1)
            outcome =
                run_phase_1(&discovery, &anchor) ? generate(&discovery, &anchor) : OUTCOME_ENDED;
        anchor_free(&anchor);
    }
    if (outcome == OUTCOME_OPTIMAL)
        read_proof(&discovery, plan);
    free(discovery.questions);
    return outcome == OUTCOME_OPTIMAL;
}
