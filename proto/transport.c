#include "proto/transport.h"

#include "common/base/clock.h"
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

bool transport_was_launched(void)
{
    return launcher() >= 0 && launcher() != WITHOUT_MPI;
}

int transport_launched_rank(void)
{
    return launcher_number(0);
}

bool transport_is_stranded(const Transport *transport, int *size)
{
    *size = transport->launched;
    return transport->launched > transport->size;
}

static double measure_crowding(void)
{
    const char *neighbours = getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
    double ranks = neighbours ? strtod(neighbours, NULL) : 1;
    return range_clamp((Range){1, 8}, ranks / (double)sysconf(_SC_NPROCESSORS_ONLN));
}

static Transport connect(MPI_Comm communicator, bool owns_mpi)
{
    Transport transport = {.channel = NEW(struct Channel, 1)};
    MPI_Comm_rank(communicator, &transport.rank);
    MPI_Comm_size(communicator, &transport.size);
    /* The others wait for rank 0, so it stays alert. */
    *transport.channel = (struct Channel){communicator, owns_mpi, 0, prctl(PR_GET_TIMERSLACK),
                                          transport.rank == 0 ? 1 : measure_crowding()};
    prctl(PR_SET_TIMERSLACK, 1000UL); /* or each short sleep lasts 50 us longer */
    return transport;
}

Transport transport_open(bool use_mpi)
{
    /* Open MPI, finding itself alone, sets launcher variables of its own. So they are read first.
     */
    int launched = launcher_number(1);
    Transport transport = {.size = 1};
    if (use_mpi) {
        MPI_Init(NULL, NULL);
        transport = connect(MPI_COMM_WORLD, true);
    }
    transport.launched = launched;
    return transport;
}

bool transport_adopt(const void *communicator, Transport *transport, Error *error)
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

void transport_close(Transport *transport)
{
    if (!transport->channel || transport->broken) /* MPI_Finalize would wait for the lost rank */
        return;
    prctl(PR_SET_TIMERSLACK, (unsigned long)transport->channel->timer_slack);
    if (transport->channel->owns_mpi)
        MPI_Finalize();
    else
        MPI_Comm_free(&transport->channel->communicator);
    free(transport->channel->requests);
    free(transport->channel->payloads);
    free(transport->channel);
    transport->channel = NULL;
}

void transport_next_run(Transport *transport)
{
    if (transport->channel)
        transport->channel->tag++;
}

/* MPI's own waiting burns a core. This yields at first, and then sleeps for a small share of the
 * time already waited, so that the delay it adds is a small share too. Where ranks crowd the cores,
 * waking up takes time from those at work, and the naps are longer. False at the deadline. */
