/* verify MODEL PLAN.csv...
 *
 * Puts the parties' plans together, checks them against the whole model and prints their objective.
 * It shares no code with hierplan: GLPK reads the model. */
#include <glpk.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define TOLERANCE 1e-6

static int faults;

static void complain(const char *name, const char *problem, double value)
{
    fprintf(stderr, "%s %s: %.12g\n", name, problem, value);
    faults++;
}

static glp_prob *read_model(const char *path)
{
    glp_prob *lp = glp_create_prob();
    glp_term_out(GLP_OFF);
    bool read = strstr(path, ".lp") ? glp_read_lp(lp, NULL, path) == 0
                                    : glp_read_mps(lp, GLP_MPS_FILE, NULL, path) == 0 ||
                                          glp_read_mps(lp, GLP_MPS_DECK, NULL, path) == 0;
    if (!read)
        complain(path, "cannot be read by GLPK", 0);
    glp_create_index(lp);
    return lp;
}

/* A line is name,value,price. A name with a comma stands in quotes. */
static void read_line(glp_prob *lp, char *line, double *x)
{
    char *end = line[0] == '"' ? strrchr(line, '"') : strchr(line, ',');
    if (!end) {
        complain(line, "is not a line of a plan", 0);
        return;
    }
    double value = strtod(end + 1 + (*end == '"'), NULL);
    *end = '\0';
    char *name = line + (line[0] == '"');
    for (char *quote = name; (quote = strstr(quote, "\"\"")); quote++) /* it was doubled */
        memmove(quote, quote + 1, strlen(quote));
    int j = glp_find_col(lp, name);
    if (j == 0)
        complain(name, "is not a variable", value);
    else if (!isnan(x[j]) && fabs(x[j] - value) > TOLERANCE * (1 + fabs(value)))
        complain(name, "has copies that differ by", x[j] - value);
    x[j] = value;
}

static void read_plan(glp_prob *lp, const char *path, double *x)
{
    FILE *file = fopen(path, "r");
    char line[2048];
    if (!file || !fgets(line, sizeof line, file) ||
        strcmp(line, "variable,value,revised_price\n") != 0)
        complain(path, "is not a plan", 0);
    while (file && fgets(line, sizeof line, file))
        read_line(lp, line, x);
    if (file)
        fclose(file);
}

static void check(const char *name, double value, double size, double lower, double upper)
{
    double slack = TOLERANCE * (1 + size);
    if (!(value >= lower - slack && value <= upper + slack))
        complain(name, "is missing or out of range", value);
}

static void check_row(glp_prob *lp, int i, const double *x, int *columns, double *entries)
{
    double sum = 0, largest = 0;
    for (int k = glp_get_mat_row(lp, i, columns, entries); k > 0; k--) {
        sum += entries[k] * x[columns[k]];
        largest = fmax(largest, fabs(entries[k] * x[columns[k]]));
    }
    check(glp_get_row_name(lp, i), sum, largest, glp_get_row_lb(lp, i), glp_get_row_ub(lp, i));
}

int main(int argc, char **argv)
{
    glp_prob *lp = read_model(argc > 1 ? argv[1] : "");
    int n = glp_get_num_cols(lp), *columns = calloc((size_t)n + 1, sizeof *columns);
    double *x = calloc((size_t)n + 1, sizeof *x), *entries = calloc((size_t)n + 1, sizeof *entries);
    for (int j = 1; j <= n; j++)
        x[j] = NAN;
    for (int a = 2; a < argc; a++)
        read_plan(lp, argv[a], x);
    double objective = glp_get_obj_coef(lp, 0);
    for (int j = 1; j <= n; j++) {
        check(glp_get_col_name(lp, j), x[j], fabs(x[j]), glp_get_col_lb(lp, j),
              glp_get_col_ub(lp, j));
        objective += glp_get_obj_coef(lp, j) * x[j];
    }
    for (int i = 1; i <= glp_get_num_rows(lp); i++)
        check_row(lp, i, x, columns, entries);
    printf("%.17g\n", objective);
    free(x);
    free(columns);
    free(entries);
    glp_delete_prob(lp);
    return faults > 0;
}
