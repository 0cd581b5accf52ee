/* Threads share a searcher, which is never written to, and each has a stream of its own. */
#include "expect.h"

#include <pthread.h>

enum { THREADS = 4, ROUNDS = 10, LEN = 20000, M = 24 };

typedef struct {
  const pkm_searcher *searcher;
  pkm_query first;
  pkm_stream *stream;
  pkm_seq text;
  list expected;
  unsigned way;
} job;

static void *work(void *argument) {
  job *j = (job *)argument;
  for (int round = 0; round < ROUNDS; round++) {
    list found = none();
    uint64_t count = 0;
    OK(pkm_search_all(j->searcher, &j->text, gather, &found));
    SAME(&found, &j->expected, j->way);
    OK(pkm_stream_reset(j->stream));
    stream_in_steps(j->stream, j->text, 1000 + round, &found);
    SAME(&found, &j->expected, j->way);
    OK(pkm_search_mismatches(&j->text, &j->first.pattern, j->first.k, tally, &count));
    CHECK(count == 1);
  }
  return NULL;
}

/* Query q is the text at 100 + 150 q, and thread t sees the text from t on. */
static void share(uint32_t bits, size_t count, unsigned w) {
  pkm_seq text = random_seq(LEN, bits);
  pkm_query *queries = NEW(pkm_query, count);
  for (size_t q = 0; q < count; q++) queries[q] = equal(part(text, 100 + 150 * q, M), 2);
  const pkm_searcher *searcher = searcher_for(queries, count, w);
  if (!searcher) return;
  CHECK(mprotect(mappings[mapped - 1].base, mappings[mapped - 1].size, PROT_READ) == 0);

  pthread_t threads[THREADS];
  job *jobs = NEW(job, THREADS);
  for (size_t t = 0; t < THREADS; t++) {
    job j = {searcher, queries[0], stream_for(searcher), part(text, t, LEN - t), none(), w};
    for (uint32_t q = 0; q < count; q++) add(&j.expected, 100 + 150 * q - t, 0)->pattern = q;
    jobs[t] = j;
  }
  for (size_t t = 0; t < THREADS; t++) CHECK(!pthread_create(&threads[t], NULL, work, &jobs[t]));
  for (size_t t = 0; t < THREADS; t++) CHECK(!pthread_join(threads[t], NULL));
}

int main(void) {
  for (unsigned w = 0; w < WAYS; w++) {
    share(2, 1, w);
    if (w < BACKENDS) share(16, 3, w), share(2, 40, w);
    release(0);
  }
  return 0;
}
