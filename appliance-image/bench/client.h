/* Connections to an NFS version 3 server through libnfs's raw interface, on one thread. */
#ifndef CLIENT_H
#define CLIENT_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/time.h>

#include <nfsc/libnfs.h>

#include <nfsc/libnfs-raw.h>

#include <nfsc/libnfs-raw-nfs.h>

enum { MAX_CONNECTIONS = 512 };

/* A file handle that owns its bytes. */
struct handle {
  unsigned length;
  char bytes[NFS3_FHSIZE];
};

/* Prints one line and exits. */
_Noreturn void fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

double now_seconds(void);

nfs_fh3 on_wire(struct handle *handle);
void keep_handle(struct handle *handle, const nfs_fh3 *received);

/* Mounts an export of 127.0.0.1, and opens this many connections to it. */
struct handle mount_export(int nfs_port, int mount_port, const char *path, int connections);
struct rpc_context *connection(int index);

/* Takes the result of queueing a call. */
void queued(int result);

/* Takes a reply, and fails unless it is a success. Every callback begins with this. */
void received(int rpc_status, const void *result, const char *procedure);

/* Runs callbacks until no call is outstanding. */
void await_replies(void);

/* These wait for their replies. */
bool find(struct handle *directory, const char *name, struct handle *found);
struct handle make_directory(struct handle *parent, const char *name);
struct handle make_file(struct handle *directory, const char *name);
void remove_file(struct handle *directory, const char *name);

/* The arguments that create an ordinary file, which must not exist yet. */
CREATE3args new_file(struct handle *directory, const char *name);

#endif
