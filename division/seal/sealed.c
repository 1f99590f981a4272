#include "division/seal/sealed.h"

#include "common/base/memory.h"
#include "common/model/result.h"
#include "division/seal/disguise.h"

#include "proto/seal/summand.h"
#include <sodium.h>

enum { NOTHING = -1 }; /* in place of a ray that it did not have */

/* What the division has put into the columns of one master. */
typedef struct {
    int *memories, count; /* by column: its own proposal */
    Sparse weights;       /* of the plan, on its own proposals */
    double allowance;     /* under which all of those tie */
} Contribution;

typedef struct Sealed {
    KeyPair keys;
    Masks masks;
    bool paired;
    int serial;
    bool owes_term;       /* for that serial */
    MessageType question; /* that it answers */
    bool wide;            /* a summand is to be */
    int ray_places;       /* in the term that it owes */
    Sparse kept; /* the columns whose second costs it owes, with its own proposal for each */
    Contribution first, second;
} Sealed;

void sealed_begin(Division *division)
{
    const Keyring *keyring = division->desk.keyring;
    division->sealed = NEW(Sealed, 1);
    division->sealed->keys = keyring ? keyring->own : key_pair_draw();
}

static void forget(Contribution *contribution)
{
    free(contribution->memories);
    sparse_free(&contribution->weights);
    *contribution = (Contribution){0};
}

void sealed_free(Division *division)
{
    Sealed *sealed = division->sealed;
    if (!sealed)
        return;
    masks_free(&sealed->masks);
    forget(&sealed->first);
    forget(&sealed->second);
    sparse_free(&sealed->kept);
    sodium_memzero(sealed, sizeof *sealed);
    free(sealed);
}

Seed sealed_public_key(const Division *division)
{
    return division->sealed->keys.public_key;
}

#define refuse(division, format, ...)                                                              \
    fail((division)->desk.owner, STATUS_INTERNAL, "division %s is sealed, and refuses " format,    \
         (division)->name, __VA_ARGS__)

static bool has_known_keys(const Division *division, const Pairing *pairing)
{
    const Keyring *keyring = division->desk.keyring;
    const char *key = pairing->keys.data;
    FOR_LABELS (e, pairing->owners) {
        if (e->index == CENTRAL || e->index >= division->desk.post->parties ||
            (keyring && memcmp(key, &keyring->public_keys[e->index], sizeof(Seed)) != 0))
            return false;
        key += sizeof(Seed);
    }
    return true;
}

static bool is_known_bare(const Division *division, int i)
{
    const Keyring *keyring = division->desk.keyring;
    const char *name = names_get(&division->part->model.rows, division->part->private_rows + i);
    return keyring && keyring->bare && names_find(keyring->bare, word_of(name)) >= 0;
}

/* Where one operator runs all, the central unit has warned of these. */
static bool admit_bare_resources(const Division *division)
{
    enum { MOST_NAMED = 12 };
    const Part *part = division->part;
    Names bare = {0};
    for (int i = 0; i < part_resource_count(part); i++)
        if (!masks_cover(&division->sealed->masks, i) && !is_known_bare(division, i))
            names_add(&bare, word_of(names_get(&part->model.rows, part->private_rows + i)));
    Buffer list = {0};
    names_list(&bare, MOST_NAMED, &list);
    const Keyring *keyring = division->desk.keyring;
    bool ok = bare.count == 0 || !keyring || !keyring->bare ||
              refuse(division, "to go on: the host gives it no partner on %s, and had not said so",
                     list.data);
    if (bare.count > 0 && keyring && ok)
        warn(division->desk.owner,
             "the host gives %s no partner on %s, so the seal does not hide that use",
             division->name, list.data);
    buffer_free(&list);
    names_free(&bare);
    return ok;
}

static bool admit_pairing(Division *division, const Pairing *pairing)
{
    Sealed *sealed = division->sealed;
    int resources = part_resource_count(division->part), others = division->desk.post->parties - 2;
    if (sealed->masks.numbers ||
        !masks_open(pairing, &sealed->keys, division->number, resources, &sealed->masks) ||
        !has_known_keys(division, pairing))
        return refuse(division, "%s", "partners whose keys or rows are unsound");
    for (int k = 0; k < MOST_PARTNERS && k < others; k++)
        if (sealed->masks.partners[MOST_PARTNERS * resources + k] < 0)
            return refuse(division, "%s", "to mask its cost with too few partners");
    sealed->paired = admit_bare_resources(division);
    return sealed->paired;
}

