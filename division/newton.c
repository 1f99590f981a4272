#include "division/newton.h"

#include "common/memory.h"
#include "common/solver/scale.h"
#include "division/reply.h"

/* By variable, with {0, 0} for each resource. The caller frees them. */
static Range *ranges_of(const Proposer *proposer)
{
    const Lp *lp = proposer->lp;
    Range *ranges = NEW(Range, lp->variables + part_resource_count(proposer->part));
    memcpy(ranges, lp->range, (size_t)lp->variables * sizeof *ranges);
    return ranges;
}

/* The simplex method's face is the same set, but some of the bounds in its description may hold
 * throughout it. The steps need a description with an inside. */
static void narrow_to_last_face(const Division *division, Range *ranges)
{
    Range *face = ranges_of(division->first);
    interior_narrow(division->first->interior, face);
    const int *place = division->second->narrow->place;
    for (int k = 0; k < division->first->lp->variables; k++)
        if (place[k] >= 0 && face[k].lower == face[k].upper)
            ranges[place[k]] = face[k];
    free(face);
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

void newton_survey(Division *division, bool on_face)
{
    Proposer *proposer = division_proposer(division);
    const Part *part = proposer->part;
    const Program *program = &part->model.program;
    Range *ranges = ranges_of(proposer);
    if (on_face)
        narrow_to_last_face(division, ranges);
    double *unit = scale_units_evenly(program, ranges);
    Sparse sizes = resource_sizes(part, ranges, unit);
    interior_free(proposer->interior);
    proposer->interior = interior_create(program, part->private_rows, ranges, proposer->cost, unit);
    free(ranges);
    SchurSize size = interior_size(proposer->interior);
    reply(division, (Message){MESSAGE_SIZE, .size = {ceil(smaller(size.work, UNPROVED)),
                                                     ceil(smaller(size.numbers, UNPROVED)),
                                                     ceil(proposer->lp->work), sizes}});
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
    interior_plan(proposer->interior, x);
    Message message = {MESSAGE_PROPOSALS};
    proposer_adopt(proposer, x, &message.proposals.proposals);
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
