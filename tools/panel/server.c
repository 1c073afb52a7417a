/* SPDX-License-Identifier: MIT */
#include "panel/server.h"

#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/http.h>
#include <event2/keyvalq_struct.h>
#include <string.h>
#include <sys/random.h>

#include "panel-resources.h"
#include "util/fd.h"

#define ADDRESS "127.0.0.1"
#define HTTP_PORT 80
#define HTTP_FORBIDDEN 403
#define TOKEN_BYTES 16
#define MAX_HEADER_BYTES 16384
/* A client that neither sends nor reads for so long is dropped. */
#define IDLE_TIMEOUT_S 30

struct Server {
    struct evhttp *http;
    const Route *routes;
    void *data;
    char *host, *origin, *root, *url; /* the root is "/TOKEN/" */
};

struct Request {
    struct evhttp_request *http;
    struct evkeyvalq query;
};

const char *request_text(const Request *request, const char *key)
{
    const char *value = evhttp_find_header(&request->query, key);

    return value ? value : "";
}

int request_number(const Request *request, const char *key, int min, int max)
{
    gint64 number = g_ascii_strtoll(request_text(request, key), NULL, 10);

    return (int)CLAMP(number, min, max);
}

const void *request_body(Request *request, size_t *bytes)
{
    struct evbuffer *body = evhttp_request_get_input_buffer(request->http);

    *bytes = evbuffer_get_length(body);
    return evbuffer_pullup(body, -1);
}

void reply_header(Request *request, const char *name, const char *value)
{
    struct evkeyvalq *headers =
        evhttp_request_get_output_headers(request->http);

    evhttp_remove_header(headers, name);
    evhttp_add_header(headers, name, value);
}

static void release_bytes(const void *data, size_t size, void *bytes)
{
    g_bytes_unref(bytes);
}

void reply_bytes(Request *request, GBytes *bytes)
{
    gsize size;
    const void *data = g_bytes_get_data(bytes, &size);

    evbuffer_add_reference(evhttp_request_get_output_buffer(request->http),
                           data, size, release_bytes, bytes);
}

GBytes *bytes_of_text(char *text)
{
    return g_bytes_new_take(text, strlen(text));
}

GBytes *bytes_of_json(JsonObject *object)
{
    g_autoptr(JsonNode) root = json_node_new(JSON_NODE_OBJECT);

    json_node_take_object(root, object);
    return bytes_of_text(json_to_string(root, false));
}

static int refuse(Request *request, int status, const char *why)
{
    struct evbuffer *body = evhttp_request_get_output_buffer(request->http);

    evbuffer_drain(body, evbuffer_get_length(body));
    reply_header(request, "Content-Type", "text/plain; charset=utf-8");
    reply_bytes(request, bytes_of_text(g_utf8_make_valid(why, -1)));
    return status;
}

/* Takes as long for a guess that is nearly right as for any other. */
static bool has_root(const Server *server, const char *path)
{
    size_t length = strlen(server->root);
    unsigned difference = 0;

    if (!path || strlen(path) < length) {
        return false;
    }
    for (size_t i = 0; i < length; i++) {
        difference |= (unsigned)(path[i] ^ server->root[i]);
    }
    return !difference;
}

static bool line_has_root(const Server *server, struct evbuffer *input,
                          size_t length)
{
    g_autofree char *line = g_strndup(
        (const char *)evbuffer_pullup(input, (ssize_t)length), length);
    const char *space = line ? strchr(line, ' ') : NULL;

    return space && has_root(server, space + 1);
}

/*
 * libevent reads a whole body before it calls us. So this looks at each
 * request's first line before libevent does. Without the token it leaves only a
 * bare request, which gets the usual refusal and ends the connection.
 */
static void guard_request(struct evbuffer *input,
                          const struct evbuffer_cb_info *info, void *server)
{
    static const char bare[] = "GET / HTTP/1.0\r\n\r\n";
    ssize_t length =
        evbuffer_search_eol(input, NULL, NULL, EVBUFFER_EOL_CRLF).pos;

    if (length < 0) {
        return;
    }
    evbuffer_remove_cb(input, guard_request, server);
    if (!line_has_root(server, input, (size_t)length)) {
        evbuffer_drain(input, evbuffer_get_length(input));
        evbuffer_prepend(input, bare, strlen(bare));
    }
}

static void guard_next_request(struct bufferevent *link, void *server)
{
    struct evbuffer *input = bufferevent_get_input(link);

    evbuffer_add_cb(input, guard_request, server);
    /* It may have come together with the last one. */
    guard_request(input, NULL, server);
}

static struct bufferevent *on_connection(struct event_base *loop, void *server)
{
    struct bufferevent *link = bufferevent_socket_new(loop, -1, 0);

    guard_next_request(link, server);
    return link;
}

/* Another site's page gives itself away by one of these, even if rebound. */
static bool is_from_own_page(const Server *server, const Request *request)
{
    struct evkeyvalq *headers = evhttp_request_get_input_headers(request->http);
    const char *origin = evhttp_find_header(headers, "Origin");

    return !g_strcmp0(evhttp_find_header(headers, "Host"), server->host) &&
           (!origin || g_str_equal(origin, server->origin));
}

