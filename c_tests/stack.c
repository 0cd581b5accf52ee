/* No call takes more than 32 KiB of stack. The calls run on a painted stack, and the paint that is
 * gone shows how deep they went. */
#include "support.h"

#include <pthread.h>

enum { LIMIT = 32 * 1024, ROOM = 1024 * 1024, LEN = 12000 };
static const uint64_t PAINT = 0xC3C3C3C3C3C3C3C3;

static size_t deepest;

typedef struct {
  const pkm_query *queries;
  size_t count;
  unsigned way;
  pkm_seq text;
} job;

/* Stops a search whose matches are so dense that it would take long. */
static int some(void *user, const pkm_match *match) {
  (void)match;
  return ++*(uint64_t *)user % 600 == 0;
}

static void searches(const job *j) {
  static pkm_match matches[8];
  static pkm_record_match in_records[8];
  const pkm_query *q = j->queries;
  const pkm_searcher *searcher = searcher_for(q, j->count, j->way);
  if (!searcher) return;
  pkm_stream *stream = stream_for(searcher);
  pkm_seq head = part(j->text, 0, 150), tail = part(j->text, 150, j->text.len - 150);
  pkm_cursor cursor = {0, 0};
  uint64_t count = 0;
  size_t found;
  CHECK(pkm_search_all(searcher, &j->text, some, &count) >= 0 && count > 0);
  CHECK(pkm_search_stream(stream, &head, some, &count) >= 0);
  CHECK(pkm_search_stream(stream, &tail, some, &count) >= 0);
  CHECK(pkm_search_collect(searcher, &j->text, &cursor, matches, COUNT(matches), &found) >= 0);
  OK(pkm_search_count(searcher, &head, &count));
  OK(pkm_search_best(searcher, &head, matches, &found));
  OK(pkm_search_best_and_rival(searcher, &head, NULL, matches, &found));
  pkm_record records[] = {{0, 150}, {150, j->text.len}};
  cursor.position = cursor.pattern = 0;
  CHECK(pkm_search_records(searcher, &j->text, records, 2, &cursor, in_records, 8, &found) >= 0);
  if (j->way > 0 || j->count > 1) return;
  if (q->model == PKM_MODEL_EQUAL) {
    CHECK(pkm_search_mismatches(&j->text, &q->pattern, q->k, some, &count) >= 0);
    CHECK(pkm_search_wildcards(&j->text, &q->pattern, q->k, 0, some, &count) >= 0);
  } else if (q->model == PKM_MODEL_DELTA) {
    CHECK(pkm_search_delta(&j->text, &q->pattern, q->k, q->delta, some, &count) >= 0);
    CHECK(pkm_search_delta_gamma(&j->text, &q->pattern, q->k, q->delta, 99, some, &count) >= 0);
  } else {
    CHECK(pkm_search_less_than(&j->text, &q->pattern, q->k, some, &count) >= 0);
  }
}

/* The depth counts from this function's frame, so the test's own small frames count against pkm. */
static void measure(void (*volatile run)(const job *), const job *j) {
  uintptr_t top = (uintptr_t)__builtin_frame_address(0) / 8 * 8;
  volatile uint64_t *bottom = (uint64_t *)(top - 4 * LIMIT), *at;
  size_t keep = mapped;
  for (at = bottom; (uintptr_t)at < top - 512; at++) *at = PAINT;
  run(j);
  for (at = bottom; *at == PAINT;) at++;
  if (top - (uintptr_t)at > deepest) deepest = top - (uintptr_t)at;
  release(keep);
}

static void too_deep(const job *j) {
  volatile uint8_t frame[LIMIT];
  frame[0] = (uint8_t)j->count;
  (void)frame[0];
}

static void sweep(uint32_t bits, size_t m, size_t count) {
  size_t more = LEN / count;
  pkm_seq text = random_seq(m + 200 + more, bits);
  pkm_query *queries = NEW(pkm_query, count);
  /* A stretch of silence makes filters fall back. */
  memset((uint8_t *)text.data + (m + 200) * bits / 8, 0, more / 8 * bits / 8);
  for (uint32_t model = PKM_MODEL_EQUAL; model <= PKM_MODEL_GREATER_THAN; model++) {
    if (model == PKM_MODEL_CLASSES && bits > 8) continue;
    size_t keep = mapped;
    int extras = noise() % 2;
    uint32_t ks[] = {0, 3, (uint32_t)(m < 999 ? m / 3 : 20)}, k = ks[noise() % COUNT(ks)];
    for (size_t q = 0; q < count; q++) queries[q] = modelled(model, part(text, q, m), k, extras);
    text.unknown = noise() % 2 ? fenced((size_t)text.len / 8 + 1) : NULL;
    for (unsigned w = 0; w < (m < 99 && count < 9 ? WAYS : BACKENDS); w++) {
      job j = {queries, count, w, part(text, 0, w < BACKENDS ? text.len : m + 200)};
      measure(searches, &j);
      if (deepest > LIMIT)
        FAIL(__FILE__, __LINE__, "%zu bytes: %u bits, m %zu, k %u, model %u, %zu queries, way %u",
             deepest, (unsigned)bits, m, (unsigned)k, (unsigned)model, count, w);
    }
    text.unknown = NULL;
    release(keep);
  }
}

static void *sweeps(void *unused) {
  static const uint32_t WIDTHS[] = {1, 2, 3, 4, 5, 8, 12, 16, 24, 32};
  static const size_t LENS[] = {2, 8, 23, 64, 300, 1100}, COUNTS[] = {1, 3, 40};
  job nothing = {NULL, 0, 0, view(NULL, 0, 1, 0)};
  measure(too_deep, &nothing);
  CHECK(deepest > LIMIT);
  deepest = 0;

  for (size_t b = 0; b < COUNT(WIDTHS); b++)
    for (size_t l = 0; l < COUNT(LENS); l++)
      for (size_t c = 0; c < COUNT(COUNTS) && COUNTS[c] * LENS[l] < 4000; c++)
        sweep(WIDTHS[b], LENS[l], COUNTS[c]), release(1);
  return unused;
}

int main(void) {
  pthread_attr_t attributes;
  pthread_t thread;
  uint8_t *stack = NEW(uint8_t, ROOM);
  CHECK(!pthread_attr_init(&attributes) && !pthread_attr_setstack(&attributes, stack, ROOM));
  CHECK(!pthread_create(&thread, &attributes, sweeps, NULL) && !pthread_join(thread, NULL));
  printf("deepest stack: %zu of %d bytes\n", deepest, LIMIT);
  return 0;
}
