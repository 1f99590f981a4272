#include "division/newton.h"

#include "common/base/memory.h"
#include "common/model/scale.h"
#include "division/reply.h"

/* By variable, with {0, 0} for each resource. The caller frees them. */
static Range *ranges_of(const Proposer *proposer)
{
    const Lp *lp = proposer->lp;
    Range *ranges = NEW(Range, lp->variables + part_resource_count(proposer->part));
    memcpy(ranges, lp->range, (size_t)lp->variables * sizeof *ranges);
    return ranges;
}

/* The simplex method's face holds all that ties within rounding, and some of the bounds in its
 * description may hold throughout it. The steps need the exact face, described so that it has an
 * inside. */
void newton_narrow_ties(Division *division)
{
    Range *face = ranges_of(division->first);
    interior_narrow(division->first->interior, face);
    const int *place = division->second->narrow->place;
    for (int k = 0; k < division->first->lp->variables; k++)
        if (place[k] >= 0)
            lp_set_range(division->second->lp, place[k], face[k]);
    free(face);
    proposer_forget(division->second);
}

/* The largest use of each resource by one natural unit of a variable that can move. */
static Sparse resource_sizes(const Part *part, const Range *ranges, const double *unit)
{
    const Program *program = &part->model.program;
    double *largest = NEW(double, part_resource_count(part));
    for (int j = 0; j < program->column_count; j++) {
        FOR_COLUMN (e, program, j) {
            int i = e->index - part->private_rows;
            if (i >= 0 && ranges[j].lower < ranges[j].upper)
                largest[i] = larger(largest[i], scale_power_of_two(fabs(e->value) * unit[j]));
        }
    }
    Sparse sizes = sparse_from_dense(largest, part_resource_count(part));
    free(largest);
    return sizes;
}

void newton_survey(Division *division, Sought sought)
{
    Proposer *proposer = division_proposer(division);
    const Part *part = proposer->part;
    const Program *program = &part->model.program;
    Range *ranges = ranges_of(proposer);
    double *unit = scale_units_evenly(program, ranges);
    Sparse sizes = resource_sizes(part, ranges, unit);
    interior_free(proposer->interior);
    proposer->interior =
        interior_create(program, part->private_rows, ranges, proposer->cost, unit, sought);
    free(ranges);
    SchurSize size = interior_size(proposer->interior);
    reply(division, (Message){MESSAGE_SIZE, .size = {ceil(smaller(size.work, UNPROVED)),
                                                     ceil(smaller(size.numbers, UNPROVED)),
                                                     ceil(size.slopes), sizes}});
}

void newton_move(Division *division, const Move *move)
{
    reply(division, (Message){MESSAGE_RESPONSE, .response = interior_move(
                                                    division_proposer(division)->interior, move)});
}

void newton_propose(Division *division)
{
    Proposer *proposer = division_proposer(division);
    double *x = NEW(double, proposer->lp->columns);
    Message message = {MESSAGE_PROPOSALS};
    Proposals *answer = &message.proposals.proposals;
    /* Beside a huge coefficient, even a speck may be needed. */
    static const double specks[] = {TOL_CLOSED, 0};
    for (int k = 0; k < LENGTH(specks) && answer->count == 0; k++) {
        interior_plan(proposer->interior, specks[k], x);
        proposer_adopt(proposer, x, interior_sought(proposer->interior) == SOUGHT_RAY, answer);
    }
    free(x);
    reply(division, message);
}

void newton_explore(Division *division, const Proposer *proposer)
{
    double *unit = NEW(double, part_resource_count(division->part));
    Span moves = interior_moves(proposer->interior, unit);
    reply_directions(division, &moves, unit);
    span_free(&moves);
    free(unit);
}
