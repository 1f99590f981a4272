/* Masked terms and their sums, and the links and boxes of a meeting. */
#include "tests/support/testing.h"

#include "common/base/memory.h"
#include "common/base/random.h"
#include "proto/message.h"
#include "proto/net/link.h"
#include "proto/net/roster.h"
#include "proto/seal/summand.h"

/* Five divisions on one row, whose number is ROW. Each is every other's partner. */
enum { DIVISIONS = 5, ROW = 2 };

static const double uses[DIVISIONS + 1] = {0, 1e10, 0.1, -1e10, 7319.25, 3e-9};

static void open_all(Masks masks[DIVISIONS + 1])
{
    KeyPair keys[DIVISIONS + 1];
    for (int party = 1; party <= DIVISIONS; party++)
        keys[party] = key_pair_draw();
    for (int party = 1; party <= DIVISIONS; party++) {
        Message message = {MESSAGE_PAIRING};
        Pairing *pairing = &message.pairing;
        labels_add(&pairing->numbers, 0, ROW);
        for (int other = 1; other <= DIVISIONS; other++) {
            if (other == party)
                continue;
            labels_add(&pairing->partners, pairing->owners.count, other);
            labels_add(&pairing->partners, MOST_PARTNERS + pairing->owners.count, other);
            labels_add(&pairing->owners, other, 1);
            buffer_add(&pairing->keys, &keys[other].public_key, sizeof(Seed));
        }
        labels_sort(&pairing->partners);
        assert_true(masks_open(pairing, &keys[party], party, 1, &masks[party]));
        message_free(&message);
    }
}

static void free_all(Masks masks[DIVISIONS + 1])
{
    for (int party = 1; party <= DIVISIONS; party++)
        masks_free(&masks[party]);
}

static Message term_of(const Masks *masks, int serial, double use)
{
    Proposal point = {.cost = masks->party, .use = {1, &(Entry){0, use}}};
    Figures figures = {.columns = {1, &point}, .with_use = 1, .tallies[TALLY_RAYS] = masks->party};
    return (Message){MESSAGE_TERM, .term = masks_seal(masks, serial, &figures)};
}

static bool add_up(const Masks *masks, int count, double factor, Figures *sum)
{
    Sums sums = sums_create(ROW + 1, 1, 1);
    for (int party = 1; party <= count; party++) {
        Message message = term_of(&masks[party], 1, factor * uses[party]);
        assert_true(sums_add(&sums, &message.term, &(int){ROW}, 1));
        message_free(&message);
    }
    bool holds = sums_read(&sums, sum);
    sums_free(&sums);
    return holds;
}

static Summand summand_of(const Masks *masks, int serial, double use, bool wide)
{
    Message answer = {MESSAGE_USAGE,
                      .usage = {.use = {1, &(Entry){0, use}}, .strain = masks->party}};
    return summand_seal(masks, serial, &answer, wide, DIVISIONS + 1);
}

/* The parties take the uses in turn, from the one that `shift` names. */
static SumState add_summands(const Masks *masks, int count, int shift, bool wide, double *total)
{
    Aggregate aggregate = aggregate_create(MESSAGE_USAGE, wide, ROW + 1);
    for (int party = 1; party <= count; party++) {
        Summand summand = summand_of(
            &masks[party], 1, uses[1 + (party + shift) % DIVISIONS] * (wide ? 1 : 0.25), wide);
        assert_true(aggregate_add(&aggregate, &summand, &(int){ROW}, 1));
        buffer_free(&summand.amounts);
    }
    Message sum;
    SumState state = aggregate_read(&aggregate, &sum);
    *total = sparse_at(&sum.usage.use, ROW);
    assert_true(state != SUM_HOLDS || sum.usage.strain == 15);
    message_free(&sum);
    aggregate_free(&aggregate);
    return state;
}

TEST(summands_add_up_alike_whoever_holds_which_use)
{
    Masks masks[DIVISIONS + 1];
    open_all(masks);
    for (int wide = 0; wide <= 1; wide++) {
        double total = 0, swapped = 0;
        assert_int_equal(add_summands(masks, DIVISIONS, 0, wide, &total), SUM_HOLDS);
        assert_int_equal(add_summands(masks, DIVISIONS, 2, wide, &swapped), SUM_HOLDS);
        assert_true(total == swapped && fabs(total * (wide ? 1 : 4) - 7319.350000003) < 1e-11);
        assert_int_equal(add_summands(masks, DIVISIONS - 1, 0, wide, &total), SUM_IS_GARBLED);
    }
    free_all(masks);
}

