/* What the C tests share. Like them, it is both C99 and C++17. Include it first. */
#ifndef PKM_TEST_SUPPORT_H
#define PKM_TEST_SUPPORT_H

#define _DEFAULT_SOURCE

#include <pkm.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Failing */

/* What the test is about to try; it is printed with a failure. */
static char context[200];
#define CONTEXT(...) snprintf(context, sizeof context, __VA_ARGS__)

#define FAIL(file, line, ...)                                                                      \
  (fprintf(stderr, "%s:%d: [%s] ", file, line, context), fprintf(stderr, __VA_ARGS__),             \
   fputc('\n', stderr), exit(1))

#define CHECK(condition) ((condition) ? (void)0 : FAIL(__FILE__, __LINE__, "%s", #condition))
#define GIVES(expected, call) check_status(call, expected, #call, __FILE__, __LINE__)
#define OK(call) GIVES(PKM_OK, call)

static inline void check_status(pkm_status found, pkm_status expected, const char *call,
                                const char *file, int line) {
  if (found != expected)
    FAIL(file, line, "%s gave \"%s\", not \"%s\"", call, pkm_status_message(found),
         pkm_status_message(expected));
}

/* Memory */

static struct {
  void *base;
  size_t size;
} mappings[4096];
static size_t mapped;

/* Zeros that end at a guard page, and last until release. */
static inline void *fenced(size_t size) {
  size_t page = (size_t)sysconf(_SC_PAGESIZE), room = (size + page - 1) / page * page;
  int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
  char *base = (char *)mmap(NULL, room + page, PROT_READ | PROT_WRITE, flags, -1, 0);
  CHECK(base != MAP_FAILED && mapped < COUNT(mappings));
  CHECK(mprotect(base + room, page, PROT_NONE) == 0);
  mappings[mapped].base = base;
  mappings[mapped++].size = room + page;
  return base + room - size;
}

#define NEW(type, count) ((type *)fenced((count) * sizeof(type)))

/* Frees all but the first `keep` fenced buffers. */
static inline void release(size_t keep) {
  for (; mapped > keep; mapped--) munmap(mappings[mapped - 1].base, mappings[mapped - 1].size);
}

/* Symbols */

static inline uint32_t all_ones(uint32_t bits) { return UINT32_MAX >> (32 - bits); }

/* The same numbers on every run. */
static inline uint32_t noise(void) {
  static uint64_t state = 1;
  state = state * 6364136223846793005u + 1442695040888963407u;
  return (uint32_t)((state ^ state >> 29) >> 24);
}

static inline uint32_t *repeated(uint32_t value, size_t len) {
  uint32_t *values = NEW(uint32_t, len);
  for (size_t i = 0; i < len; i++) values[i] = value;
  return values;
}

static inline uint32_t *random_values(uint32_t bits, size_t len) {
  uint32_t *values = NEW(uint32_t, len);
  for (size_t i = 0; i < len; i++) values[i] = noise() & all_ones(bits);
  return values;
}

static inline pkm_seq view(const void *data, uint64_t len, uint32_t bits, uint32_t flags) {
  pkm_seq seq = {data, len, 0, bits, flags, NULL};
  return seq;
}

static inline pkm_seq part(pkm_seq seq, uint64_t start, uint64_t len) {
  seq.offset += start;
  seq.len = len;
  return seq;
}

static inline pkm_seq packed(const uint32_t *values, size_t len, uint32_t bits, uint32_t flags) {
  size_t size = PKM_PACKED_SIZE(len, bits);
  void *data = fenced(size);
  OK(pkm_pack(values, len, bits, flags, data, size, NULL));
  return view(data, len, bits, flags);
}

static inline pkm_seq random_seq(size_t len, uint32_t bits) {
  size_t size = PKM_PACKED_SIZE(len, bits);
  uint8_t *data = NEW(uint8_t, size);
  for (size_t i = 0; i < size; i++) data[i] = (uint8_t)noise();
  return view(data, len, bits, 0);
}

/* Has a mask only if it needs one. */
static inline pkm_seq dna(const char *letters, uint32_t flags) {
  size_t len = strlen(letters), size = PKM_PACKED_SIZE(len, 2), mask_size = PKM_PACKED_SIZE(len, 1);
  void *data = fenced(size), *mask = strspn(letters, "ACGTUacgtu") < len ? fenced(mask_size) : NULL;
  pkm_seq seq = {data, len, 0, 2, flags & PKM_MSB_FIRST, mask};
  OK(pkm_dna_pack(letters, len, flags, data, size, mask, mask_size, NULL));
  return seq;
}

/* Queries and searchers */

static inline pkm_query equal(pkm_seq pattern, uint32_t k) {
  pkm_query query;
  memset(&query, 0, sizeof query);
  query.size = sizeof query;
  query.pattern = pattern;
  query.k = k;
  return query;
}

static inline pkm_query iupac(const char *letters, uint32_t flags, uint32_t k) {
  size_t len = strlen(letters);
  uint8_t *classes = NEW(uint8_t, len);
  pkm_query query = equal(view(NULL, len, 2, 0), k);
  OK(pkm_dna_classes(letters, len, flags, classes, len, NULL));
  query.model = PKM_MODEL_CLASSES;
  query.classes = classes;
  return query;
}

