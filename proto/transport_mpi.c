#include "proto/transport_mpi.h"

#include "common/base/clock.h"
#include "common/base/inventory.h"
#include "common/base/memory.h"
#include "common/model/program.h"

#include <limits.h>
#include <mpi.h>
#include <sched.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

struct Channel {
    MPI_Comm communicator;
    bool owns_mpi;
    int tag, timer_slack;
    double crowding;       /* ranks for each core of this host, and at least 1 */
    MPI_Request *requests; /* of sends, of which the first `finished` are done */
    char **payloads;
    int count, finished;
};

static struct Channel *channel_of(const Transport *transport)
{
    return transport->state;
}

/* MPI may still use a block when memory runs out, or after a timeout. So it leaves the list of
 * those that are then freed. */
static void *lend(void *block)
{
    inventory_remove(block);
    return block;
}

/* What each launcher calls the rank and the count of processes. Slurm's are those of a job step. */
static const char *const launchers[][2] = {{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
                                           {"PMIX_RANK", "SLURM_STEP_NUM_TASKS"},
                                           {"PMI_RANK", "PMI_SIZE"},
                                           {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"}};
enum { WITHOUT_MPI = 3 };

static int launcher(void)
{
    for (int i = 0; i < LENGTH(launchers); i++)
        if (getenv(launchers[i][0]))
            return i;
    return -1;
}

static int launcher_number(int which)
{
    int kind = launcher();
    const char *text = kind < 0 ? NULL : getenv(launchers[kind][which]);
    return text ? (int)strtol(text, NULL, 10) : 0;
}

bool mpi_was_launched(void)
{
    return launcher() >= 0 && launcher() != WITHOUT_MPI;
}

int mpi_launched_rank(void)
{
    return launcher_number(0);
}

int mpi_launched_size(void)
{
    return launcher_number(1);
}

static double measure_crowding(void)
{
    const char *neighbours = getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
    double ranks = neighbours ? strtod(neighbours, NULL) : 1;
    return range_clamp((Range){1, 8}, ranks / (double)sysconf(_SC_NPROCESSORS_ONLN));
}

static void close_channel(Transport *transport)
{
    if (transport->broken) /* MPI_Finalize would wait for the lost rank */
        return;
    prctl(PR_SET_TIMERSLACK, (unsigned long)channel_of(transport)->timer_slack);
    if (channel_of(transport)->owns_mpi)
        MPI_Finalize();
    else
        MPI_Comm_free(&channel_of(transport)->communicator);
    free(channel_of(transport)->requests);
    free(channel_of(transport)->payloads);
    free(channel_of(transport));
    *transport = transport_alone();
}

static void next_run(Transport *transport)
{
    channel_of(transport)->tag++;
}

/* MPI's own waiting burns a core. This yields at first, and then sleeps for a small share of the
 * time already waited, so that the delay it adds is a small share too. Where ranks crowd the cores,
 * waking up takes time from those at work, and the naps are longer. False at the deadline. */
static bool pause_since(const Transport *transport, double start, double deadline)
{
    double crowding = channel_of(transport)->crowding, now = clock_now(), waited = now - start;
    const double spin = 100e-6, share = 1.0 / 16;
    Range nap = {40e-6 * crowding * crowding, 2e-3 * crowding};
    /* A long message moves by a few pieces each time that its sender wakes. */
    if (channel_of(transport)->count > 0)
        nap.upper = nap.lower;
    if (waited < spin && crowding <= 1)
        sched_yield();
    else
        nanosleep(&(struct timespec){0, (long)(1e9 * range_clamp(nap, share * waited))}, NULL);
    return now < deadline;
}

/* Frees what has been sent, and says whether that is everything. */
static bool reap_sends(struct Channel *channel)
{
    for (int done = 1; done && channel->finished < channel->count;) {
        MPI_Test(&channel->requests[channel->finished], &done, MPI_STATUS_IGNORE);
        if (done)
            free(channel->payloads[channel->finished++]);
    }
    if (channel->finished == channel->count)
        channel->finished = channel->count = 0;
    return channel->count == 0;
}

static void send_bytes(Transport *transport, int rank, Buffer *bytes)
{
    struct Channel *channel = channel_of(transport);
    channel->requests = memory_grow(channel->requests, (size_t)channel->count, sizeof(MPI_Request));
    GROW(channel->payloads, channel->count);
    channel->payloads[channel->count] = lend(bytes->data);
    MPI_Isend(bytes->data, (int)bytes->size, MPI_BYTE, rank, channel->tag,
              channel_of(transport)->communicator, &channel->requests[channel->count++]);
    *bytes = (Buffer){0};
}

static void flush(Transport *transport)
{
    reap_sends(channel_of(transport));
}

static bool finish(Transport *transport, MPI_Request *request, double deadline)
{
    int done = 0;
    double start = clock_now();
    do
        MPI_Test(request, &done, MPI_STATUS_IGNORE);
    while (!done && pause_since(transport, start, deadline));
    transport->broken |= !done;
    return done;
}

/* A large message arrives in pieces, so its sender can stall even after the probe. The bytes of
 * such a message stay with MPI. */
static bool receive_if_there(Transport *transport, int tag, Buffer *bytes, double deadline)
{
    int found = 0, size = 0;
    MPI_Message message;
    MPI_Status status;
    /* A probe looks first and lets messages in afterwards, so it takes two to see a new one. */
    for (int look = 0; look < 2 && !found; look++)
        MPI_Improbe(MPI_ANY_SOURCE, tag, channel_of(transport)->communicator, &found, &message,
                    &status);
    if (!found)
        return false;
    MPI_Get_count(&status, MPI_BYTE, &size);
    Buffer arriving = {0};
    MPI_Request request;
    MPI_Imrecv(lend(buffer_reserve(&arriving, (size_t)size)), size, MPI_BYTE, &message, &request);
    if (!finish(transport, &request, deadline + 1))
        return false;
    arriving.size = (size_t)size;
    *bytes = arriving;
    return true;
}

static bool receive(Transport *transport, Buffer *bytes, double deadline)
{
    if (transport->size == 1)
        return false;
    double start = clock_now();
    do {
        if (receive_if_there(transport, channel_of(transport)->tag, bytes, deadline))
            return true;
        reap_sends(channel_of(transport));
    } while (!transport->broken && pause_since(transport, start, deadline));
    return false;
}

static bool settle(Transport *transport, double deadline)
{
    MPI_Request barrier = MPI_REQUEST_NULL;
    int done = 0;
    double start = clock_now();
    do {
        for (Buffer stray;
             receive_if_there(transport, channel_of(transport)->tag, &stray, deadline);)
            buffer_free(&stray);
        if (barrier == MPI_REQUEST_NULL && reap_sends(channel_of(transport)))
            MPI_Ibarrier(channel_of(transport)->communicator, &barrier);
        if (barrier != MPI_REQUEST_NULL)
            MPI_Test(&barrier, &done, MPI_STATUS_IGNORE);
    } while (!done && pause_since(transport, start, deadline));
    transport->broken |= !done;
    return done;
}

static bool least(Transport *transport, int *value, double deadline)
{
    MPI_Request request;
    int *found = lend(COPY(value, 1));
    MPI_Iallreduce(MPI_IN_PLACE, found, 1, MPI_INT, MPI_MIN, channel_of(transport)->communicator,
                   &request);
    if (!finish(transport, &request, deadline))
        return false;
    *value = *found;
    free(found);
    return true;
}

static bool broadcast(Transport *transport, void *bytes, size_t size, double deadline)
{
    MPI_Request request;
    char *copy = lend(memory_copy(bytes, size, 1));
    MPI_Ibcast(copy, (int)size, MPI_BYTE, 0, channel_of(transport)->communicator, &request);
    if (!finish(transport, &request, deadline))
        return false;
    memcpy(bytes, copy, size);
    free(copy);
    return true;
}

/* After a timeout MPI may still use a collective's buffers, so they are its own, and are left to
 * it. */
typedef struct {
    int mine, *sizes, *starts;
    Buffer sent, received;
} Exchange;

static Exchange *exchange_create(const Transport *transport)
{
    Exchange *exchange = NEW(Exchange, 1);
    exchange->sizes = NEW(int, transport->size);
    exchange->starts = NEW(int, transport->size);
    return exchange;
}

static bool exchange_finish(Transport *transport, Exchange *exchange, size_t size, Buffer *out)
{
    if (transport->broken) {
        void *blocks[] = {exchange->sent.data, exchange->received.data, exchange->sizes,
                          exchange->starts, exchange};
        for (int k = 0; k < LENGTH(blocks); k++)
            lend(blocks[k]);
        return false;
    }
    buffer_add(out, exchange->received.data, size);
    buffer_free(&exchange->sent);
    buffer_free(&exchange->received);
    free(exchange->sizes);
    free(exchange->starts);
    free(exchange);
    return true;
}

static bool gather(Transport *transport, const void *bytes, size_t size, Buffer *all,
                   double deadline)
{
    Exchange *x = exchange_create(transport);
    x->mine = (int)size;
    buffer_add(&x->sent, bytes, size);
    MPI_Comm communicator = channel_of(transport)->communicator;
    MPI_Request request;
    MPI_Igather(&x->mine, 1, MPI_INT, x->sizes, 1, MPI_INT, 0, communicator, &request);
    size_t total = 0;
    bool ok = finish(transport, &request, deadline);
    for (int rank = 0; ok && rank < transport->size; rank++) {
        x->starts[rank] = (int)total;
        total += (size_t)x->sizes[rank];
    }
    transport->broken |= total > INT_MAX;
    if (!transport->broken) {
        MPI_Igatherv(x->sent.data, x->mine, MPI_BYTE, buffer_reserve(&x->received, total), x->sizes,
                     x->starts, MPI_BYTE, 0, communicator, &request);
        finish(transport, &request, deadline);
    }
    return exchange_finish(transport, x, total, all);
}

static bool scatter(Transport *transport, const Buffer *shares, Buffer *mine, double deadline)
{
    Exchange *x = exchange_create(transport);
    for (int rank = 0; transport->rank == 0 && rank < transport->size; rank++) {
        x->starts[rank] = (int)x->sent.size;
        x->sizes[rank] = (int)shares[rank].size;
        buffer_add(&x->sent, shares[rank].data, shares[rank].size);
    }
    transport->broken = x->sent.size > INT_MAX;
    MPI_Comm communicator = channel_of(transport)->communicator;
    MPI_Request request;
    if (!transport->broken)
        MPI_Iscatter(x->sizes, 1, MPI_INT, &x->mine, 1, MPI_INT, 0, communicator, &request);
    if (!transport->broken && finish(transport, &request, deadline)) {
        MPI_Iscatterv(x->sent.data, x->sizes, x->starts, MPI_BYTE,
                      buffer_reserve(&x->received, (size_t)x->mine), x->mine, MPI_BYTE, 0,
                      communicator, &request);
        finish(transport, &request, deadline);
    }
    return exchange_finish(transport, x, (size_t)x->mine, mine);
}

static bool on_one_host(Transport *transport, double deadline)
{
    enum { WORDS = MPI_MAX_PROCESSOR_NAME / sizeof(int) + 1 };
    int mine[WORDS] = {0}, first[WORDS], length = 0;
    MPI_Get_processor_name((char *)mine, &length);
    memcpy(first, mine, sizeof mine);
    int same = transport_broadcast(transport, first, WORDS, deadline) &&
               memcmp(first, mine, sizeof mine) == 0;
    return transport_least(transport, &same, deadline) && same;
}

static Transport connect(MPI_Comm communicator, bool owns_mpi)
{
    static const Carrier carrier = {.next_run = next_run,
                                    .send = send_bytes,
                                    .flush = flush,
                                    .receive = receive,
                                    .close = close_channel};
    static const Collectives collectives = {.settle = settle,
                                            .least = least,
                                            .broadcast = broadcast,
                                            .gather = gather,
                                            .scatter = scatter,
                                            .on_one_host = on_one_host};
    Transport transport = {
        .carrier = &carrier, .collectives = &collectives, .state = NEW(struct Channel, 1)};
    MPI_Comm_rank(communicator, &transport.rank);
    MPI_Comm_size(communicator, &transport.size);
    /* The others wait for rank 0, so it stays alert. */
    *channel_of(&transport) =
        (struct Channel){.communicator = communicator,
                         .owns_mpi = owns_mpi,
                         .timer_slack = prctl(PR_GET_TIMERSLACK),
                         .crowding = transport.rank == 0 ? 1 : measure_crowding()};
    prctl(PR_SET_TIMERSLACK, 1000UL); /* or each short sleep lasts 50 us longer */
    return transport;
}

Transport mpi_transport_start(void)
{
    MPI_Init(NULL, NULL);
    return connect(MPI_COMM_WORLD, true);
}

bool mpi_transport_adopt(const void *communicator, Transport *transport, Error *error)
{
    MPI_Comm given = *(const MPI_Comm *)communicator, own;
    int started = 0, ended = 0, bridge = 0;
    MPI_Initialized(&started);
    MPI_Finalized(&ended);
    if (!started || ended)
        return fail(error, STATUS_INPUT, "MPI is not running");
    if (given == MPI_COMM_NULL || (MPI_Comm_test_inter(given, &bridge), bridge))
        return fail(error, STATUS_INPUT, "the communicator is null, or joins two groups");
    if (MPI_Comm_dup(given, &own) != MPI_SUCCESS)
        return fail(error, STATUS_INTERNAL, "the communicator could not be duplicated");
    *transport = connect(own, false);
    return true;
}