/* The same figures every time, so that a mask used twice would show as a repeat. */
TEST(a_summand_is_uniform_noise_and_never_repeats)
{
    enum { SERIALS = 2000, MOST_BYTES = 200 };
    Masks masks[DIVISIONS + 1];
    open_all(masks);
    int ones[8 * MOST_BYTES] = {0}, bits = 0;
    unsigned char last[NARROW_BYTES] = {0};
    for (int serial = 1; serial <= SERIALS; serial++) {
        Summand summand = summand_of(&masks[2], serial, 0.5, false);
        const unsigned char *bytes = (const unsigned char *)summand.amounts.data;
        bits = 8 * (int)summand.amounts.size;
        assert_true(summand.amounts.size <= MOST_BYTES);
        for (int bit = 0; bit < bits; bit++)
            ones[bit] += bytes[bit / 8] >> bit % 8 & 1;
        assert_memory_not_equal(last, bytes + summand.amounts.size - NARROW_BYTES, NARROW_BYTES);
        memcpy(last, bytes + summand.amounts.size - NARROW_BYTES, NARROW_BYTES);
        buffer_free(&summand.amounts);
    }
    for (int bit = 0; bit < bits; bit++) /* seven standard deviations */
        assert_in_range(ones[bit], SERIALS / 2 - 157, SERIALS / 2 + 157);
    free_all(masks);
}

TEST(the_masks_cancel_exactly_and_only_in_the_whole_sum)
{
    Masks masks[DIVISIONS + 1];
    open_all(masks);
    Figures sum;
    assert_true(add_up(masks, DIVISIONS, 1, &sum));
    assert_true(sparse_at(&sum.columns.items->use, ROW) ==
                (double)((long double)0.1 + 7319.25 + 3e-9));
    assert_true(sum.columns.items->cost == 15 && sum.tallies[TALLY_RAYS] == 15);
    assert_int_equal(sum.tallies[TALLY_OVERFLOW], 0);
    proposals_free(&sum.columns);
    assert_false(add_up(masks, DIVISIONS - 1, 1, &sum));
    proposals_free(&sum.columns);
    assert_true(add_up(masks, DIVISIONS, 1e15, &sum));
    assert_int_equal(sum.tallies[TALLY_OVERFLOW], 2);
    proposals_free(&sum.columns);
    free_all(masks);
}

/* What the central unit makes of division 1's use, with the keys of the partners in `plotters`.
 * Each of those has a higher number, so it subtracts the stream that division 1 has added. */
static Fixed read_with(const Masks *masks, unsigned plotters, int serial)
{
    Message message = term_of(&masks[1], serial, uses[1]);
    Fixed amount = fixed_read((const unsigned char *)message.term.uses.data), stream;
    for (int party = 2; party <= DIVISIONS; party++) {
        if (!(plotters >> (party - 2) & 1))
            continue;
        seal_stream(&masks[party].shared[0], serial, ROW, 1, &stream);
        amount = fixed_subtract(amount, stream);
    }
    message_free(&message);
    return amount;
}

/* With one partner left, each bit of what remains is set in half of the rounds, within 5.5 standard
 * deviations. */
TEST(it_takes_all_partners_to_read_a_term)
{
    enum { ALL = 15, ROUNDS = 1600, SPREAD = 110 };
    Masks masks[DIVISIONS + 1];
    open_all(masks);
    assert_true(fixed_amount(read_with(masks, ALL, 1)) == uses[1]);
    for (int honest = 0; honest < MOST_PARTNERS; honest++) {
        int ones[8 * FIXED_BYTES] = {0};
        for (int serial = 1; serial <= ROUNDS; serial++) {
            Fixed rest = read_with(masks, ALL & ~(1U << honest), serial);
            for (int bit = 0; bit < 8 * FIXED_BYTES; bit++)
                ones[bit] += (int)(rest.words[bit / 64] >> bit % 64 & 1);
        }
        for (int bit = 0; bit < 8 * FIXED_BYTES; bit++)
            assert_in_range(ones[bit], ROUNDS / 2 - SPREAD, ROUNDS / 2 + SPREAD);
    }
    free_all(masks);
}