/* A query of any model that `pattern` itself matches. With `extras` it has all that is optional. */
static inline pkm_query modelled(uint32_t model, pkm_seq pattern, uint32_t k, int extras) {
  size_t m = (size_t)pattern.len;
  pkm_query query = equal(pattern, k);
  query.model = model;
  if (model == PKM_MODEL_CLASSES) {
    size_t size = ((1u << pattern.bits) + 7) / 8;
    uint32_t *values = NEW(uint32_t, m);
    uint8_t *classes = NEW(uint8_t, m * size);
    OK(pkm_unpack(&pattern, values, m));
    for (size_t j = 0; j < m; j++) classes[j * size + values[j] / 8] = 1 << values[j] % 8;
    classes[0] |= extras ? 3 : 0;
    query.classes = classes;
  }
  if (model == PKM_MODEL_DELTA) query.delta = all_ones(pattern.bits) / 8;
  if (extras) {
    uint8_t *strict = NEW(uint8_t, m), *wild = NEW(uint8_t, (size_t)pattern.offset / 8 + m / 8 + 2);
    strict[m - 1] = 1;
    wild[(pattern.offset + m / 2) / 8] = 1 << (pattern.offset + m / 2) % 8;
    query.strict = strict;
    query.pattern.unknown = wild;
    query.flags = PKM_USE_WILDCARD;
  }
  if (extras && model == PKM_MODEL_DELTA) {
    query.flags |= PKM_USE_GAMMA;
    query.gamma = (uint64_t)query.delta * m;
    query.deltas = repeated(query.delta, m);
  }
  return query;
}

/* Every pair of a back end and an algorithm has a number below WAYS; those below BACKENDS leave
 * the algorithm to the planner. */
enum { BACKENDS = PKM_BACKEND_NEON, WAYS = BACKENDS * (PKM_ALGORITHM_LARGE_K + 1) };

static inline pkm_options way(unsigned number) {
  pkm_options options = {sizeof options, PKM_BACKEND_PORTABLE + number % BACKENDS,
                         number / BACKENDS, 0};
  return options;
}

static inline int has_backend(unsigned backend) {
  pkm_query any = equal(view("a", 1, 8, 0), 0);
  pkm_options options = way(backend);
  size_t size;
  return pkm_searcher_size(&any, 1, &options, &size) != PKM_ERR_UNSUPPORTED;
}

/* In dirty memory of exactly the size asked for. NULL if the processor lacks the back end, or a
 * forced algorithm refuses the queries: the planner must serve them all. */
static inline const pkm_searcher *searcher_for(const pkm_query *queries, size_t count,
                                               unsigned way_number) {
  pkm_options options = way(way_number);
  const pkm_searcher *searcher;
  size_t size;
  pkm_status status = pkm_searcher_size(queries, count, &options, &size);
  int may_refuse = way_number >= BACKENDS || (way_number > 0 && !has_backend(way_number));
  if (status == PKM_ERR_UNSUPPORTED && may_refuse) return NULL;
  OK(status);
  OK(pkm_searcher_init(memset(fenced(size), 0xA5, size), size, queries, count, &options, &searcher));
  return searcher;
}

static inline pkm_stream *stream_for(const pkm_searcher *searcher) {
  pkm_stream *stream;
  size_t size;
  OK(pkm_stream_size(searcher, &size));
  OK(pkm_stream_init(memset(fenced(size), 0xA5, size), size, searcher, &stream));
  return stream;
}

/* Matches */

typedef struct {
  size_t len;
  pkm_match at[320];
} list;

static inline int gather(void *user, const pkm_match *match) {
  list *found = (list *)user;
  CHECK(found->len < COUNT(found->at));
  found->at[found->len++] = *match;
  return 0;
}

static inline int tally(void *user, const pkm_match *match) {
  (void)match;
  ++*(uint64_t *)user;
  return 0;
}

static inline pkm_match *add(list *matches, uint64_t position, uint32_t mismatches) {
  pkm_match match = {position, 0, mismatches, 0};
  gather(matches, &match);
  return &matches->at[matches->len - 1];
}

static inline list none(void) {
  list matches;
  memset(&matches, 0, sizeof matches);
  return matches;
}

static inline list one(uint64_t position, uint32_t mismatches) {
  list matches = none();
  add(&matches, position, mismatches);
  return matches;
}

static inline void print(const char *title, const list *matches) {
  fprintf(stderr, "%s (position, mismatches, distance, pattern):", title);
  for (const pkm_match *m = matches->at; m < matches->at + matches->len; m++)
    fprintf(stderr, " (%llu,%u,%llu,%u)", (unsigned long long)m->position, (unsigned)m->mismatches,
            (unsigned long long)m->distance, (unsigned)m->pattern);
  fputc('\n', stderr);
}

#define SAME(found, expected, way) check_same(found, expected, "search", way, __FILE__, __LINE__)

/* Also empties `found`. */
static inline void check_same(list *found, const list *expected, const char *call, unsigned number,
                              const char *file, int line) {
  if (found->len != expected->len || memcmp(found->at, expected->at, found->len * sizeof(pkm_match))) {
    print("found", found);
    print("expected", expected);
    FAIL(file, line, "%s differs on back end %u, algorithm %u", call, (unsigned)way(number).backend,
         (unsigned)way(number).algorithm);
  }
  found->len = 0;
}

#endif