/* Replaces weights on the columns by weights on its own proposals. */
static bool translate(const Contribution *contribution, const Proposer *proposer, Sparse *weights)
{
    if (!proposer || !sparse_fits(weights, contribution->count))
        return false;
    double *own = NEW(double, proposer->memory_count);
    bool known = true;
    FOR_ENTRIES (e, *weights) {
        int memory = contribution->memories[e->index];
        known &= memory < proposer->memory_count && e->value >= 0;
        if (known && memory != NOTHING)
            own[memory] += e->value;
    }
    sparse_free(weights);
    *weights = sparse_from_dense(own, proposer->memory_count);
    free(own);
    return known;
}

/* The central unit's allowance is for the sums, and has their rounding instead of the division's.
 */
static bool adopt_plan(Contribution *contribution, Proposer *proposer, const Sparse *weights,
                       const Sparse *prices)
{
    sparse_free(&contribution->weights);
    contribution->weights = sparse_copy(weights);
    if (!translate(contribution, proposer, &contribution->weights)) {
        sparse_free(&contribution->weights);
        return false;
    }
    proposer_hear(proposer, prices, 1);
    contribution->allowance = 2 * proposer_largest_loss(proposer, &contribution->weights);
    return true;
}

enum { OF_FIRST_PLAN = false };

/* "Keep your planned use of these rows." NULL stands for all. */
static bool fill_goals(const Division *division, bool of_ties, const Labels *rows, Sparse *goals)
{
    const Contribution *plan = of_ties ? &division->sealed->second : &division->sealed->first;
    const Proposer *proposer = of_ties ? division->second : division->first;
    if (!proposer || !sparse_fits(&plan->weights, proposer->memory_count))
        return false;
    Sparse planned = proposer_mixed_use(proposer, &plan->weights);
    sparse_free(goals);
    for (int i = 0; i < part_resource_count(division->part); i++)
        if (!rows || labels_has(rows, i))
            sparse_add(goals, i, sparse_at(&planned, i));
    sparse_free(&planned);
    return true;
}

static bool admit_tie_break(Division *division, TieBreak *terms)
{
    Sealed *sealed = division->sealed;
    if (division->second ||
        !adopt_plan(&sealed->first, division->first, &terms->weights, &terms->prices))
        return false;
    terms->allowance = larger(terms->allowance, sealed->first.allowance);
    sparse_free(&sealed->kept);
    FOR_ENTRIES (e, terms->weights)
        sparse_add(&sealed->kept, e->index, sealed->first.memories[e->index]);
    return true;
}

/* An open remainder would tell a successor this division's use. */
static bool admit_turn(Division *division, Turn *turn)
{
    bool of_ties = turn->rule == RULE_LEXICAL;
    const Contribution *plan = of_ties ? &division->sealed->second : &division->sealed->first;
    turn->allowance = larger(turn->allowance, plan->allowance);
    return seed_is_set(&turn->seed) && fill_goals(division, of_ties, &turn->keeps, &turn->goals);
}

static bool admit_instructions(Division *division, Message *message)
{
    Contribution *first = &division->sealed->first;
    switch (message->type) {
    case MESSAGE_TURN:
        return admit_turn(division, &message->turn);
    case MESSAGE_GOALS:
        return fill_goals(division, division->orders.turn.rule == RULE_LEXICAL,
                          &message->goals.keeps, &message->goals.goals);
    case MESSAGE_WEIGHTS:
        return translate(first, division->first, &message->weights.weights);
    case MESSAGE_ALLOCATION:
        return adopt_plan(first, division->first, &message->allocation.weights,
                          &message->allocation.prices) &&
               fill_goals(division, OF_FIRST_PLAN, NULL, &message->allocation.use);
    case MESSAGE_PERIOD: /* a mask serves once */
        return message->period.idle || division->life.order != MESSAGE_TURN ||
               (message->period.afresh && seed_is_set(&message->period.seed));
    default:
        return true;
    }
}

static bool admit_question(Division *division, Message *message)
{
    Sealed *sealed = division->sealed;
    switch (message->type) {
    case MESSAGE_TIE_BREAK:
        return admit_tie_break(division, &message->tie_break);
    case MESSAGE_EXPLORE:
        return adopt_plan(message->explore.of_ties ? &sealed->second : &sealed->first,
                          message->explore.of_ties ? division->second : division->first,
                          &message->explore.weights, &message->explore.prices);
    case MESSAGE_RAY:
    case MESSAGE_TRY_RAY:
        return translate(&sealed->first, division->first, &message->ray.weights);
    case MESSAGE_CONFINE:
        if (!translate(&sealed->first, division->first, &message->confine.weights))
            return false;
        if (!message->confine.widens)
            forget(&sealed->first);
        forget(&sealed->second);
        return true;
    case MESSAGE_REPLAN:
        forget(&sealed->first);
        forget(&sealed->second);
        return true;
    default:
        return admit_instructions(division, message);
    }
}

