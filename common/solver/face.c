#include "common/solver/face.h"

#include "common/memory.h"
#include "common/random.h"
#include "common/solver/scale.h"
#include <endian.h>
#include <sodium.h>

enum { QUICK_STEPS = 5 };

Range *face_of(const Lp *lp)
{
    double basic = 0; /* rounding in the basic costs reaches every reduced cost */
    for (int j = 0; j < lp->columns; j++)
        if (lp->standing[j] == BASIC && lp->dual[j] == 0)
            basic = larger(basic, lp_cost_size(lp, j));
    Range *face = COPY(lp->range, lp->variables);
    for (int k = 0; k < lp->variables; k++) {
        double loss = fabs(lp->dual[k]) * lp->unit[k];
        double bound = lp->dual[k] > 0 ? face[k].lower : face[k].upper;
        if (lp->value[k] == bound && loss > TOL_TIE * larger(basic, lp_cost_size(lp, k)))
            face[k] = (Range){bound, bound};
    }
    return face;
}

/* Strengths of very different sizes leave fewer near-ties, and so need fewer rounds. The push is
 * toward the lower bound, unless that is farther from zero than the upper. */
static double push(Range range, double unit, uint64_t bits)
{
    enum { SIZES = 6 };
    double strength =
        ldexp(1 + (double)(bits >> 12) * 0x1p-52, (int)((bits & 0xfff) % SIZES)) / unit;
    if (range.lower == range.upper || range_is_free(range))
        return 0;
    return fabs(range.lower) <= fabs(range.upper) ? strength : -strength;
}

static void hash_number(crypto_generichash_state *hash, double number)
{
    uint64_t bits = 0;
    number += 0; /* one zero only */
    memcpy(&bits, &number, sizeof bits);
    bits = htole64(bits);
    crypto_generichash_update(hash, (const unsigned char *)&bits, sizeof bits);
}

/* So many random words, which only those who hold the model can compute. The division's number
 * keeps twins apart. The caller frees the result. */
static uint64_t *secret_words(const Part *part, int number, int count)
{
    const Program *program = &part->model.program;
    unsigned char seed[randombytes_SEEDBYTES];
    crypto_generichash_state hash;
    crypto_generichash_init(&hash, NULL, 0, sizeof seed);
    hash_number(&hash, number);
    for (int k = 0; k < program->column_count + part->private_rows; k++) {
        hash_number(&hash, program_range(program, k).lower);
        hash_number(&hash, program_range(program, k).upper);
    }
    for (int j = 0; j < program->column_count; j++) {
        hash_number(&hash, model_sign(&part->model) * program->columns[j].cost);
        FOR_COLUMN (e, program, j) {
            hash_number(&hash, e->index);
            hash_number(&hash, e->value);
        }
    }
    crypto_generichash_final(&hash, seed, sizeof seed);
    uint64_t *words = NEW(uint64_t, count);
    randombytes_buf_deterministic(words, (size_t)count * sizeof *words, seed);
    for (int k = 0; k < count; k++)
        words[k] = le64toh(words[k]);
    return words;
}

double *face_second_costs(const Part *part, int number)
{
    const Program *program = &part->model.program;
    int n = program->column_count, rows = part->private_rows;
    uint64_t *words = secret_words(part, number, n + rows);
    double *unit = scale_units(program, program->row_count);
    double *cost = NEW(double, n), *row_push = NEW(double, rows);
    for (int i = 0; i < rows; i++)
        row_push[i] = push(program->rows[i], unit[n + i], words[n + i]);
    for (int j = 0; j < n; j++) {
        cost[j] = push(program->columns[j].range, unit[j], words[j]);
        FOR_COLUMN (e, program, j)
            if (e->index < rows)
                cost[j] += row_push[e->index] * e->value;
    }
    free(unit);
    free(words);
    free(row_push);
    return cost;
}

typedef struct {
    Lp *lp;
    const Part *part;
    const double *unit;
    Span *moves;
    double *origin; /* [resources] the use at the start */
    double *aim;    /* [resources] the random function of the use, in natural units */
    double *step;   /* [resources] scratch */
} Search;

static const double *use_of(const Search *search, const double *variables)
{
    return variables + search->lp->columns + search->part->private_rows;
}

/* Draws a function that is blind to the moves found so far. False if there is none. */
static bool draw_aim(Search *search, Random *random)
{
    for (int i = 0; i < search->moves->length; i++)
        search->aim[i] = search->unit[i] > 0 ? random_real(random, -1, 1) : 0;
    return span_reject(search->moves, search->aim) > TOL_RANK;
}

static void set_objective(Search *search, double sign)
{
    for (int i = 0; i < search->moves->length; i++)
        search->step[i] = fabs(search->aim[i]) > TOL_LEVEL && search->unit[i] > 0
                              ? sign * search->aim[i] / search->unit[i]
                              : 0;
    for (int j = 0; j < search->lp->columns; j++)
        lp_set_cost(search->lp, j, part_revised_cost(search->part, j, 0, search->step));
}

/* Adds the way from the origin to the present solution, or the ray, to the moves. */
static bool record_move(Search *search, bool ray)
{
    const double *use = use_of(search, ray ? search->lp->ray : search->lp->value);
    for (int i = 0; i < search->moves->length; i++) {
        double from = ray ? 0 : search->origin[i], unit = search->unit[i];
        bool moved = unit > 0 && fabs(use[i] - from) > TOL_MOVE * (unit + fabs(from));
        search->step[i] = moved ? (use[i] - from) / unit : 0;
    }
    return span_add(search->moves, search->step, 10 * TOL_MOVE);
}

/* Maximises the aim and, failing that, minimises it. Sets *found if the use moved. Any move will
 * do, so a few steps are tried first. */
static LpStatus probe(Search *search, bool *found)
{
    *found = false;
    for (int sign = 1; sign >= -1 && !*found; sign -= 2) {
        set_objective(search, sign);
        if (lp_step(search->lp, QUICK_STEPS) && (*found = record_move(search, false)))
            break;
        LpStatus status = lp_solve(search->lp);
        if (status != LP_OPTIMAL && status != LP_UNBOUNDED)
            return status;
        *found = record_move(search, false);
        if (status == LP_UNBOUNDED)
            *found |= record_move(search, true);
    }
    return LP_OPTIMAL;
}

/* A basis in which no non-basic variable is free to move describes a single point. */
static bool is_point(const Lp *lp)
{
    for (int k = 0; k < lp->variables; k++)
        if (lp->standing[k] != BASIC && lp->range[k].lower < lp->range[k].upper)
            return false;
    return true;
}

LpStatus face_explore(Lp *lp, const Part *part, const double *unit, int seed, Span *moves)
{
    int count = moves->length = part_resource_count(part);
    if (is_point(lp))
        return LP_OPTIMAL;
    Search search = {lp, part, unit, moves, NULL, NEW(double, count), NEW(double, count)};
    search.origin = COPY(use_of(&search, lp->value), count);
    Random random = {(uint64_t)seed};
    LpStatus status = LP_OPTIMAL;
    for (bool found = true; found && status == LP_OPTIMAL && draw_aim(&search, &random);)
        status = probe(&search, &found);
    free(search.origin);
    free(search.aim);
    free(search.step);
    return status;
}
