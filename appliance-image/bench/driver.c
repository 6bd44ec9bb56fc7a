/* Runs one workload against an NFS server, checks what it reads, and prints a line of JSON. */
#include "driver.h"

#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { POOL_BYTES = 8 << 20, MAX_DEPTH = 64, MAX_SAMPLES = 1 << 23 };

static const struct {
  const char *name;
  void (*run)(void);
} workloads[] = {
    {"write", sequential_write}, {"read", sequential_read},      {"randread", random_read},
    {"randwrite", random_write}, {"getattr", get_attributes},    {"create", small_files},
    {"make-names", make_names},  {"find-names", look_up_names},  {"remove-names", remove_names},
    {"fill", fill_table},        {"age", age_table},             {"scan", scan_table},
    {"make-tree", make_tree},    {"change-tree", change_tree},   {"check-tree", check_tree},
};

struct settings settings = {.clients = 1, .depth = 1, .seconds = 1, .file_chunks = 1};

static uint64_t pool[(POOL_BYTES + CHUNK_BYTES) / sizeof(uint64_t)];
static uint64_t random_state;
static struct slot slots[MAX_CONNECTIONS * MAX_DEPTH];
static float latencies[MAX_SAMPLES];
static uint64_t operations;
static double started;
static bool timing;
static writeverf3 verifier;
static bool verifier_known;

uint64_t mix(uint64_t value) {
  value = (value ^ value >> 30) * 0xbf58476d1ce4e5b9;
  value = (value ^ value >> 27) * 0x94d049bb133111eb;
  return value ^ value >> 31;
}

uint64_t random_below(uint64_t bound) { return mix(++random_state) % bound; }

char *content(uint64_t stream, uint64_t index) {
  return (char *)pool + mix(mix(stream + 1) + index) % POOL_BYTES;
}

void run_slots(void (*issue)(struct slot *)) {
  for (int i = 0; i < settings.clients * settings.depth; i++) {
    int client = i % settings.clients;
    slots[i] = (struct slot){.rpc = connection(client), .client = client, .issued = now_seconds()};
    issue(&slots[i]);
  }
  await_replies();
}

void start_clock(void) {
  timing = true;
  started = now_seconds();
}

bool time_is_up(void) { return now_seconds() - started >= settings.seconds; }

void count_operation(struct slot *slot) {
  if (timing) {
    double now = now_seconds();
    latencies[operations++ % MAX_SAMPLES] = now - slot->issued;
    slot->issued = now;
  }
}

static int ascending(const void *left, const void *right) {
  float a = *(const float *)left;
  float b = *(const float *)right;
  return (a > b) - (a < b);
}

void stop_clock(void) {
  double seconds = now_seconds() - started;
  timing = false;
  size_t samples = operations < MAX_SAMPLES ? operations : MAX_SAMPLES;
  qsort(latencies, samples, sizeof *latencies, ascending);
  printf("{\"per_second\": %.1f, \"median_us\": %.1f, \"p999_us\": %.1f}\n", operations / seconds,
         latencies[samples / 2] * 1e6, latencies[samples * 999 / 1000] * 1e6);
}

static void check_verifier(const char *given) {
  if (verifier_known && memcmp(verifier, given, sizeof verifier) != 0) {
    fail("the write verifier changed: the server may have lost data");
  }
  memcpy(verifier, given, sizeof verifier);
  verifier_known = true;
}

void write_bytes(struct slot *slot, struct handle *file, char *bytes, stable_how how, rpc_cb done) {
  WRITE3args arguments = {
      on_wire(file), slot->offset_bytes, slot->length_bytes, how, {slot->length_bytes, bytes}};
  queued(rpc_nfs3_write_async(slot->rpc, done, &arguments, slot));
}

void check_write(struct slot *slot, int status, void *result, stable_how how) {
  received(status, result, "WRITE");
  WRITE3resok *written = &((WRITE3res *)result)->WRITE3res_u.resok;
  if (written->count != slot->length_bytes || written->committed < how) {
    fail("a write was short, or less stable than was asked");
  }
  check_verifier(written->verf);
}

void read_bytes(struct slot *slot, struct handle *file, rpc_cb done) {
  READ3args arguments = {on_wire(file), slot->offset_bytes, slot->length_bytes};
  queued(rpc_nfs3_read_async(slot->rpc, done, &arguments, slot));
}

void check_read(struct slot *slot, int status, void *result, const char *expected) {
  received(status, result, "READ");
  READ3resok *read = &((READ3res *)result)->READ3res_u.resok;
  if (read->data.data_len != slot->length_bytes ||
      memcmp(read->data.data_val, expected, slot->length_bytes) != 0) {
    fail("wrong bytes were read at offset %llu", (unsigned long long)slot->offset_bytes);
  }
}

void commit(struct slot *slot, struct handle *file, rpc_cb done) {
  COMMIT3args arguments = {.file = on_wire(file)};
  queued(rpc_nfs3_commit_async(slot->rpc, done, &arguments, slot));
}

void check_commit(int status, void *result) {
  received(status, result, "COMMIT");
  check_verifier(((COMMIT3res *)result)->COMMIT3res_u.resok.verf);
}

static _Noreturn void usage(void) {
  fail("usage: driver [-c CLIENTS] [-q DEPTH] [-s SECONDS] [-m MIB_PER_FILE] [-d DIRECTORY] "
       "[-f FIRST] [-n COUNT] [-b BYTES_PER_FILE] [-v VERSION] NFS_PORT MOUNT_PORT EXPORT WORKLOAD");
}

static void read_options(int count, char **words) {
  for (int option; (option = getopt(count, words, "c:q:s:m:d:f:n:b:v:")) != -1;) {
    switch (option) {
    case 'c': settings.clients = atoi(optarg); break;
    case 'q': settings.depth = atoi(optarg); break;
    case 's': settings.seconds = atof(optarg); break;
    case 'm': settings.file_chunks = strtoull(optarg, NULL, 10); break;
    case 'd': settings.directory = optarg; break;
    case 'f': settings.first = strtoull(optarg, NULL, 10); break;
    case 'n': settings.count = strtoull(optarg, NULL, 10); break;
    case 'b': settings.file_bytes = strtoull(optarg, NULL, 10); break;
    case 'v': settings.version = strtoull(optarg, NULL, 10); break;
    default: usage();
    }
  }
  if (count - optind != 4 || settings.clients < 1 || settings.clients > MAX_CONNECTIONS ||
      settings.depth < 1 || settings.depth > MAX_DEPTH || settings.file_chunks < 1) {
    usage();
  }
}

int main(int count, char **words) {
  read_options(count, words);
  words += optind;
  /* libnfs allocates for every call; keep that memory, or page faults are what gets measured. */
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 1 << 30);
  for (size_t i = 0; i < sizeof pool / sizeof *pool; i++) {
    pool[i] = mix(i + 1);
  }
  random_state = mix((uint64_t)(now_seconds() * 1e9));
  for (size_t i = 0; i < sizeof workloads / sizeof *workloads; i++) {
    if (strcmp(words[3], workloads[i].name) == 0) {
      settings.root = mount_export(atoi(words[0]), atoi(words[1]), words[2], settings.clients);
      if (settings.directory != NULL) {
        settings.root = make_directory(&settings.root, settings.directory);
      }
      workloads[i].run();
      return 0;
    }
  }
  usage();
}
