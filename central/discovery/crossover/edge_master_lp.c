/* The crossover's master as an LP, built afresh for each solve. Its rows are the shared ones and
 * then the limits. Its columns are the edges, a parked one twice, and then the anchors. */
#include "central/discovery/crossover/edge_master.h"

#include "common/base/memory.h"
#include "common/model/scale.h"
#include "common/simplex/basis.h"
#include "common/simplex/tuning.h"

#include <assert.h>

typedef struct {
    EdgeMaster *master;
    Program program;
    Total *given; /* by row: the size of the terms behind its limits */
    Lp *lp;
} Build;

static void add_rows(Build *build)
{
    const Program *firm = build->master->firm;
    int rows = firm->row_count;
    FOR_SECTIONS (section, build->master)
        rows += section->limit_count;
    build->given = NEW(Total, rows);
    FOR_SECTIONS (section, build->master)
        proposal_add_use(&section->rest, 1, build->given);
    for (int i = 0; i < firm->row_count; i++) {
        Total *given = &build->given[i];
        program_add_row(&build->program, (Range){limit_less(firm->rows[i].lower, *given),
                                                 limit_less(firm->rows[i].upper, *given)});
        given->value = 0;
    }
    FOR_SECTIONS (section, build->master)
        for (int l = 0; l < section->limit_count; l++)
            program_add_row(&build->program, (Range){-INFINITY, section->limits[l].room});
}

static void add_column(Build *build, const MasterEdge *edge, Range range, Sparse pushes)
{
    double box = build->master->box;
    if (isinf(range.lower))
        range.lower = -box;
    if (isinf(range.upper))
        range.upper = box;
    program_add_column(&build->program, build->master->cost_factor * edge->step.cost, range);
    FOR_ENTRIES (e, edge->step.use)
        program_put(&build->program, e->index, e->value);
    FOR_ENTRIES (e, pushes)
        program_put(&build->program, e->index, e->value);
}

static void add_section(Build *build, const Section *section, int first_row)
{
    Sparse *pushes = NEW(Sparse, section->edge_count);
    for (int l = 0; l < section->limit_count; l++)
        FOR_ENTRIES (e, section->limits[l].entries)
            sparse_add(&pushes[e->index], first_row + l, e->value);
    for (int e = 0; e < section->edge_count; e++) {
        const MasterEdge *edge = &section->edges[e];
        if (edge->is_parked) {
            add_column(build, edge, (Range){0, edge->range.upper}, pushes[e]);
            add_column(build, edge, (Range){edge->range.lower, 0}, pushes[e]);
        } else {
            add_column(build, edge, edge->range, pushes[e]);
        }
        sparse_free(&pushes[e]);
    }
    free(pushes);
}

static double guessed_price(const EdgeMaster *master, int i)
{
    return master->guesses[master->firm->column_count + i].rate;
}

static void build_lp(EdgeMaster *master, Build *build)
{
    *build = (Build){.master = master};
    add_rows(build);
    int first_row = master->firm->row_count;
    FOR_SECTIONS (section, master) {
        add_section(build, section, first_row);
        first_row += section->limit_count;
    }
    for (int i = 0; i < master->firm->row_count; i++) {
        if (!master->is_anchored[i])
            continue;
        program_add_column(&build->program, master->cost_factor * guessed_price(master, i),
                           (Range){0, 0});
        program_put(&build->program, i, 1);
    }
    /* Edges have stray tiny entries, which would upset a scaling by geometric means. */
    int rows = build->program.row_count;
    double *unit = scale_units_plainly(&build->program, rows);
    build->lp = lp_create_in_units(&build->program, rows, unit, master->deadline);
    lp_set_given(build->lp, build->given);
}

static void build_free(Build *build)
{
    lp_free(build->lp);
    program_free(&build->program);
    free(build->given);
}

static void load_basis(Build *build)
{
    const EdgeMaster *master = build->master;
    unsigned char *basis = NEW(unsigned char, build->lp->variables), *status = basis;
    FOR_SECTIONS (section, master) {
        for (const MasterEdge *e = section->edges; e < section->edges + section->edge_count; e++) {
            if (e->is_parked)
                *status++ = AT_LOWER;
            *status++ = e->is_parked ? AT_UPPER : e->status;
        }
    }
    for (int i = 0; i < master->firm->row_count; i++)
        if (master->is_anchored[i])
            *status++ = BASIC;
    for (int i = 0; i < master->firm->row_count; i++)
        *status++ = master->status[i];
    FOR_SECTIONS (section, master)
        for (int l = 0; l < section->limit_count; l++)
            *status++ = section->limits[l].status;
    lp_set_basis(build->lp, basis, build->lp->variables);
    free(basis);
}