bool sealed_admit(Division *division, Message *message)
{
    Sealed *sealed = division->sealed;
    const Schema *schema = &message_schemas[message->type];
    if (schema->seal == SEAL_NEVER)
        return refuse(division, "a %s message, whose answer would be its own figures",
                      schema->name);
    if (message->type == MESSAGE_STOP || message->type == MESSAGE_REFUSE)
        return true;
    if (message->type == MESSAGE_PAIRING)
        return admit_pairing(division, &message->pairing);
    if (message_asks_for_term(message)) {
        sealed->serial++;
        sealed->owes_term = true;
        sealed->question = message->type;
        sealed->wide = message->type != MESSAGE_ADJUST || message->adjust.wide;
        sealed->ray_places = message->type == MESSAGE_PRICES ? message->prices.rays : 0;
    }
    return (sealed->paired &&
            message_fits(message, part_resource_count(division->part), INT32_MAX, INT32_MAX) &&
            admit_question(division, message)) ||
           refuse(division, "an unsound %s message", schema->name);
}

/* The next power of 16, or else the most that a term can hold. */
static double magnitude(double size)
{
    if (size <= 0 || !isfinite(size))
        return size;
    double power = ldexp(1, 4 * (int)ceil((ilogb(size) + 1) / 4.0));
    return power < LARGEST_AMOUNT ? power : larger(size, nextafter(LARGEST_AMOUNT, 0));
}

static void add_column(Figures *figures, Contribution *contribution, const Proposer *proposer,
                       int memory)
{
    Proposal column =
        memory == NOTHING ? (Proposal){0} : proposal_copy(&proposer->memories[memory].proposal);
    APPEND(figures->columns.items, figures->columns.count, column);
    APPEND(contribution->memories, contribution->count, memory);
}

/* Huge uses that cancel leave their rounding in a sum, which does not show their size. So a plan
 * comes with the size of its huge terms, rounded down to a power of 4. */
static void add_huge_terms(Figures *figures)
{
    Proposal *plan = figures->columns.items;
    Sparse sizes = {0};
    FOR_ENTRIES (e, plan->use)
        if (sparse_at(&plan->terms, e->index) == 0)
            sparse_add(&sizes, e->index, fabs(e->value));
    FOR_ENTRIES (e, plan->terms)
        sparse_add(&sizes, e->index, e->value);
    sparse_sort(&sizes);
    sparse_free(&plan->terms);
    FOR_ENTRIES (e, sizes)
        if (TOL_ROUNDING * e->value > TOL_FEASIBLE / 4)
            sparse_add(&plan->terms, e->index, ldexp(1, ilogb(e->value) / 2 * 2));
    sparse_free(&sizes);
    figures->with_terms = true;
}

/* A sum hides the size of its terms, so the division says how much rounding its point brings. */
static void describe_point(const Proposer *proposer, const Memory *point, Figures *figures)
{
    double prices = 0, largest = 0;
    for (int i = 0; i < part_resource_count(proposer->part); i++)
        prices += fabs(proposer->v[i]);
    FOR_ENTRIES (e, point->proposal.use)
        largest = larger(largest, fabs(e->value) + sparse_at(&point->proposal.terms, e->index));
    Sum value = proposal_value(&point->proposal, proposer->cost_factor, proposer->v);
    figures->value_size = magnitude(value.size + (1 + prices) * FIXED_RESOLUTION / DBL_EPSILON);
    figures->cost_size = magnitude(fabs(point->proposal.cost));
    double miss = larger(point->miss, TOL_ROUNDING * largest);
    figures->miss = miss > TOL_FEASIBLE ? magnitude(miss) : 0;
}

/* Its best point at the prices, whether or not that is news, and the newest rays that pay. The sum
 * of rays may look level although one of them pays, so that one raises the doubt itself. */