TEST(two_resources_cannot_share_a_stream)
{
    Label numbers[] = {{0, ROW}, {1, ROW}};
    Masks masks;
    assert_false(masks_open(&(Pairing){.numbers = {2, numbers}}, &(KeyPair){0}, 1, 2, &masks));
    masks_free(&masks);
}

TEST(a_box_opens_only_for_its_receiver_and_in_its_place)
{
    KeyPair sender = key_pair_draw(), receiver = key_pair_draw(), host = key_pair_draw();
    Buffer message = {0}, box = {0}, opened = {0};
    buffer_puts(&message, "what remains");
    Passage place = {.from = 1, .to = 2, .number = 7}, later = {.from = 1, .to = 2, .number = 8};
    assert_true(box_close(&sender, &receiver.public_key, place, &message, &box));
    assert_null(memmem(box.data, box.size, "remains", strlen("remains")));
    assert_false(box_open(&host, &sender.public_key, place, box.data, box.size, &opened));
    assert_false(box_open(&receiver, &sender.public_key, later, box.data, box.size, &opened));
    assert_false(box_open(&receiver, &sender.public_key, place, box.data, 3, &opened));
    assert_true(box_open(&receiver, &sender.public_key, place, box.data, box.size, &opened));
    assert_string_equal(opened.data, message.data);
    buffer_free(&message);
    buffer_free(&box);
    buffer_free(&opened);
}

/* A connection that loses a third of its frames, and repeats some. */
typedef struct {
    Random *random;
    Buffer *frames;
    int count;
} Wire;

static void put_on_wire(void *context, const Buffer *frame)
{
    Wire *wire = context;
    for (int copies = random_int(wire->random, 0, 2); copies > 0; copies--) {
        APPEND(wire->frames, wire->count, (Buffer){0});
        buffer_add(&wire->frames[wire->count - 1], frame->data, frame->size);
    }
}

/* Payload k is that number in its first byte. Every tenth takes several frames. */
static size_t size_of_payload(int k)
{
    return k % 10 == 0 ? 2 * PIECE_BYTES + 5 : 1;
}

static void drain(Wire *wire, Link *link, double now, int *next)
{
    for (int k = 0; k < wire->count; k++) {
        Buffer payload = {0};
        FrameKind kind = link_hear(link, wire->frames[k].data, wire->frames[k].size, now, &payload);
        assert_true(kind == FRAME_NOTHING || (kind == FRAME_MESSAGE && payload.data[0] == *next &&
                                              payload.size == size_of_payload((*next)++)));
        buffer_free(&payload);
        buffer_free(&wire->frames[k]);
    }
    wire->count = 0;
}

TEST(a_link_loses_and_repeats_nothing)
{
    enum { PAYLOADS = 30, TURNS = 400 };
    Random random = {1};
    Wire there = {&random}, back = {&random};
    Link sender = {put_on_wire, &there}, receiver = {put_on_wire, &back};
    int next = 0;
    for (int turn = 0; turn < TURNS; turn++) {
        Buffer payload = {.data = NEW(char, size_of_payload(turn)), .size = size_of_payload(turn)};
        payload.data[0] = (char)turn;
        if (turn < PAYLOADS)
            link_send(&sender, FRAME_MESSAGE, &payload);
        free(payload.data);
        link_beat(&sender);
        drain(&there, &receiver, turn, &next);
        link_beat(&receiver);
        drain(&back, &sender, turn, &(int){0});
    }
    assert_int_equal(next, PAYLOADS);
    assert_int_equal(sender.kept_count + there.count, 0);
    link_free(&sender);
    link_free(&receiver);
    free(there.frames);
    free(back.frames);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_masks_cancel_exactly_and_only_in_the_whole_sum),
        cmocka_unit_test(summands_add_up_alike_whoever_holds_which_use),
        cmocka_unit_test(a_summand_is_uniform_noise_and_never_repeats),
        cmocka_unit_test(it_takes_all_partners_to_read_a_term),
        cmocka_unit_test(two_resources_cannot_share_a_stream),
        cmocka_unit_test(a_box_opens_only_for_its_receiver_and_in_its_place),
        cmocka_unit_test(a_link_loses_and_repeats_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