/* On a wide optimal face many edges pay by rounding. To follow them would leave the point of rest,
 * which is well inside the limits, for a corner that breaks hundreds. */
static double trifling_gap(const EdgeMaster *master)
{
    double cost = 0;
    FOR_SECTIONS (section, master)
        cost += section->rest.cost;
    return TOL_ADOPTED * master->cost_factor * fabs(cost);
}

static LpStatus solve_lp(Build *build)
{
    Lp *lp = build->lp;
    lp_set_rigour(lp, RIGOUR_EFFORT);
    lp_set_leeway(lp, TOL_CLOSED, trifling_gap(build->master));
    if (build->master->was_optimal && build->master->has_new_limits)
        lp_start_dual(lp);
    load_basis(build);
    return lp_solve(lp);
}

/* From the statuses of its two columns. They are parallel, so at most one is basic. */
static void read_parked(MasterEdge *edge, const unsigned char *status)
{
    bool is_up = status[0] == AT_UPPER, is_down = status[1] == AT_LOWER;
    if (status[0] == BASIC || status[1] == BASIC)
        edge->status = BASIC;
    else if (is_up != is_down)
        edge->status = is_up ? AT_UPPER : AT_LOWER;
    else
        return;
    edge->is_parked = false;
}

/* Reads the basis, the levels x[columns], and the prices from dual[variables]. */
static void read_solution(Build *build, const double *x, const double *dual)
{
    EdgeMaster *master = build->master;
    const Lp *lp = build->lp;
    int k = 0;
    FOR_SECTIONS (section, master) {
        for (MasterEdge *e = section->edges; e < section->edges + section->edge_count; e++, k++) {
            e->level = x[k];
            if (e->is_parked) {
                read_parked(e, lp->basis + k);
                e->level += x[++k];
            } else {
                e->status = lp->basis[k];
            }
        }
    }
    for (int i = 0; i < master->firm->row_count; i++)
        if (master->is_anchored[i])
            master->is_anchored[i] = lp->basis[k++] == BASIC;
    for (int i = 0; i < master->firm->row_count; i++, k++) {
        master->status[i] = lp->basis[k];
        master->v[i] = proof_price(master->firm->rows[i], dual[k]);
    }
    FOR_SECTIONS (section, master) {
        for (int l = 0; l < section->limit_count; l++, k++) {
            section->limits[l].status = lp->basis[k];
            section->limits[l].price = smaller(dual[k], 0);
        }
    }
}

/* Within a tier the short columns come first, which keeps the factors sparse. A limit is tight only
 * if an edge inside needs it. */
static int list_preferences(const Build *build, Preference *preferences)
{
    const EdgeMaster *master = build->master;
    const Program *firm = master->firm;
    int count = 0, k = 0;
    FOR_SECTIONS (section, master) {
        for (const MasterEdge *e = section->edges; e < section->edges + section->edge_count; e++) {
            assert(k < build->program.column_count);
            if (e->stance != STANCE_ON_BOUND)
                preferences[count++] =
                    (Preference){.variable = k,
                                 .tier = (int)e->stance,
                                 .rank = program_column(&build->program, k).count};
            k += e->is_parked ? 2 : 1;
        }
    }
    for (int i = 0; i < build->lp->rows; i++, k++) {
        bool is_limit = i >= firm->row_count;
        bool has_room = is_limit && build->lp->range[k].upper > 0;
        Stance stance = is_limit ? STANCE_ON_BOUND : master->guesses[firm->column_count + i].stance;
        if (has_room)
            stance = STANCE_INSIDE;
        if (stance != STANCE_ON_BOUND && !range_is_free(build->lp->range[k]))
            preferences[count++] = (Preference){.variable = k, .tier = (int)stance};
    }
    return count;
}

static void anchor_rows(EdgeMaster *master)
{
    for (int i = 0; i < master->firm->row_count; i++) {
        const Guess *guess = &master->guesses[master->firm->column_count + i];
        Range limits = master->firm->rows[i];
        double pushed = guess->rate > 0 ? limits.lower : limits.upper;
        master->is_anchored[i] = master->status[i] == BASIC && guess->stance == STANCE_ON_BOUND &&
                                 guess->rate != 0 && guess->value == pushed;
        if (master->is_anchored[i])
            master->status[i] = guess->rate > 0 ? AT_LOWER : AT_UPPER;
    }
}