static bool pause_since(const Transport *transport, double start, double deadline)
{
    double crowding = transport->channel->crowding, now = clock_now(), waited = now - start;
    const double spin = 100e-6, share = 1.0 / 16;
    Range nap = {40e-6 * crowding * crowding, 2e-3 * crowding};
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

void transport_send(Transport *transport, int rank, Buffer *bytes)
{
    struct Channel *channel = transport->channel;
    channel->requests = memory_grow(channel->requests, (size_t)channel->count, sizeof(MPI_Request));
    GROW(channel->payloads, channel->count);
    channel->payloads[channel->count] = bytes->data;
    MPI_Isend(bytes->data, (int)bytes->size, MPI_BYTE, rank, channel->tag,
              transport->channel->communicator, &channel->requests[channel->count++]);
    *bytes = (Buffer){0};
}

void transport_flush(Transport *transport)
{
    if (transport->channel)
        reap_sends(transport->channel);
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
        MPI_Improbe(MPI_ANY_SOURCE, tag, transport->channel->communicator, &found, &message,
                    &status);
    if (!found)
        return false;
    MPI_Get_count(&status, MPI_BYTE, &size);
    Buffer arriving = {0};
    MPI_Request request;
    MPI_Imrecv(buffer_reserve(&arriving, (size_t)size), size, MPI_BYTE, &message, &request);
    if (!finish(transport, &request, deadline + 1))
        return false;
    arriving.size = (size_t)size;
    *bytes = arriving;
    return true;
}

bool transport_receive(Transport *transport, Buffer *bytes, double deadline)
{
    if (transport->size == 1)
        return false;
    double start = clock_now();
    do {
        if (receive_if_there(transport, transport->channel->tag, bytes, deadline))
            return true;
        reap_sends(transport->channel);
    } while (!transport->broken && pause_since(transport, start, deadline));
    return false;
}

bool transport_settle(Transport *transport, double deadline)
{
    if (transport->size == 1 || transport->broken)
        return !transport->broken;
    MPI_Request barrier = MPI_REQUEST_NULL;
    int done = 0;
    double start = clock_now();
    do {
        for (Buffer stray; receive_if_there(transport, transport->channel->tag, &stray, deadline);)
            buffer_free(&stray);
        if (barrier == MPI_REQUEST_NULL && reap_sends(transport->channel))
            MPI_Ibarrier(transport->channel->communicator, &barrier);
        if (barrier != MPI_REQUEST_NULL)
            MPI_Test(&barrier, &done, MPI_STATUS_IGNORE);
    } while (!done && pause_since(transport, start, deadline));
    transport->broken |= !done;
    return done;
}

bool transport_least(Transport *transport, int *value, double deadline)
{
    if (transport->size == 1 || transport->broken)
        return !transport->broken;
    MPI_Request request;
    int *least = COPY(value, 1); /* stays with MPI after a timeout */
    MPI_Iallreduce(MPI_IN_PLACE, least, 1, MPI_INT, MPI_MIN, transport->channel->communicator,
                   &request);
    if (!finish(transport, &request, deadline))
        return false;
    *value = *least;
    free(least);
    return true;
}

bool transport_broadcast_bytes(Transport *transport, void *bytes, size_t size, double deadline)
{
    if (transport->size == 1 || transport->broken)
        return !transport->broken;
    MPI_Request request;
    char *copy = memory_copy(bytes, size, 1); /* stays with MPI after a timeout */
    MPI_Ibcast(copy, (int)size, MPI_BYTE, 0, transport->channel->communicator, &request);
    if (!finish(transport, &request, deadline))
        return false;
    memcpy(bytes, copy, size);
    free(copy);
    return true;
}

bool transport_broadcast(Transport *transport, int *numbers, int count, double deadline)
{
    return transport_broadcast_bytes(transport, numbers, (size_t)count * sizeof *numbers, deadline);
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
    if (transport->broken)
        return false;
    buffer_add(out, exchange->received.data, size);
    buffer_free(&exchange->sent);
    buffer_free(&exchange->received);
    free(exchange->sizes);
    free(exchange->starts);
    free(exchange);
    return true;
}

bool transport_gather(Transport *transport, const void *bytes, size_t size, Buffer *all,
                      double deadline)
{
    if (transport->size == 1)
        buffer_add(all, bytes, size);
    if (transport->size == 1 || transport->broken)
        return !transport->broken;
    Exchange *x = exchange_create(transport);
    x->mine = (int)size;
    buffer_add(&x->sent, bytes, size);
    MPI_Comm communicator = transport->channel->communicator;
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

bool transport_scatter(Transport *transport, const Buffer *shares, Buffer *mine, double deadline)
{
    if (transport->broken)
        return false;
    Exchange *x = exchange_create(transport);
    for (int rank = 0; transport->rank == 0 && rank < transport->size; rank++) {
        x->starts[rank] = (int)x->sent.size;
        x->sizes[rank] = (int)shares[rank].size;
        buffer_add(&x->sent, shares[rank].data, shares[rank].size);
    }
    transport->broken = x->sent.size > INT_MAX;
    MPI_Comm communicator = transport->channel->communicator;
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

bool transport_on_one_host(Transport *transport, double deadline)
{
    enum { WORDS = MPI_MAX_PROCESSOR_NAME / sizeof(int) + 1 };
    if (transport->size == 1)
        return true;
    int mine[WORDS] = {0}, first[WORDS], length = 0;
    MPI_Get_processor_name((char *)mine, &length);
    memcpy(first, mine, sizeof mine);
    int same = transport_broadcast(transport, first, WORDS, deadline) &&
               memcmp(first, mine, sizeof mine) == 0;
    return transport_least(transport, &same, deadline) && same;
}
