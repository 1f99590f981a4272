/* The paper's first example, built in memory and solved in this process.
 *
 *     cc embed.c $(pkg-config --cflags --libs hierplan)
 */
#include <hierplan.h>

#include <math.h>
#include <stdio.h>

static void add_first(hierplan_firm *firm)
{
    hierplan_add_division(firm, "first");
    hierplan_add_variable(firm, "first", "x11", 4, 7.126, HUGE_VAL);
    hierplan_add_variable(firm, "first", "x12", 8, 0, 75);
    hierplan_add_row(firm, "first", "capacity", 71.26, 71.26);
    hierplan_add_term(firm, "first", "capacity", "x11", 1);
    hierplan_add_term(firm, "first", "capacity", "x12", 1);
    hierplan_add_use(firm, "first", "pass_1_to_2", "x11", -1);
}

static void add_second(hierplan_firm *firm)
{
    static const char *const rows[] = {"b1", "b2", "b3"}, *const names[] = {"x21", "x22", "x23",
                                                                            "x24"};
    static const double costs[] = {3, 5, 8, -4}, lower[] = {105.42, -HUGE_VAL, -HUGE_VAL};
    static const double upper[] = {105.42, -15.81, 75};
    static const double terms[3][4] = {{1, 1, 1, -1}, {-1, 0, 0, 0.2}, {0, -1.5, 1, 0}};
    hierplan_add_division(firm, "second");
    for (int j = 0; j < 4; j++)
        hierplan_add_variable(firm, "second", names[j], costs[j], 0, HUGE_VAL);
    for (int i = 0; i < 3; i++) {
        hierplan_add_row(firm, "second", rows[i], lower[i], upper[i]);
        for (int j = 0; j < 4; j++)
            hierplan_add_term(firm, "second", rows[i], names[j], terms[i][j]);
    }
    hierplan_add_use(firm, "second", "pass_1_to_2", "x24", 1);
    hierplan_add_use(firm, "second", "pass_2_to_3", "x22", -1);
}

static void add_third(hierplan_firm *firm)
{
    hierplan_add_division(firm, "third");
    hierplan_add_variable(firm, "third", "x32", 9, 0, 100);
    hierplan_add_variable(firm, "third", "x33", -5, 0, HUGE_VAL);
    hierplan_add_row(firm, "third", "input", -HUGE_VAL, 0);
    hierplan_add_term(firm, "third", "input", "x32", 1.15);
    hierplan_add_term(firm, "third", "input", "x33", -1);
    hierplan_add_use(firm, "third", "pass_2_to_3", "x33", 1);
}

int main(void)
{
    hierplan_firm *firm = hierplan_firm_create(HIERPLAN_MAXIMISE);
    hierplan_add_resource(firm, "pass_1_to_2", 0, 0);
    hierplan_add_resource(firm, "pass_2_to_3", 0, 0);
    add_first(firm);
    add_second(firm);
    add_third(firm);

    hierplan_result *result = NULL;
    hierplan_status status = hierplan_solve(firm, NULL, &result);
    if (status == HIERPLAN_OK)
        printf("optimum %.6f, at the prices %.3f and %.3f\n", hierplan_objective(result),
               hierplan_price(result, "pass_1_to_2"), hierplan_price(result, "pass_2_to_3"));
    else
        fprintf(stderr, "%s\n", hierplan_message(result));
    hierplan_result_free(result);
    hierplan_firm_free(firm);
    return (int)status;
}