static int serve_file(Request *request, const char *name)
{
    static const char *const types[][2] = {
        { ".html", "text/html; charset=utf-8" },
        { ".css", "text/css; charset=utf-8" },
        { ".js", "text/javascript; charset=utf-8" },
        { ".svg", "image/svg+xml" },
    };
    g_autofree char *path =
        g_strconcat("/page/", *name ? name : "index.html", NULL);

    for (size_t i = 0; i < G_N_ELEMENTS(types); i++) {
        GBytes *file =
            g_str_has_suffix(path, types[i][0])
                ? g_resource_lookup_data(panel_get_resource(), path, 0, NULL)
                : NULL;

        if (file) {
            reply_header(request, "Content-Type", types[i][1]);
            reply_bytes(request, file);
            return HTTP_OK;
        }
    }
    return refuse(request, HTTP_NOTFOUND, "the panel has no such page");
}

static int answer(const Server *server, Request *request)
{
    const struct evhttp_uri *uri = evhttp_request_get_evhttp_uri(request->http);
    const char *name = evhttp_uri_get_path(uri);
    const char *query = evhttp_uri_get_query(uri);
    bool posts = evhttp_request_get_command(request->http) == EVHTTP_REQ_POST;
    const Route *route = server->routes;
    g_autoptr(GError) error = NULL;
    int status;

    if (!is_from_own_page(server, request) || !has_root(server, name)) {
        return refuse(request, HTTP_FORBIDDEN,
                      "open the address that vidadc printed, exactly");
    }
    name += strlen(server->root);
    while (route->name && !g_str_equal(route->name, name)) {
        route++;
    }
    if (posts != (route->name && g_str_equal(route->method, "POST"))) {
        return refuse(request, route->name ? HTTP_BADMETHOD : HTTP_NOTFOUND,
                      "the panel has no such request");
    }
    if (!route->name) {
        return serve_file(request, name);
    }
    if (evhttp_parse_query_str(query ? query : "", &request->query)) {
        return refuse(request, HTTP_BADREQUEST, "the query is malformed");
    }
    status = route->handle(server->data, request, &error)
                 ? HTTP_OK
                 : refuse(request, HTTP_BADREQUEST, error->message);
    evhttp_clear_headers(&request->query);
    return status;
}

static void on_request(struct evhttp_request *http, void *server)
{
    static const char *const headers[][2] = {
        { "Content-Type", "application/octet-stream" },
        { "Content-Security-Policy", "default-src 'self'; base-uri 'none'; "
                                     "form-action 'none'; "
                                     "frame-ancestors 'none'" },
        { "X-Content-Type-Options", "nosniff" },
        { "Referrer-Policy", "same-origin" },
        { "Cache-Control", "no-store" },
    };
    Request request = { .http = http };

    for (size_t i = 0; i < G_N_ELEMENTS(headers); i++) {
        reply_header(&request, headers[i][0], headers[i][1]);
    }
    guard_next_request(
        evhttp_connection_get_bufferevent(evhttp_request_get_connection(http)),
        server);
    evhttp_send_reply(http, answer(server, &request), NULL, NULL);
}

static bool name_server(Server *server, int port, GError **error)
{
    uint8_t token[TOKEN_BYTES];
    GString *root;

    if (getrandom(token, sizeof(token), 0) != sizeof(token)) {
        return fd_fail(error, "--panel: no random token");
    }
    root = g_string_new("/");
    for (size_t i = 0; i < sizeof(token); i++) {
        g_string_append_printf(root, "%02x", token[i]);
    }
    server->root = g_string_free(g_string_append_c(root, '/'), false);
    /* Browsers leave HTTP's own port out of both headers. */
    server->host = port == HTTP_PORT ? g_strdup(ADDRESS)
                                     : g_strdup_printf(ADDRESS ":%d", port);
    server->origin = g_strconcat("http://", server->host, NULL);
    server->url = g_strconcat(server->origin, server->root, NULL);
    return true;
}

Server *server_new(struct event_base *loop, int port, const Route *routes,
                   void *data, GError **error)
{
    Server *server = g_new0(Server, 1);
    g_autofree char *subject = g_strdup_printf("--panel: port %d", port);

    *server =
        (Server){ .http = evhttp_new(loop), .routes = routes, .data = data };
    evhttp_set_allowed_methods(server->http, EVHTTP_REQ_GET | EVHTTP_REQ_POST);
    evhttp_set_max_headers_size(server->http, MAX_HEADER_BYTES);
    evhttp_set_max_body_size(server->http, SERVER_MAX_BODY_BYTES);
    evhttp_set_timeout(server->http, IDLE_TIMEOUT_S);
    evhttp_set_bevcb(server->http, on_connection, server);
    evhttp_set_gencb(server->http, on_request, server);
    if (evhttp_bind_socket(server->http, ADDRESS, (uint16_t)port)) {
        fd_fail(error, subject);
    } else if (name_server(server, port, error)) {
        return server;
    }
    server_free(server);
    return NULL;
}

void server_free(Server *server)
{
    evhttp_free(server->http);
    g_free(server->host);
    g_free(server->origin);
    g_free(server->root);
    g_free(server->url);
    g_free(server);
}

const char *server_url(const Server *server)
{
    return server->url;
}
