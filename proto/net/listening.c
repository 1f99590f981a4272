#include "proto/net/listening.h"

#include "common/base/memory.h"
#include "proto/net/invitation.h"

#include <netdb.h>
#include <sodium.h>
#include <sys/resource.h>
#include <unistd.h>
#include <zmq.h>

enum { NAME_BYTES = 256, HEX_BYTES = 2 * SEED_BYTES };

/* ZeroMQ binds only to a number. The caller frees the result, which is NULL for an unknown name. */
static char *endpoint_of(const char *host, int length, int port, bool *is_any)
{
    int bracket = host[0] == '[';
    char *name = string_slice(host + bracket, (size_t)(length - 2 * bracket)), number[NAME_BYTES];
    struct addrinfo *found = NULL, hints = {.ai_family = bracket ? AF_INET6 : AF_INET};
    if (getaddrinfo(name, NULL, &hints, &found) != 0) {
        hints.ai_family = AF_INET6;
        bracket = getaddrinfo(name, NULL, &hints, &found) == 0;
    }
    bool known = found && getnameinfo(found->ai_addr, found->ai_addrlen, number, sizeof number,
                                      NULL, 0, NI_NUMERICHOST) == 0;
    if (found)
        freeaddrinfo(found);
    free(name);
    if (!known)
        return NULL;
    *is_any = strcmp(number, "0.0.0.0") == 0 || strcmp(number, "::") == 0;
    return string_format(bracket ? "tcp://[%s]:%d" : "tcp://%s:%d", number, port);
}

/* Returns the port that it got, or -1. */
static int bind_to(Station *station, const char *listen, int *host, bool *is_any)
{
    Error *error = station->owner.error;
    int port = address_port(listen, host);
    if (port < 0) {
        error_set(error, STATUS_INPUT,
                  "--listen needs HOST:PORT, as in 0.0.0.0:7575, not \"%.200s\"", listen);
        return -1;
    }
    char *endpoint = endpoint_of(listen, *host, port, is_any), bound[NAME_BYTES] = "";
    station_set(station, ZMQ_IPV6, endpoint && strchr(endpoint, '['));
    if (!endpoint || zmq_bind(station->socket, endpoint) != 0)
        error_set(error, STATUS_INPUT, "cannot listen on %s: %s", listen,
                  endpoint ? zmq_strerror(zmq_errno()) : "there is no such host");
    else
        zmq_getsockopt(station->socket, ZMQ_LAST_ENDPOINT, bound, &(size_t){sizeof bound});
    free(endpoint);
    return bound[0] ? (int)strtol(strrchr(bound, ':') + 1, NULL, 10) : -1;
}

static char *complete_address(const char *address, int port, Error *error)
{
    int host = 0;
    char *whole = address_port(address, &host) > 0 ? string_copy(address)
                                                   : string_format("%s:%d", address, port);
    if (address_port(whole, &host) > 0)
        return whole;
    error_set(error, STATUS_INPUT, "--address needs HOST or HOST:PORT, not \"%.200s\"", address);
    free(whole);
    return NULL;
}

static bool is_loopback(const char *address)
{
    return strncmp(address, "127.", 4) == 0 || strncmp(address, "localhost", 9) == 0;
}

/* A division that dials again holds two connections for a while. */
bool listening_make_room(int divisions, Error *error)
{
    enum { OTHER_FILES = 24 };
    rlim_t least = (rlim_t)divisions + OTHER_FILES, ample = 2 * least + 256;
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0 || limit.rlim_cur >= ample)
        return true;
    limit.rlim_cur = limit.rlim_max < ample ? limit.rlim_max : ample;
    return (limit.rlim_cur >= least && setrlimit(RLIMIT_NOFILE, &limit) == 0) ||
           fail(error, STATUS_INPUT,
                "%d divisions need %d open files, and the limit is %d; raise it with ulimit -n",
                divisions, (int)least, (int)limit.rlim_max);
}

