/* The optimal face of a division, and a second proposer that breaks ties on it. */
#include "division/discovery/proposer_parts.h"

#include "common/base/memory.h"
#include "common/model/scale.h"
#include "common/simplex/face.h"

static bool is_tied(const Proposer *proposer, int m, Sum best, double allowance)
{
    const Proposal *proposal = &proposer->memories[m].proposal;
    return proposal_ties(proposal->ray, proposer_value_of(proposer, proposal), best, allowance);
}

/* The least and the most that each variable reaches among the tied proposals; NULL if there are
 * none. The caller frees the result. */
static Range *tied_hull(const Proposer *proposer, double allowance)
{
    const Lp *lp = proposer->lp;
    if (proposer->memory_count == 0)
        return NULL;
    Range *hull = NEW(Range, lp->variables);
    int *points_at = NEW(int, lp->variables), points = 0;
    for (int k = 0; k < lp->variables; k++)
        hull[k] = (Range){INFINITY, -INFINITY};
    Sum best = proposer_best_point(proposer);
    for (int m = 0; m < proposer->memory_count; m++) {
        if (!is_tied(proposer, m, best, allowance))
            continue;
        bool ray = proposer->memories[m].proposal.ray;
        points += !ray;
        FOR_ENTRIES (e, proposer->memories[m].x) {
            double reach =
                range_clamp(lp->range[e->index], ray ? copysign(INFINITY, e->value) : e->value);
            hull[e->index] = range_join(hull[e->index], (Range){reach, reach});
            points_at[e->index] += !ray;
        }
    }
    for (int k = 0; k < lp->variables; k++) {
        double zero = range_clamp(lp->range[k], 0);
        if (points_at[k] < points)
            hull[k] = range_join(hull[k], (Range){zero, zero});
    }
    free(points_at);
    return hull;
}

Narrow *proposer_face(const Proposer *proposer, double allowance)
{
    const Lp *lp = proposer->lp;
    Range *face = isinf(allowance) ? COPY(lp->range, lp->variables) : face_of(lp);
    Range *hull = isinf(allowance) ? NULL : tied_hull(proposer, allowance);
    for (int k = 0; hull && k < lp->variables; k++)
        face[k] = range_join(face[k], hull[k]);
    double *unit = proposer->narrow ? NULL : scale_units(lp->program, lp->program->row_count);
    Narrow *narrow =
        narrow_create(proposer->part, lp, face, proposer->narrow ? proposer->narrow->unit : unit);
    free(unit);
    free(hull);
    free(face);
    return narrow;
}

/* The same proposal, as one of the narrow part's. */
static Memory narrowed(const Memory *memory, const Proposer *second)
{
    Memory copy = {.proposal = proposal_copy(&memory->proposal)};
    FOR_ENTRIES (e, memory->x)
        if (second->narrow->place[e->index] >= 0)
            sparse_add(&copy.x, second->narrow->place[e->index], e->value);
    if (!copy.proposal.ray)
        sparse_add(&copy.x, second->lp->columns - 1, 1);
    sparse_sort(&copy.x);
    copy.proposal.cost = proposer_cost_of(second, &copy.x, copy.proposal.ray);
    return copy;
}

Proposer *proposer_break_ties(const Proposer *first, double allowance, const double *costs,
                              Sparse *tied)
{
    Narrow *face = proposer_face(first, allowance);
    Proposer *second =
        proposer_over(&face->part, narrow_lp(face, face->part.private_rows, first->lp->deadline));
    second->narrow = face;
    narrow_pick(face, costs, 0, second->cost);
    Sum best = proposer_best_point(first);
    for (int m = 0; m < first->memory_count; m++) {
        if (!is_tied(first, m, best, allowance))
            continue;
        Memory memory = narrowed(&first->memories[m], second);
        sparse_add(tied, m, memory.proposal.cost);
        APPEND(second->memories, second->memory_count, memory);
    }
    return second;
}
