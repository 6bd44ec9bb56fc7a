/* Workloads on many small files, which are named by their numbers. */
#include "driver.h"

#include <stdio.h>

static struct handle directories[MAX_CONNECTIONS];
static uint64_t made[MAX_CONNECTIONS];
static uint64_t verified[MAX_CONNECTIONS];
static uint64_t names_taken;

/* Valid until the next call. */
static char *name_of(uint64_t number) {
  static char name[32];
  snprintf(name, sizeof name, "file-%010llu", (unsigned long long)number);
  return name;
}

static void create(struct slot *slot, struct handle *directory, rpc_cb done) {
  CREATE3args arguments = new_file(directory, name_of(slot->number));
  queued(rpc_nfs3_create_async(slot->rpc, done, &arguments, slot));
}

static void look_up(struct slot *slot, struct handle *directory, rpc_cb done) {
  LOOKUP3args arguments = {.what = {on_wire(directory), name_of(slot->number)}};
  queued(rpc_nfs3_lookup_async(slot->rpc, done, &arguments, slot));
}

static void start_file(struct slot *slot);

static void on_committed(struct rpc_context *rpc, int status, void *result, void *slot) {
  check_commit(status, result);
  count_operation(slot);
  start_file(slot);
}

static void on_written(struct rpc_context *rpc, int status, void *result, void *context) {
  struct slot *slot = context;
  check_write(slot, status, result, UNSTABLE);
  commit(slot, &slot->handle, on_committed);
}

static void on_created(struct rpc_context *rpc, int status, void *result, void *context) {
  struct slot *slot = context;
  received(status, result, "CREATE");
  keep_handle(&slot->handle, &((CREATE3res *)result)->CREATE3res_u.resok.obj.post_op_fh3_u.handle);
  slot->length_bytes = BLOCK_BYTES;
  write_bytes(slot, &slot->handle, content(slot->client, slot->number), UNSTABLE, on_written);
}

static void start_file(struct slot *slot) {
  if (!time_is_up()) {
    slot->number = made[slot->client]++;
    create(slot, &directories[slot->client], on_created);
  }
}

static void verify_file(struct slot *slot);

static void on_verified(struct rpc_context *rpc, int status, void *result, void *context) {
  struct slot *slot = context;
  check_read(slot, status, result, content(slot->client, slot->number));
  verify_file(slot);
}

static void on_found_to_verify(struct rpc_context *rpc, int status, void *result, void *context) {
  struct slot *slot = context;
  received(status, result, "LOOKUP");
  keep_handle(&slot->handle, &((LOOKUP3res *)result)->LOOKUP3res_u.resok.object);
  slot->length_bytes = BLOCK_BYTES;
  read_bytes(slot, &slot->handle, on_verified);
}

static void verify_file(struct slot *slot) {
  if (verified[slot->client] < made[slot->client]) {
    slot->number = verified[slot->client]++;
    look_up(slot, &directories[slot->client], on_found_to_verify);
  }
}

/* Each client, in a new directory of its own, creates a file, writes a block and commits it. */
void small_files(void) {
  unsigned long long run = random_below(UINT64_MAX);
  for (int i = 0; i < settings.clients; i++) {
    char name[48];
    snprintf(name, sizeof name, "small-%llx-%d", run, i);
    directories[i] = make_directory(&settings.root, name);
  }
  start_clock();
  run_slots(start_file);
  stop_clock();
  run_slots(verify_file);
}

static void make_name(struct slot *slot);

static void on_name_made(struct rpc_context *rpc, int status, void *result, void *slot) {
  received(status, result, "CREATE");
  count_operation(slot);
  make_name(slot);
}

static void make_name(struct slot *slot) {
  if (names_taken < settings.count) {
    slot->number = settings.first + names_taken++;
    create(slot, &settings.root, on_name_made);
  }
}

void make_names(void) {
  start_clock();
  run_slots(make_name);
  stop_clock();
}

static void find_name(struct slot *slot);

static void on_name_found(struct rpc_context *rpc, int status, void *result, void *slot) {
  received(status, result, "LOOKUP");
  count_operation(slot);
  find_name(slot);
}

static void find_name(struct slot *slot) {
  if (!time_is_up() && settings.count > 0) {
    slot->number = settings.first + random_below(settings.count);
    look_up(slot, &settings.root, on_name_found);
  }
}

void look_up_names(void) {
  start_clock();
  run_slots(find_name);
  stop_clock();
}

static void remove_name(struct slot *slot);

static void on_name_removed(struct rpc_context *rpc, int status, void *result, void *slot) {
  received(status, result, "REMOVE");
  count_operation(slot);
  remove_name(slot);
}

static void remove_name(struct slot *slot) {
  if (names_taken < settings.count) {
    char *name = name_of(settings.first + names_taken++);
    REMOVE3args arguments = {.object = {on_wire(&settings.root), name}};
    queued(rpc_nfs3_remove_async(slot->rpc, on_name_removed, &arguments, slot));
  }
}

void remove_names(void) {
  start_clock();
  run_slots(remove_name);
  stop_clock();
}
