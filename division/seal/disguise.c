#include "division/seal/disguise.h"

#include "common/base/memory.h"
#include "common/model/second_costs.h"

static bool is_open(const Indifference *indifference, int memory, Sum best)
{
    const Proposer *proposer = indifference->proposer;
    const Proposal *proposal = &proposer->memories[memory].proposal;
    return sparse_at(indifference->weights, memory) > 0 ||

           proposal_ties(proposal->ray, proposal_value(proposal, 1, proposer->v), best,
                         indifference->allowance);
}

/* Factors of either sign between 1 and 4 leave the ranks as clear as they were. */
static double secret_factor(uint64_t word)
{
    double factor = exp2(2 * (double)(word >> 12) * 0x1p-52);
    return word & 1 ? -factor : factor;
}

/* Each resource's factor, over its largest use in a point or else in a ray. The caller frees the
 * result. */
static double *secret_scales(const Proposer *proposer, const Part *part, int number)
{
    int count = part_resource_count(part);
    double *scale = NEW(double, count), *in_rays = NEW(double, count);
    for (const Memory *m = proposer->memories; m < proposer->memories + proposer->memory_count;
         m++) {
        double *largest = m->proposal.ray ? in_rays : scale;
        FOR_ENTRIES (e, m->proposal.use)
            largest[e->index] = larger(largest[e->index], fabs(e->value));
    }
    uint64_t *words = secret_words(part, -number, count);
    for (int i = 0; i < count; i++) {
        double size = scale[i] > TOL_BINDING * in_rays[i] ? scale[i] : in_rays[i];
        scale[i] = secret_factor(words[i]) / (size > 0 ? size : 1);
    }
    free(words);
    free(in_rays);
    return scale;
}

/* L_j is spanned by the differences among the open points, and by the open rays. */
static Span span_of_mix(const Indifference *indifference, const Part *part, int number)
{
    const Proposer *proposer = indifference->proposer;
    Span span = {.length = part_resource_count(proposer->part)};
    int first = proposer_find_best(proposer);
    if (first < 0)
        return span;
    Sum best = proposal_value(&proposer->memories[first].proposal, 1, proposer->v);
    const Proposal *from = NULL;
    double *scale = secret_scales(proposer, part, number);
    double *step = NEW(double, span.length);
    for (int m = 0; m < proposer->memory_count; m++) {
        const Proposal *to = &proposer->memories[m].proposal;
        if (!is_open(indifference, m, best))
            continue;
        if (!from && !to->ray)
            from = to;
        for (int i = 0; i < span.length; i++)
            step[i] = scale[i] * clean_difference(sparse_at(&to->use, i),
                                                  to->ray ? 0 : sparse_at(&from->use, i));
        span_add(&span, step, to->ray ? 0 : TOL_BINDING);
    }
    free(step);
    free(scale);
    return span;
}

static bool stands_at_point(const Indifference *indifference)
{
    return indifference->of_point && indifference->proposer->standpoint.x;
}

static Span span_at_point(const Proposer *proposer, const Part *part, int number)
{
    int count = part_resource_count(part);
    double *unit = NEW(double, count);
    uint64_t *words = secret_words(part, -number, count);
    Span moves = standpoint_moves(&proposer->standpoint, &proposer->holding, unit);
    for (int i = 0; i < count; i++)
        for (int r = 0; r < moves.rank; r++)
            moves.basis[(size_t)r * (size_t)count + (size_t)i] *= secret_factor(words[i]);
    Span scaled = span_of(moves.basis, moves.rank, count);
    span_free(&moves);
    free(words);
    free(unit);
    return scaled;
}

/* The echelon form mixes the directions: it depends on the span alone, and on no proposal. */
void disguise_directions(const Indifference *indifference, const Part *part, int number,
                         Directions *answer)
{
    Span span = stands_at_point(indifference) ? span_at_point(indifference->proposer, part, number)
                                              : span_of_mix(indifference, part, number);
    Sparse *vectors = span_echelon(&span);
    for (int r = 0; r < span.rank; r++)
        APPEND(answer->directions.items, answer->directions.count,
               (Proposal){.ray = true, .use = vectors[r]});
    Sparse planned = proposer_mixed_use(indifference->proposer, indifference->weights);
    for (int k = 0; span.rank > 0 && k < planned.count; k++)
        labels_add(&answer->claims, planned.entries[k].index, 1);
    sparse_free(&planned);
    free(vectors);
    span_free(&span);
}