/* The first basis holds the point of rest, as far as that meets the rows. */
static void crash(EdgeMaster *master)
{
    Build build;
    build_lp(master, &build);
    Lp *lp = build.lp;
    Preference *preferences = NEW(Preference, lp->variables);
    int count = list_preferences(&build, preferences);
    Basis *basis = basis_choose((Crash){.program = &build.program,
                                        .rows = lp->rows,
                                        .range = lp->range,
                                        .unit = lp->unit,
                                        .independence = TOL_INDEPENDENT},
                                preferences, count);
    for (int k = 0; k < lp->variables; k++) {
        bool is_upper = range_nearer_end(lp->range[k], 0) != lp->range[k].lower;
        lp_set_status(lp, k, is_upper ? AT_UPPER : AT_LOWER);
        if (basis_holds(basis, k))
            lp_set_status(lp, k, BASIC);
    }
    read_solution(&build, lp->value, lp->dual);
    anchor_rows(master);
    master->has_basis = true;
    master->has_new_limits = false;
    basis_free(basis);
    free(preferences);
    build_free(&build);
}

/* 1 if the variable stands on its lower bound, -1 on its upper one, and else 0. */
static double side_of(const Lp *lp, int k)
{
    Guess guess = guess_from_value(lp->range[k], lp->value[k], lp->unit[k]);
    if (guess.stance == STANCE_INSIDE || range_is_point(lp->range[k]))
        return 0;
    return guess.value == lp->range[k].lower ? 1 : -1;
}

/* By variable: the reward for leaving its bound, for the divisions' edges and limits. */
static double *list_rewards(const Build *build)
{
    const EdgeMaster *master = build->master;
    const Lp *lp = build->lp;
    double *reward = NEW(double, lp->variables), total = 0;
    int k = 0;
    for (int d = 0; d < master->count - 1; d++) {
        for (int e = 0; e < master->sections[d].edge_count; e++, k++) {
            total += fabs(lp->cost[k]);
            if (master->sections[d].edges[e].is_parked)
                k++;
            else
                reward[k] = side_of(lp, k);
        }
    }
    double size = master->margin * total / larger(k, 1);
    for (k = lp->columns + master->firm->row_count; k < lp->variables; k++)
        reward[k] = side_of(lp, k);
    for (k = 0; k < lp->variables; k++)
        reward[k] *= size;
    return reward;
}

/* At a degenerate corner the simplex method's prices leave some bounds without a reduced cost, and
 * a division would be indifferent about leaving them. So it solves again with a small reward for
 * leaving each. If all stay, the new prices hold for the true costs too, with that margin. */
static void centre_prices(EdgeMaster *master)
{
    Build build;
    build_lp(master, &build);
    Lp *lp = build.lp;
    solve_lp(&build);
    double *reward = list_rewards(&build);
    for (int j = 0; j < lp->columns; j++) {
        double cost = lp->cost[j] - reward[j];
        FOR_COLUMN (e, lp->program, j)
            cost -= reward[lp->columns + e->index] * e->value;
        lp_set_cost(lp, j, (Sum){cost, 0});
    }
    bool stays = lp_solve(lp) == LP_OPTIMAL;
    double *dual = COPY(lp->dual, lp->variables);
    for (int k = 0; k < lp->variables; k++) {
        stays &= reward[k] == 0 || side_of(lp, k) * reward[k] > 0;
        dual[k] += reward[k];
    }
    if (stays)
        read_solution(&build, lp->value, dual);
    free(dual);
    master->work += lp->work;
    free(reward);
    build_free(&build);
}

/* An activity that ends on a bound is put exactly there. */
static void add_up(EdgeMaster *master, bool is_ray)
{
    const Section *own = &master->sections[master->count - 1];
    for (int j = 0; j < master->firm->column_count; j++) {
        const MasterEdge *edge = &own->edges[j];
        Range bounds = master->firm->columns[j].range;
        if (is_ray)
            master->own[j] = edge->level;
        else if (edge->level <= edge->range.lower || edge->level >= edge->range.upper)
            master->own[j] = edge->level <= edge->range.lower ? bounds.lower : bounds.upper;
        else
            master->own[j] = clean_difference(master->guesses[j].value, -edge->level);
    }
    master->cost = 0;
    FOR_SECTIONS (section, master) {
        master->cost += section->rest.cost;
        for (int e = 0; e < section->edge_count; e++)
            master->cost += section->edges[e].level * section->edges[e].step.cost;
    }
}

LpStatus edge_master_solve(EdgeMaster *master)
{
    if (!master->has_basis)
        crash(master);
    Build build;
    build_lp(master, &build);
    Lp *lp = build.lp;
    LpStatus status = solve_lp(&build);
    master->work = lp->work;
    master->was_optimal = status == LP_OPTIMAL;
    master->has_new_limits = false;
    if (status == LP_OPTIMAL || status == LP_UNBOUNDED || status == LP_INFEASIBLE) {
        read_solution(&build, status == LP_UNBOUNDED ? lp->ray : lp->value, lp->dual);
    }
    build_free(&build);
    if (status == LP_OPTIMAL && master->margin > 0)
        centre_prices(master);
    add_up(master, status == LP_UNBOUNDED);
    return status;
}