static void describe_answer(Division *division, const Answer *answer, Figures *figures)
{
    Sealed *sealed = division->sealed;
    const Proposer *proposer = division_proposer(division);
    Contribution *contribution = division->second ? &sealed->second : &sealed->first;
    int best = proposer_find_best(proposer), *rays = &figures->tallies[TALLY_RAYS];
    double level = proposer->cost_factor == 0 ? TOL_NOISE : TOL_LEVEL_RAY;
    bool has_own_point = sealed->question == MESSAGE_PROPOSE && answer->proposals.count == 1 &&
                         !answer->proposals.items->ray;
    if (has_own_point)
        best = proposer->memory_count - 1;
    add_column(figures, contribution, proposer, best);
    if (best != NOTHING)
        describe_point(proposer, &proposer->memories[best], figures);
    if (sealed->question == MESSAGE_PROPOSE)
        add_huge_terms(figures);
    for (int m = proposer->memory_count - 1; m >= 0 && *rays < MOST_RAYS; m--) {
        const Proposal *ray = &proposer->memories[m].proposal;
        Sum slope = proposal_value(ray, proposer->cost_factor, proposer->v);
        if (!ray->ray || !slope_pays(slope))
            continue;
        figures->tallies[TALLY_UNPROVED] |= -slope.value > level * slope.size;
        if (++*rays <= sealed->ray_places)
            add_column(figures, contribution, proposer, m);
    }
    while (figures->columns.count <= sealed->ray_places)
        add_column(figures, contribution, proposer, NOTHING);
    figures->tallies[TALLY_HAS_RAYS] = *rays > 0;
    figures->with_use = figures->columns.count;
    figures->doubt = answer->doubt;
    figures->work = answer->work;
}

/* The second proposer has started with the tied proposals, in their order. */
static void describe_ties(Division *division, const Sparse *second_costs, Figures *figures)
{
    Sealed *sealed = division->sealed;
    forget(&sealed->second);
    FOR_ENTRIES (column, sealed->kept) {
        int memory = NOTHING;
        for (int k = 0; k < second_costs->count; k++)
            if (second_costs->entries[k].index == (int)column->value)
                memory = k;
        add_column(figures, &sealed->second, division->second, memory);
    }
}

static void describe_report(const Report *report, Figures *figures)
{
    Proposal plan = {.cost = report->cost,
                     .use = sparse_copy(&report->use),
                     .terms = sparse_copy(&report->terms)};
    APPEND(figures->columns.items, figures->columns.count, plan);
    figures->with_use = 1;
    add_huge_terms(figures);
    figures->cost_size = magnitude(fabs(report->cost) + report->cost_terms);
    figures->doubt = report->gap;
    figures->miss = report->residual;
    figures->tallies[TALLY_BREAKS_ROWS] = report->residual > TOL_CHECK;
    figures->tallies[TALLY_ENDINGS + report->ending] = 1;
}

bool sealed_wrap(Division *division, Message *message)
{
    Sealed *sealed = division->sealed;
    Sealing sealing = message_schemas[message->type].seal;
    if (sealing == SEAL_ALLOWS)
        return true;
    if (!sealed->owes_term)
        return refuse(division, "%s", "to use a mask twice");
    if (sealing == SEAL_ADDS) {
        Summand summand = summand_seal(&sealed->masks, sealed->serial, message, sealed->wide,
                                       division->desk.post->parties);
        message_free(message);
        *message = (Message){MESSAGE_SUMMAND, .summand = summand};
        sealed->owes_term = false;
        return true;
    }
    Figures figures = {0};
    if (message->type == MESSAGE_PROPOSALS)
        describe_answer(division, &message->proposals, &figures);
    else if (message->type == MESSAGE_TIED)
        describe_ties(division, &message->tied.second_costs, &figures);
    else if (message->type == MESSAGE_REPORT)
        describe_report(&message->report, &figures);
    else
        return refuse(division, "to send a %s message", message_schemas[message->type].name);
    MessageType type = message->type == MESSAGE_REPORT ? MESSAGE_REPORT_TERM : MESSAGE_TERM;
    message_free(message);
    *message = (Message){type, .term = masks_seal(&sealed->masks, sealed->serial, &figures)};
    sealed->owes_term = false;
    proposals_free(&figures.columns);
    return true;
}

Message sealed_directions(const Division *division, const Explore *question)
{
    const Sealed *sealed = division->sealed;
    const Contribution *plan = question->of_ties ? &sealed->second : &sealed->first;
    Indifference indifference = {.proposer = question->of_ties ? division->second : division->first,
                                 .weights = &plan->weights,
                                 .of_point = question->of_point,
                                 .allowance = larger(question->allowance, plan->allowance)};
    Message answer = {MESSAGE_DIRECTIONS};
    disguise_directions(&indifference, division->life.original, division->number,
                        &answer.directions);
    return answer;
}
