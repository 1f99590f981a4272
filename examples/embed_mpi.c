/* The paper's first example on the caller's own communicator. Rank 0 builds the central unit, and
 * each other rank only its own division.
 *
 *     cc embed_mpi.c $(pkg-config --cflags --libs hierplan) && mpirun -n 4 ./a.out
 */
#include <hierplan.h>

#include <math.h>
#include <stdio.h>

enum { DIVISIONS = 3, MOST = 4, ROWS = 3 };
static const char *const resources[] = {"pass_1_to_2", "pass_2_to_3"};
static const char *const rows[] = {"a", "b", "c"};

/* What each owner would keep to itself. A list ends at its first variable without a name. */
static const struct {
    const char *name;
    int row_count;
    double lower[ROWS], upper[ROWS];
    struct {
        const char *name;
        double cost, lower, upper, terms[ROWS], use[2];
    } variables[MOST];
} divisions[DIVISIONS] = {
    {"first",
     1,
     {71.26},
     {71.26},
     {{"x11", 4, 7.126, HUGE_VAL, {1}, {-1}}, {"x12", 8, 0, 75, {1}}}},
    {"second",
     3,
     {105.42, -HUGE_VAL, -HUGE_VAL},
     {105.42, -15.81, 75},
     {{"x21", 3, 0, HUGE_VAL, {1, -1, 0}},
      {"x22", 5, 0, HUGE_VAL, {1, 0, -1.5}, {0, -1}},
      {"x23", 8, 0, HUGE_VAL, {1, 0, 1}},
      {"x24", -4, 0, HUGE_VAL, {-1, 0.2, 0}, {1, 0}}}},
    {"third",
     1,
     {-HUGE_VAL},
     {0},
     {{"x32", 9, 0, 100, {1.15}}, {"x33", -5, 0, HUGE_VAL, {-1}, {0, 1}}}},
};

static void add_division(hierplan_firm *firm, int d)
{
    const char *name = divisions[d].name;
    hierplan_add_division(firm, name);
    for (int i = 0; i < ROWS && i < divisions[d].row_count; i++)
        hierplan_add_row(firm, name, rows[i], divisions[d].lower[i], divisions[d].upper[i]);
    for (int j = 0; j < MOST && divisions[d].variables[j].name; j++) {
        const char *variable = divisions[d].variables[j].name;
        hierplan_add_variable(firm, name, variable, divisions[d].variables[j].cost,
                              divisions[d].variables[j].lower, divisions[d].variables[j].upper);
        for (int i = 0; i < ROWS && i < divisions[d].row_count; i++)
            hierplan_add_term(firm, name, rows[i], variable, divisions[d].variables[j].terms[i]);
        for (int r = 0; r < 2; r++)
            if (divisions[d].variables[j].use[r] != 0)
                hierplan_add_use(firm, name, resources[r], variable,
                                 divisions[d].variables[j].use[r]);
    }
}

static void print_own_plans(const hierplan_result *result, int rank)
{
    const char *party = NULL, *variable = NULL;
    for (int p = 0; (party = hierplan_party(result, p)); p++)
        for (int j = 0; (variable = hierplan_variable(result, party, j)); j++)
            printf("rank %d: %s sets %s to %g\n", rank, party, variable,
                   hierplan_value(result, party, variable));
}

int main(int argc, char **argv)
{
    int rank = 0, size = 0;
    MPI_Comm team;
    MPI_Init(&argc, &argv);
    MPI_Comm_dup(MPI_COMM_WORLD, &team);
    MPI_Comm_rank(team, &rank);
    MPI_Comm_size(team, &size);

    hierplan_firm *firm = hierplan_firm_create(HIERPLAN_MAXIMISE);
    for (int r = 0; rank == 0 && r < 2; r++)
        hierplan_add_resource(firm, resources[r], 0, 0);
    for (int d = 0; d < DIVISIONS; d++)
        if ((d + 1) % size == rank)
            add_division(firm, d);

    hierplan_result *result = NULL;
    hierplan_status status = hierplan_solve_on(team, firm, NULL, &result);
    if (status != HIERPLAN_OK)
        fprintf(stderr, "rank %d: %s\n", rank, hierplan_message(result));
    else if (rank == 0)
        printf("optimum %.6f\n", hierplan_objective(result));
    print_own_plans(result, rank);
    hierplan_result_free(result);
    hierplan_firm_free(firm);
    MPI_Comm_free(&team);
    MPI_Finalize();
    return (int)status;
}
