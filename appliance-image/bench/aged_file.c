/* Workloads on one file that is used as a database uses a table. Its overwrites are numbered, and
 * the number decides place and contents, so a later run knows what the file must hold. */
#include "driver.h"

#include <stdlib.h>
#include <string.h>

enum { PAGE_BYTES = 8192, PAGES_PER_CHUNK = CHUNK_BYTES / PAGE_BYTES };

static const char NAME[] = "table";
static struct handle table;
static uint64_t next_chunk;
static uint64_t chunks_written;

/* For each page, one more than the number of its last overwrite; 0 if it has had none. */
static uint64_t *last_writes;

static uint64_t total_pages(void) { return settings.file_chunks * PAGES_PER_CHUNK; }

/* Each lane has pages of its own, and one call in flight, so a page's last write is known. */
enum { LANES = 16 };

static uint64_t page_of(uint64_t write) {
  return mix(write + 1) % (total_pages() / LANES) * LANES + write % LANES;
}

static void open_table(void) {
  if (!find(&settings.root, NAME, &table)) {
    fail("the table has not been filled");
  }
}

static bool take_chunk(struct slot *slot) {
  slot->number = next_chunk++;
  slot->offset_bytes = slot->number * CHUNK_BYTES;
  slot->length_bytes = CHUNK_BYTES;
  return slot->number < settings.file_chunks;
}

static void write_chunk(struct slot *slot);

static void on_committed(struct rpc_context *rpc, int status, void *result, void *slot) {
  check_commit(status, result);
}

static void on_chunk_written(struct rpc_context *rpc, int status, void *result, void *slot) {
  check_write(slot, status, result, UNSTABLE);
  count_operation(slot);
  if (++chunks_written == settings.file_chunks) {
    commit(slot, &table, on_committed);
  }
  write_chunk(slot);
}

static void write_chunk(struct slot *slot) {
  if (take_chunk(slot)) {
    write_bytes(slot, &table, content(0, slot->number), UNSTABLE, on_chunk_written);
  }
}

void fill_table(void) {
  table = make_file(&settings.root, NAME);
  start_clock();
  run_slots(write_chunk);
  stop_clock();
}

static void write_page(struct slot *slot);

static void on_page_written(struct rpc_context *rpc, int status, void *result, void *context) {
  struct slot *slot = context;
  check_write(slot, status, result, FILE_SYNC);
  count_operation(slot);
  slot->number += LANES;
  write_page(slot);
}

static void write_page(struct slot *slot) {
  if (slot->number < settings.first + settings.count) {
    slot->offset_bytes = page_of(slot->number) * PAGE_BYTES;
    slot->length_bytes = PAGE_BYTES;
    write_bytes(slot, &table, content(1, slot->number), FILE_SYNC, on_page_written);
  }
}

static void begin_lane(struct slot *slot) {
  slot->number = settings.first + slot->client;
  write_page(slot);
}

/* Makes COUNT overwrites, from number FIRST on. */
void age_table(void) {
  if (settings.clients != LANES || settings.depth != 1) {
    fail("overwrites need %d clients, and a depth of 1", LANES);
  }
  open_table();
  start_clock();
  run_slots(begin_lane);
  stop_clock();
}

static void read_chunk(struct slot *slot);

static void on_chunk_read(struct rpc_context *rpc, int status, void *result, void *context) {
  struct slot *slot = context;
  received(status, result, "READ");
  READ3resok *read = &((READ3res *)result)->READ3res_u.resok;
  for (size_t page = 0; page < PAGES_PER_CHUNK; page++) {
    size_t at = page * PAGE_BYTES;
    uint64_t last = last_writes[slot->number * PAGES_PER_CHUNK + page];
    const char *expected = last == 0 ? content(0, slot->number) + at : content(1, last - 1);
    if (read->data.data_len != CHUNK_BYTES ||
        memcmp(read->data.data_val + at, expected, PAGE_BYTES) != 0) {
      fail("wrong bytes were read at offset %llu", (unsigned long long)(slot->offset_bytes + at));
    }
  }
  count_operation(slot);
  read_chunk(slot);
}

static void read_chunk(struct slot *slot) {
  if (take_chunk(slot)) {
    read_bytes(slot, &table, on_chunk_read);
  }
}

/* Reads it once from start to end, after COUNT overwrites. */
void scan_table(void) {
  last_writes = calloc(total_pages(), sizeof *last_writes);
  if (last_writes == NULL) {
    fail("out of memory");
  }
  for (uint64_t write = 0; write < settings.count; write++) {
    last_writes[page_of(write)] = write + 1;
  }
  open_table();
  start_clock();
  run_slots(read_chunk);
  stop_clock();
}
