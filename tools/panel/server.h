/* SPDX-License-Identifier: MIT */
/*
 * The panel's HTTP server, with its guards. It listens on 127.0.0.1, and
 * answers only under a random token, to its own Host and Origin. It serves the
 * page's files from inside the command, and never waits for a client.
 */
#ifndef VIDADC_TOOLS_PANEL_SERVER_H
#define VIDADC_TOOLS_PANEL_SERVER_H

#include <event2/event.h>
#include <json-glib/json-glib.h>
#include <stdbool.h>

#define SERVER_MAX_BODY_BYTES (32 * 1024 * 1024)

typedef struct Server Server;
typedef struct Request Request;

/* If it fails, the client gets status 400 and the error's message. */
typedef bool RequestHandler(void *data, Request *request, GError **error);

/* A table of them ends with an entry that has no name. */
typedef struct Route {
    const char *method, *name;
    RequestHandler *handle;
} Route;

Server *server_new(struct event_base *loop, int port, const Route *routes,
                   void *data, GError **error);
void server_free(Server *server);
const char *server_url(const Server *server);

/* A value in the query; empty if there is none. */
const char *request_text(const Request *request, const char *key);
/* Likewise, the nearest number within the limits; no number counts as 0. */
int request_number(const Request *request, const char *key, int min, int max);
/* It lasts as long as the request. */
const void *request_body(Request *request, size_t *bytes);

void reply_header(Request *request, const char *name, const char *value);
/* Adds to the reply's body, and takes @bytes. */
void reply_bytes(Request *request, GBytes *bytes);
/* Takes @text. */
GBytes *bytes_of_text(char *text);
/* Takes @object. */
GBytes *bytes_of_json(JsonObject *object);

#endif
