#include "proto/net/dialling.h"

#include "common/base/clock.h"
#include "common/base/memory.h"
#include "proto/seal/seal.h"

#include <netdb.h>
#include <sodium.h>
#include <unistd.h>
#include <zmq.h>

enum {
    MANY_FAILURES = 4,
    FAILURES = ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL | ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL |
               ZMQ_EVENT_HANDSHAKE_FAILED_AUTH
};

/* As getaddrinfo, with IPv4 first. */
static int resolve(const char *address, struct addrinfo **found)
{
    int length = 0, bracket = address[0] == '[';
    address_port(address, &length);
    char *name = string_slice(address + bracket, (size_t)(length - 2 * bracket));
    struct addrinfo hints = {.ai_family = AF_INET, .ai_socktype = SOCK_STREAM};
    int code = getaddrinfo(name, address + length + 1, &hints, found);
    hints.ai_family = AF_INET6;
    if (code != 0 && getaddrinfo(name, address + length + 1, &hints, found) == 0)
        code = 0;
    free(name);
    return code;
}

/* Its route is one that nobody can guess, so nobody can take it over. A route may not start with 0.
 */
static void set_keys(const Station *station, const Invitation *invitation)
{
    KeyPair keys = key_pair_draw();
    Seed route = seed_draw();
    route.bytes[0] |= 1;
    zmq_setsockopt(station->socket, ZMQ_ROUTING_ID, route.bytes, SEED_BYTES);
    zmq_setsockopt(station->socket, ZMQ_CURVE_SERVERKEY, invitation->host_key.bytes, SEED_BYTES);
    zmq_setsockopt(station->socket, ZMQ_CURVE_PUBLICKEY, keys.public_key.bytes, SEED_BYTES);
    zmq_setsockopt(station->socket, ZMQ_CURVE_SECRETKEY, keys.secret_key.bytes, SEED_BYTES);
    sodium_memzero(&keys, sizeof keys);
}

bool dialler_start(Dialler *dialler, Station *station, const Invitation *invitation)
{
    *dialler = (Dialler){.invitation = invitation,
                         .endpoint = string_format("tcp://%s", invitation->address)};
    struct addrinfo *found = NULL;
    int code = resolve(invitation->address, &found);
    if (code != 0 && code != EAI_AGAIN)
        return fail(station->owner.error, STATUS_INPUT, "cannot dial %s: there is no such host",
                    invitation->address);
    dialler->unresolved = code != 0 ? gai_strerror(code) : NULL;
    station_set(station, ZMQ_IPV6, found && found->ai_family == AF_INET6);
    if (found)
        freeaddrinfo(found);
    set_keys(station, invitation);
    zmq_socket_monitor(station->socket, "inproc://handshakes", ZMQ_EVENT_ALL);
    station->aside = zmq_socket(station->context, ZMQ_PAIR);
    return (station->aside && zmq_connect(station->aside, "inproc://handshakes") == 0 &&
            zmq_connect(station->socket, dialler->endpoint) == 0) ||
           fail(station->owner.error, STATUS_INPUT, "cannot dial %s: %s", invitation->address,
                zmq_strerror(zmq_errno()));
}

/* A ZeroMQ socket speaks first, and its first byte is 0xff. */
static bool greets(const char *address)
{
    struct addrinfo *found = NULL;
    if (resolve(address, &found) != 0)
        return false;
    int line = socket(found->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    struct timeval wait = {.tv_sec = 1};
    unsigned char first = 0;
    if (line >= 0) {
        setsockopt(line, SOL_SOCKET, SO_RCVTIMEO, &wait, sizeof wait);
        setsockopt(line, SOL_SOCKET, SO_SNDTIMEO, &wait, sizeof wait);
        if (connect(line, found->ai_addr, found->ai_addrlen) != 0 || recv(line, &first, 1, 0) != 1)
            first = 0;
        close(line);
    }
    freeaddrinfo(found);
    return first == 0xff;
}

/* A host with another key just hangs up, and so does a proxy whose far side is down. Only the first
 * greets, both before and after the handshakes that fail. Each event has two parts. */
bool dialler_hear(Dialler *dialler, Station *station)
{
    for (uint16_t event = 0; zmq_recv(station->aside, &event, sizeof event, ZMQ_DONTWAIT) >= 0;) {
        zmq_recv(station->aside, &(char){0}, 1, ZMQ_DONTWAIT);
        dialler->down_at = event & (FAILURES | ZMQ_EVENT_DISCONNECTED) ? clock_now() : 0;
        dialler->failed_handshakes += (event & FAILURES) != 0;
        if (event == ZMQ_EVENT_HANDSHAKE_SUCCEEDED)
            *dialler = (Dialler){.invitation = dialler->invitation, .endpoint = dialler->endpoint};
    }
    if (dialler->failed_handshakes < MANY_FAILURES)
        return true;
    bool has_greeted = dialler->has_greeted;
    dialler->failed_handshakes = 0;
    dialler->has_greeted = greets(dialler->invitation->address);
    return !(has_greeted && dialler->has_greeted);
}

/* After an answer in another protocol, such as a portal's page, ZeroMQ would never dial again. */
void dialler_tend(Dialler *dialler, Station *station)
{
    if (dialler->down_at == 0 || clock_now() - dialler->down_at < 0.3)
        return;
    dialler->down_at = 0;
    zmq_disconnect(station->socket, dialler->endpoint);
    zmq_connect(station->socket, dialler->endpoint);
}