char *listening_start(Station *station, const KeyPair *keys, Place place, char **bound)
{
    const char *listen = place.listen, *address = place.address;
    Error *error = station->owner.error;
    if (address && !listen && !is_loopback(address)) {
        error_set(error, STATUS_INPUT,
                  "--address %.200s needs --listen too, as in --listen 0.0.0.0:7575; without it "
                  "the host listens on loopback alone",
                  address);
        return NULL;
    }
    station->aside = zmq_socket(station->context, ZMQ_REP);
    if (!station->aside || zmq_bind(station->aside, "inproc://zeromq.zap.01") != 0) {
        error_set(error, STATUS_INTERNAL, "ZeroMQ failed: %s", zmq_strerror(zmq_errno()));
        return NULL;
    }
    zmq_setsockopt(station->socket, ZMQ_ZAP_DOMAIN, "hierplan", strlen("hierplan"));
    station_set(station, ZMQ_CURVE_SERVER, true);
    zmq_setsockopt(station->socket, ZMQ_CURVE_SECRETKEY, keys->secret_key.bytes, SEED_BYTES);
    station_set(station, ZMQ_ROUTER_HANDOVER,
                true); /* a division that dials again keeps its route */
    station_set(station, ZMQ_BACKLOG, 1024);
    listen = listen ? listen : "127.0.0.1:0";
    bool is_any = false;
    int host = 0, port = bind_to(station, listen, &host, &is_any);
    if (port < 0)
        return NULL;
    *bound = string_format("%.*s:%d", host, listen, port);
    char own_name[NAME_BYTES] = "localhost";
    if (!address && !is_any)
        return string_copy(*bound);
    gethostname(own_name, sizeof own_name - 1);
    return complete_address(address ? address : own_name, port, error);
}

/* Anybody who knows the host's key may connect, and is then known by the key that it has proved.
 * The request and the answer are those of ZAP, ZeroMQ's RFC 27. */
void listening_note_key(Station *station)
{
    enum { REQUEST_ID = 1, CLIENT_KEY = 6, PARTS };
    unsigned char parts[PARTS + 1][NAME_BYTES];
    int sizes[PARTS + 1] = {0}, more = 1;
    for (int k = 0; more; k += k < PARTS) {
        if ((sizes[k] = zmq_recv(station->aside, parts[k], NAME_BYTES, ZMQ_DONTWAIT)) < 0)
            return;
        zmq_getsockopt(station->aside, ZMQ_RCVMORE, &more, &(size_t){sizeof more});
    }
    char user[HEX_BYTES + 1] = "";
    bool has_key = sizes[CLIENT_KEY] == SEED_BYTES;
    if (has_key)
        sodium_bin2hex(user, sizeof user, parts[CLIENT_KEY], SEED_BYTES);
    zmq_send(station->aside, "1.0", 3, ZMQ_SNDMORE);
    zmq_send(station->aside, parts[REQUEST_ID], (size_t)smaller(sizes[REQUEST_ID], NAME_BYTES),
             ZMQ_SNDMORE);
    zmq_send(station->aside, has_key ? "200" : "400", 3, ZMQ_SNDMORE);
    zmq_send(station->aside, "", 0, ZMQ_SNDMORE);
    zmq_send(station->aside, user, strlen(user), ZMQ_SNDMORE);
    zmq_send(station->aside, "", 0, 0);
}

/* The socket puts the route before the frame. Any further part is passed over. A client can send
 * properties too, but ZAP's come first. */
bool listening_receive(Station *station, Arrival *arrival)
{
    *arrival = (Arrival){0};
    zmq_msg_t part;
    zmq_msg_init(&part);
    int count = 0;
    while ((count == 0 || zmq_msg_more(&part)) &&
           zmq_msg_recv(&part, station->socket, ZMQ_DONTWAIT) >= 0) {
        const char *user = zmq_msg_gets(&part, "User-Id");
        if (count == 1 && user && strlen(user) == HEX_BYTES)
            sodium_hex2bin(arrival->key.bytes, SEED_BYTES, user, HEX_BYTES, NULL, NULL, NULL);
        if (count <= 1)
            buffer_add(count == 0 ? &arrival->route : &arrival->frame, zmq_msg_data(&part),
                       zmq_msg_size(&part));
        count++;
    }
    zmq_msg_close(&part);
    return count > 0;
}

void listening_send(Station *station, const Buffer *route, const Buffer *frame)
{
    if (zmq_send(station->socket, route->data, route->size, ZMQ_SNDMORE | ZMQ_DONTWAIT) >= 0)
        zmq_send(station->socket, frame->data, frame->size, ZMQ_DONTWAIT);
}
