/* The transport of a single process, and what the collectives of all transports have in common. */
#include "proto/transport.h"

#include <assert.h>

static void do_nothing(Transport *transport)
{
    (void)transport;
}

static void send_nowhere(Transport *transport, int rank, Buffer *bytes)
{
    (void)transport;
    (void)rank;
    buffer_free(bytes);
    assert(false); /* the post delivers within a rank by itself */
}

static bool receive_nothing(Transport *transport, Buffer *bytes, double deadline)
{
    (void)transport;
    (void)bytes;
    (void)deadline;
    return false;
}

Transport transport_alone(void)
{
    static const Carrier carrier = {.next_run = do_nothing,
                                    .send = send_nowhere,
                                    .flush = do_nothing,
                                    .receive = receive_nothing,
                                    .close = do_nothing};
    return (Transport){.size = 1, .carrier = &carrier};
}

static bool is_alone(const Transport *transport)
{
    return !transport->collectives || transport->size == 1;
}

bool transport_settle(Transport *transport, double deadline)
{
    return !transport->broken &&
           (is_alone(transport) || transport->collectives->settle(transport, deadline));
}

bool transport_least(Transport *transport, int *value, double deadline)
{
    return !transport->broken &&
           (is_alone(transport) || transport->collectives->least(transport, value, deadline));
}

bool transport_broadcast_bytes(Transport *transport, void *bytes, size_t size, double deadline)
{
    return !transport->broken && (is_alone(transport) || transport->collectives->broadcast(
                                                             transport, bytes, size, deadline));
}

bool transport_broadcast(Transport *transport, int *numbers, int count, double deadline)
{
    return transport_broadcast_bytes(transport, numbers, (size_t)count * sizeof *numbers, deadline);
}

bool transport_gather(Transport *transport, const void *bytes, size_t size, Buffer *all,
                      double deadline)
{
    if (!is_alone(transport))
        return !transport->broken &&
               transport->collectives->gather(transport, bytes, size, all, deadline);
    buffer_add(all, bytes, size);
    return !transport->broken;
}

bool transport_scatter(Transport *transport, const Buffer *shares, Buffer *mine, double deadline)
{
    assert(!is_alone(transport));
    return !transport->broken && transport->collectives->scatter(transport, shares, mine, deadline);
}

bool transport_on_one_host(Transport *transport, double deadline)
{
    return transport->size == 1 ||
           (transport->collectives && transport->collectives->on_one_host(transport, deadline));
}
