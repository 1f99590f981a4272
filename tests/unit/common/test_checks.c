/* Each part of the final check, and of the masks, must be able to fail. */
#include "tests/support/testing.h"

#include "central/check.h"
#include "common/base/memory.h"
#include "common/model/proof.h"
#include "proto/seal/mask.h"

/* One division reports its use of a resource with the limit 4. */
static bool passes_at(double price, Report report, double use)
{
    Firm firm = {0};
    Member member = {.report = {MESSAGE_REPORT, .report = report}};
    DivisionResult division = {.cost = -8, .use = {1, &(Entry){0, use}}};
    Central central = {&firm, .members = &member, .count = 1, .result.divisions = &division};
    program_add_row(&central.program, (Range){-INFINITY, 4});
    bool passed = check_reports(&central, &(Plan){.v = &price, .unit = (double[]){1}});
    sparse_free(&central.result.broken);
    program_free(&central.program);
    return passed;
}

static bool passes(Report report, double use)
{
    return passes_at(-2, report, use);
}

TEST(each_part_of_a_report_can_fail_the_check)
{
    assert_true(passes((Report){0}, 4));
    assert_false(passes((Report){.residual = 1e-6}, 4));
    assert_false(passes((Report){.gap = 1e-5}, 4));
    assert_false(passes((Report){.cost_terms = 1e18}, 4));
    assert_true(passes_at(0, (Report){0}, 3));
    assert_false(passes_at(0, (Report){0}, 4.00001)); /* without a price, no gap shows it */
    assert_false(passes((Report){0}, 3.9999));        /* a resource with a price is left over */
}

TEST(a_slight_slope_counts_over_its_whole_way)
{
    Program program = {0};
    program_add_row(&program, (Range){0, 0});
    program_add_column(&program, 0, (Range){0, 1e9});
    program_put(&program, 0, 1);
    Subject subject = {&program, 1, .cost = (double[]){1e6}};
    double x = 0, price = 1e6 + 1e-7;
    assert_true(proof_gap(&subject, &x, &price) > 99);
    assert_true(proof_bound(&subject, &price, TOL_LEVEL).value < -99);
    program_free(&program);
}

TEST(masks_differ_by_row_and_by_seed_in_every_word)
{
    Seed seeds[] = {seed_draw(), seed_draw()};
    static const int rows[] = {1, 1 << 8, 1 << 16, 1 << 24};
    for (int w = 0; w < FIXED_WORDS; w++) {
        uint64_t first = seed_mask(&seeds[0], 0).words[w];
        assert_true(first != seed_mask(&seeds[1], 0).words[w]);
        for (int r = 0; r < LENGTH(rows); r++)
            assert_true(first != seed_mask(&seeds[0], rows[r]).words[w]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_part_of_a_report_can_fail_the_check),
        cmocka_unit_test(a_slight_slope_counts_over_its_whole_way),
        cmocka_unit_test(masks_differ_by_row_and_by_seed_in_every_word),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
