/* EXPECT: these are the matches, on every back end, by every algorithm, through every function. */
#ifndef PKM_TEST_EXPECT_H
#define PKM_TEST_EXPECT_H

#include "support.h"

#define EXPECT(query, text, expected) expect_one(query, text, expected, __FILE__, __LINE__)
#define EXPECT_SET(queries, text, expected)                                                        \
  expect(queries, COUNT(queries), text, expected, __FILE__, __LINE__)

/* Reads "(position,mismatches) ...", where a pair may go on with ",distance" and ",pattern". */
static inline list matches(const char *pairs) {
  list result = none();
  for (; (pairs = strchr(pairs, '(')); pairs++) {
    unsigned position, mismatches, distance = 0, pattern = 0;
    CHECK(sscanf(pairs, "(%u,%u,%u,%u", &position, &mismatches, &distance, &pattern) >= 2);
    pkm_match *match = add(&result, position, mismatches);
    match->distance = distance;
    match->pattern = pattern;
  }
  return result;
}

/* Searches with the one-call function that can express `q`; 0 if there is none. */
static inline int one_call(const pkm_query *q, const pkm_seq *text, list *found) {
  const pkm_seq *pattern = &q->pattern;
  if (q->strict || q->deltas || q->on_unknown) return 0;
  if (q->model == PKM_MODEL_EQUAL && q->flags == 0)
    OK(pkm_search_mismatches(text, pattern, q->k, gather, found));
  else if (q->model == PKM_MODEL_EQUAL)
    OK(pkm_search_wildcards(text, pattern, q->k, q->wildcard, gather, found));
  else if (q->model == PKM_MODEL_DELTA && q->flags == 0)
    OK(pkm_search_delta(text, pattern, q->k, q->delta, gather, found));
  else if (q->model == PKM_MODEL_DELTA && q->flags == PKM_USE_GAMMA)
    OK(pkm_search_delta_gamma(text, pattern, q->k, q->delta, q->gamma, gather, found));
  else if (q->model == PKM_MODEL_LESS_THAN && q->flags == 0)
    OK(pkm_search_less_than(text, pattern, q->k, gather, found));
  else
    return 0;
  return 1;
}

static inline void collect_in_steps(const pkm_searcher *searcher, const pkm_seq *text, size_t step,
                                    list *found) {
  pkm_cursor cursor = {0, 0};
  pkm_status status;
  do {
    size_t count;
    CHECK(found->len + step <= COUNT(found->at));
    status = pkm_search_collect(searcher, text, &cursor, found->at + found->len, step, &count);
    found->len += count;
  } while (status == PKM_STOPPED);
  OK(status);
}

static inline void stream_in_steps(pkm_stream *stream, pkm_seq text, uint64_t step, list *found) {
  for (uint64_t start = 0; start < text.len; start += step) {
    pkm_seq chunk = part(text, start, text.len - start < step ? text.len - start : step);
    OK(pkm_search_stream(stream, &chunk, gather, found));
  }
}

/* The patterns of a set must be equally long, or a stream would report in another order. */
static inline void expect(const pkm_query *queries, size_t count, pkm_seq text, list expected,
                          const char *file, int line) {
  size_t keep = mapped;
  list found = none();
  if (count == 1 && one_call(queries, &text, &found))
    check_same(&found, &expected, "one call", 0, file, line);
  for (unsigned w = 0; w < WAYS; w++) {
    const pkm_searcher *searcher = searcher_for(queries, count, w);
    if (!searcher) continue;
    OK(pkm_search_all(searcher, &text, gather, &found));
    check_same(&found, &expected, "pkm_search_all", w, file, line);
    /* Only pkm_search_all differs much from one algorithm to the next. */
    if (w >= BACKENDS) continue;

    uint64_t total;
    OK(pkm_search_count(searcher, &text, &total));
    if (total != expected.len) FAIL(file, line, "counted %llu", (unsigned long long)total);
    collect_in_steps(searcher, &text, 1 + expected.len / 16, &found);
    check_same(&found, &expected, "pkm_search_collect", w, file, line);
    stream_in_steps(stream_for(searcher), text, 1 + text.len / 40, &found);
    check_same(&found, &expected, "pkm_search_stream", w, file, line);
  }
  release(keep);
}

static inline void expect_one(pkm_query query, pkm_seq text, list expected, const char *file,
                              int line) {
  expect(&query, 1, text, expected, file, line);
}

#endif
