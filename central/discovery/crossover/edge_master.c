/* The sections of the crossover's master. */
#include "central/discovery/crossover/edge_master.h"

#include "common/base/memory.h"

static void add_edge(Section *section, Proposal step, Range range, Stance stance)
{
    MasterEdge edge = {.step = step,
                       .range = range,
                       .stance = stance,
                       .is_parked = range.lower < 0 && range.upper > 0,
                       .status = range.upper == 0 ? AT_UPPER : AT_LOWER};
    APPEND(section->edges, section->edge_count, edge);
}

static Section own_section(const Program *firm, const Guess *guesses)
{
    Section section = {0};
    Total cost = {0}, *use = NEW(Total, firm->row_count);
    for (int j = 0; j < firm->column_count; j++) {
        const Column *column = &firm->columns[j];
        double rest = guesses[j].value;
        Sparse entries = program_column(firm, j);
        add_edge(&section, (Proposal){.cost = column->cost, .use = sparse_copy(&entries)},
                 (Range){column->range.lower - rest, column->range.upper - rest},
                 guesses[j].stance);
        total_add(&cost, column->cost, rest);
        FOR_ENTRIES (e, entries)
            total_add(&use[e->index], e->value, rest);
    }
    section.rest =
        (Proposal){.cost = total_clean(cost), .use = sparse_from_totals(use, firm->row_count)};
    free(use);
    return section;
}

EdgeMaster edge_master_create(const Program *firm, int divisions, Guess *guesses, double deadline)
{
    EdgeMaster master = {.firm = firm,
                         .sections = NEW(Section, divisions + 1),
                         .count = divisions + 1,
                         .guesses = guesses,
                         .status = NEW(unsigned char, firm->row_count),
                         .is_anchored = NEW(bool, firm->row_count),
                         .box = INFINITY,
                         .cost_factor = 1,
                         .deadline = deadline,

                         .v = NEW(double, firm->row_count),
                         .own = NEW(double, firm->column_count)};
    master.sections[divisions] = own_section(firm, guesses);
    return master;
}

void edge_master_free(EdgeMaster *master)
{
    FOR_SECTIONS (section, master) {
        for (int e = 0; e < section->edge_count; e++)
            sparse_free(&section->edges[e].step.use);
        for (int l = 0; l < section->limit_count; l++)
            sparse_free(&section->limits[l].entries);
        proposal_free(&section->rest);
        free(section->edges);
        free(section->limits);
    }
    free(master->sections);
    free(master->guesses);
    free(master->status);
    free(master->is_anchored);
    free(master->v);
    free(master->own);
}

static bool add_edges(Section *section, const Edges *news)
{
    int count = news->edges.count;
    if (!sparse_fits(&news->lower, count) || !sparse_fits(&news->upper, count))
        return false;
    Range *ranges = NEW(Range, count);
    for (int e = 0; e < count; e++)
        ranges[e] = RANGE_FREE;
    FOR_ENTRIES (e, news->lower)
        ranges[e->index].lower = smaller(e->value, 0);
    FOR_ENTRIES (e, news->upper)
        ranges[e->index].upper = larger(e->value, 0);
    for (int e = 0; e < count; e++) {
        const Proposal *step = &news->edges.items[e];
        add_edge(section, (Proposal){.cost = step->cost, .use = sparse_copy(&step->use)}, ranges[e],
                 e < news->inside ? STANCE_INSIDE : STANCE_UNCLEAR);
    }
    free(ranges);
    return true;
}

static bool add_limits(Section *section, const Proposals *limits)
{
    for (int l = 0; l < limits->count; l++) {
        const Proposal *row = &limits->items[l];
        if (l == section->limit_count)
            APPEND(section->limits, section->limit_count,
                   (MasterLimit){.room = row->cost, .status = BASIC});
        Sparse *entries = &section->limits[l].entries;
        if (!sparse_fits(&row->use, section->edge_count) ||
            (row->use.count > 0 && !sparse_fits(entries, row->use.entries[0].index)))
            return false;
        FOR_ENTRIES (e, row->use)
            sparse_add(entries, e->index, e->value);
    }
    return true;
}

bool edge_master_add(EdgeMaster *master, int d, const Edges *news)
{
    Section *section = &master->sections[d];
    if (news->rest.count != (master->has_basis ? 0 : 1))
        return false;
    if (news->rest.count > 0)
        section->rest = proposal_copy(news->rest.items);
    master->has_new_limits |= news->limits.count > section->limit_count;
    return add_edges(section, news) && add_limits(section, &news->limits);
}

Total *edge_master_use(const EdgeMaster *master)
{
    Total *use = NEW(Total, master->firm->row_count);
    FOR_SECTIONS (section, master) {
        proposal_add_use(&section->rest, 1, use);
        for (int k = 0; k < section->edge_count; k++)
            FOR_ENTRIES (e, section->edges[k].step.use)
                total_add(&use[e->index], section->edges[k].level, e->value);
    }
    return use;
}

void edge_master_set_box(EdgeMaster *master)
{
    master->box = 1;
    FOR_SECTIONS (section, master) {
        for (int e = 0; e < section->edge_count; e++)
            master->box = larger(master->box,
                                 range_size(range_without_distant_ends(section->edges[e].range)));
        for (int l = 0; l < section->limit_count; l++)
            if (section->limits[l].room < DISTANT_BOUND)
                master->box = larger(master->box, section->limits[l].room);
    }
    master->box *= 2;
}

bool edge_master_leans_on_box(const EdgeMaster *master)
{
    FOR_SECTIONS (section, master)
        for (int e = 0; e < section->edge_count; e++)
            if (fabs(section->edges[e].level) >= master->box)
                return true;
    return false;
}
