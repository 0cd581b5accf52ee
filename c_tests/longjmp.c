/* A reporter may leave by longjmp. The searcher is unharmed, and a reset mends the stream. */
#include "support.h"

#include <setjmp.h>

enum { LEN = 4000, M = 24, SET = 40 };

static jmp_buf outside;

static int leave(void *user, const pkm_match *match) {
  (void)user, (void)match;
  longjmp(outside, 1);
}

static void leave_a_search(const pkm_searcher *searcher, pkm_stream *stream, const pkm_seq *text) {
  if (setjmp(outside)) return;
  OK(stream ? pkm_search_stream(stream, text, leave, NULL)
            : pkm_search_all(searcher, text, leave, NULL));
  FAIL(__FILE__, __LINE__, "%s", "nothing was reported");
}

static void leave_and_go_on(uint32_t bits, size_t count, unsigned w) {
  pkm_seq text = random_seq(LEN, bits), start = part(text, 0, M / 2);
  pkm_query queries[SET];
  list expected = none(), found = none();
  for (size_t q = 0; q < count; q++) queries[q] = equal(part(text, 100 + 90 * q, M), 1);
  const pkm_searcher *searcher = searcher_for(queries, count, w);
  if (!searcher) return;
  pkm_stream *stream = stream_for(searcher);
  OK(pkm_search_all(searcher, &text, gather, &expected));

  leave_a_search(searcher, NULL, &text);
  OK(pkm_search_all(searcher, &text, gather, &found));
  SAME(&found, &expected, w);

  OK(pkm_search_stream(stream, &start, gather, &found));
  leave_a_search(searcher, stream, &text);
  OK(pkm_stream_reset(stream));
  OK(pkm_search_stream(stream, &text, gather, &found));
  SAME(&found, &expected, w);
}

int main(void) {
  for (unsigned w = 0; w < WAYS; w++) {
    leave_and_go_on(2, 1, w);
    if (w < BACKENDS) leave_and_go_on(2, SET, w), leave_and_go_on(16, 3, w);
    release(0);
  }
  return 0;
}
