/* The ledger's sums and its critical path, on an exchange small enough to work out on paper. */
#include "tests/support/testing.h"

#include "common/base/memory.h"
#include "proto/record/ledger.h"

/* The central unit sends two turns. Division 1 passes a remainder to 2, which reports. */
static const Event events[] = {
    {0, 1, 100, MESSAGE_TURN, true, true},       {0, 2, 100, MESSAGE_TURN, true, true},
    {0, 2, 10, MESSAGE_REPORT, false, true},     {1, 0, 100, MESSAGE_TURN, false, true},
    {1, 2, 50, MESSAGE_REMAINDER, true, false},  {2, 0, 100, MESSAGE_TURN, false, true},
    {2, 1, 50, MESSAGE_REMAINDER, false, false}, {2, 0, 10, MESSAGE_REPORT, true, true},
};

TEST(each_message_counts_once)
{
    Ledger ledger = ledger_summarise(events, LENGTH(events), 3, true, (Network){0, INFINITY});
    assert_int_equal(ledger.total.messages, 4);
    assert_int_equal(ledger.total.bytes, 260);
    assert_int_equal(ledger.mpi_bytes, 210);
    assert_int_equal(ledger.central_bytes, 210);
    assert_int_equal(ledger.phases[PHASE_DELEGATION].bytes, 250);
    assert_int_equal(ledger.phases[PHASE_CHECK].bytes, 10);
    assert_int_equal(ledger.flow_count, 4);
    assert_int_equal(ledger.longest_chain, 3);
    ledger_free(&ledger);
}

static double seconds_on(Network network)
{
    Ledger ledger = ledger_summarise(events, LENGTH(events), 3, true, network);
    double seconds = ledger.network_seconds;
    ledger_free(&ledger);
    return seconds;
}

/* At 100 bytes a second, the second turn is in after 2 s. The remainder then needs division 2's
 * link for 0.5 s, and the report takes 0.1 s. */
TEST(network_time_follows_the_critical_path)
{
    assert_true(seconds_on((Network){0.25, INFINITY}) == 0.75);
    assert_true(fabs(seconds_on((Network){0, 100}) - 2.6) < 1e-12);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_message_counts_once),
        cmocka_unit_test(network_time_follows_the_critical_path),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
