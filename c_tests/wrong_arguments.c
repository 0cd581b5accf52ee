/* Each wrong argument gets its own status, from every function that takes it, before any match. */
#include "support.h"

/* Right arguments, of which each check spoils one. */
static pkm_seq text, pattern;
static pkm_query query;
static const pkm_searcher *searcher;
static pkm_stream *stream;
static const pkm_record record = {0, 12};
static uint64_t memory[1 << 14];

/* Places for results. */
static size_t size;
static uint64_t count;
static pkm_match match, both[2];
static pkm_record_match in_record;
static pkm_cursor cursor;
static uint32_t values[16];
static uint8_t out[16];

static int never(void *user, const pkm_match *found) {
  (void)user, (void)found;
  FAIL(__FILE__, __LINE__, "a match was reported before an error");
}

#define SKEWED(type, pointer) ((type *)((uintptr_t)(pointer) + 1))

static void one_calls_give(pkm_status status, const pkm_seq *t, const pkm_seq *p, pkm_reporter to) {
  GIVES(status, pkm_search_mismatches(t, p, 9, to, NULL));
  GIVES(status, pkm_search_wildcards(t, p, 9, 0, to, NULL));
  GIVES(status, pkm_search_delta(t, p, 9, 1, to, NULL));
  GIVES(status, pkm_search_delta_gamma(t, p, 9, 1, 999, to, NULL));
  GIVES(status, pkm_search_less_than(t, p, 9, to, NULL));
}

static void searches_give(pkm_status status, const pkm_searcher *s, const pkm_seq *t) {
  GIVES(status, pkm_search_all(s, t, never, NULL));
  GIVES(status, pkm_search_count(s, t, &count));
  size = 1;
  GIVES(status, pkm_search_collect(s, t, &cursor, &match, 1, &size));
  CHECK(size == 0 && cursor.position == 0 && cursor.pattern == 0);
  GIVES(status, pkm_search_best(s, t, &match, &size));
  size = 1;
  GIVES(status, pkm_search_best_and_rival(s, t, NULL, both, &size));
  CHECK(size++ == 0);
  GIVES(status, pkm_search_records(s, t, NULL, 0, &cursor, &in_record, 1, &size));
  CHECK(size == 0 && cursor.position == 0 && cursor.pattern == 0);
}

static void text_gives(pkm_status status, const pkm_seq *wrong) {
  one_calls_give(status, wrong, &pattern, never);
  searches_give(status, searcher, wrong);
  GIVES(status, pkm_search_stream(stream, wrong, never, NULL));
}

/* `blamed` is the query at fault, or `n` if none is. */
static void set_gives(pkm_status status, const pkm_query *queries, size_t n,
                      const pkm_options *options, size_t blamed) {
  const pkm_searcher *made = searcher;
  GIVES(status, pkm_searcher_size(queries, n, options, &size));
  GIVES(status, pkm_searcher_init(memory, sizeof memory, queries, n, options, &made));
  GIVES(status, pkm_searcher_check(queries, n, options, &size));
  CHECK((made != NULL) == (status == PKM_OK) && size == blamed);
}

/* Alone, and as the first of two wrong queries in a set. */
static void query_gives(pkm_status status, pkm_query wrong) {
  pkm_query set[] = {query, query, wrong, wrong};
  set_gives(status, &wrong, 1, NULL, 0);
  set_gives(status, set, 4, NULL, 2);
}

static void view_gives(pkm_status status, pkm_seq wrong) {
  text_gives(status, &wrong);
  one_calls_give(status, &text, &wrong, never);
  query_gives(status, equal(wrong, 0));
  GIVES(status, pkm_unpack(&wrong, values, COUNT(values)));
}

#define VIEW(status, change)                                                                       \
  do {                                                                                             \
    pkm_seq v = pattern;                                                                           \
    CONTEXT("%s", #change), change, view_gives(status, v);                                         \
  } while (0)

#define QUERY(status, change)                                                                      \
  do {                                                                                             \
    pkm_query q = query;                                                                           \
    CONTEXT("%s", #change), change, query_gives(status, q);                                        \
  } while (0)

static void views(void) {
  VIEW(PKM_ERR_NULL, v.data = NULL);
  VIEW(PKM_ERR_WIDTH, v.bits = 0);
  VIEW(PKM_ERR_WIDTH, v.bits = 33);
  VIEW(PKM_ERR_WIDTH, v.bits = 256 + 4);
  VIEW(PKM_ERR_WIDTH, v.bits = UINT32_MAX);
  for (int bit = 2; bit < 32; bit++) VIEW(PKM_ERR_FLAGS, v.flags = 1u << bit);
  VIEW(PKM_ERR_OVERFLOW, v.offset = UINT64_MAX);
  VIEW(PKM_ERR_OVERFLOW, v.offset = UINT64_MAX / 4);
  VIEW(PKM_ERR_OVERFLOW, v.data = (void *)UINTPTR_MAX);

  CONTEXT("no view");
  text_gives(PKM_ERR_NULL, NULL);
  text_gives(PKM_ERR_MISALIGNED, SKEWED(pkm_seq, &text));
  one_calls_give(PKM_ERR_NULL, &text, NULL, never);
  one_calls_give(PKM_ERR_MISALIGNED, &text, SKEWED(pkm_seq, &pattern), never);

  CONTEXT("a length whose size overflows");
  static const uint64_t HUGE_LENS[] = {UINT64_MAX, UINT64_MAX / 4, UINT64_MAX / 4 + 2};
  for (size_t i = 0; i < COUNT(HUGE_LENS); i++) {
    pkm_seq huge = part(text, 0, HUGE_LENS[i]);
    text_gives(PKM_ERR_OVERFLOW, &huge);
  }

  /* Also where there is nothing to search. */
  for (uint64_t len = 0; len <= 4; len += 4) {
    pkm_seq other[] = {view(text.data, len, 2, 0), view(text.data, len, 4, PKM_SIGNED)};
    pkm_status status[] = {PKM_ERR_WIDTH_MISMATCH, PKM_ERR_SIGN_MISMATCH};
    for (int i = 0; i < 2; i++) {
      pkm_query set[] = {query, equal(other[i], 0)};
      CONTEXT("formats that differ, %u symbols", (unsigned)len);
      text_gives(status[i], &other[i]);
      if (len) set_gives(status[i], set, 2, NULL, 1);
    }
  }

  CONTEXT("pattern length");
  pkm_seq lengths[] = {part(pattern, 0, 0), random_seq(PKM_MAX_PATTERN_LEN + 1, 4)};
  for (int i = 0; i < 2; i++) {
    one_calls_give(PKM_ERR_PATTERN_LENGTH, &text, &lengths[i], never);
    query_gives(PKM_ERR_PATTERN_LENGTH, equal(lengths[i], 0));
  }
}

static void queries(void) {
  static const uint8_t CLASSES[6] = {0};
  QUERY(PKM_ERR_STRUCT_SIZE, q.size = 0);
  QUERY(PKM_ERR_STRUCT_SIZE, q.size -= 8);
  QUERY(PKM_ERR_STRUCT_SIZE, q.size += 1);
  QUERY(PKM_ERR_STRUCT_SIZE, q.size = 0xCCCCCCC8);
  QUERY(PKM_ERR_MODEL, q.model = PKM_MODEL_GREATER_THAN + 1);
  QUERY(PKM_ERR_MODEL, q.model = 256);
  QUERY(PKM_ERR_ON_UNKNOWN, q.on_unknown = PKM_UNKNOWN_REJECT + 1);
  QUERY(PKM_ERR_ON_UNKNOWN, q.on_unknown = 256);
  for (int bit = 3; bit < 32; bit++) QUERY(PKM_ERR_FLAGS, q.flags = 1u << bit);
  QUERY(PKM_ERR_PATTERN_LENGTH, q.pattern.len += (uint64_t)1 << 32);
  QUERY(PKM_ERR_WILDCARD, (q.flags = PKM_USE_WILDCARD, q.wildcard = 16));
  GIVES(PKM_ERR_WILDCARD, pkm_search_wildcards(&text, &pattern, 9, 16, never, NULL));
  QUERY(PKM_ERR_MISALIGNED, (q.model = PKM_MODEL_DELTA, q.deltas = SKEWED(uint32_t, values)));
  QUERY(PKM_ERR_NULL, q.model = PKM_MODEL_CLASSES);
  QUERY(PKM_ERR_CLASS_WIDTH, (q.model = PKM_MODEL_CLASSES, q.classes = CLASSES, q.pattern.bits = 9));
  QUERY(PKM_ERR_WIDTH, (q.model = PKM_MODEL_CLASSES, q.classes = CLASSES, q.pattern.bits = 0));

  for (uint32_t model = PKM_MODEL_EQUAL; model <= PKM_MODEL_GREATER_THAN; model++) {
    pkm_query right = modelled(model, pattern, 1, 0);
    set_gives(PKM_OK, &right, 1, NULL, 1);
    if (model != PKM_MODEL_CLASSES) QUERY(PKM_ERR_UNUSED_FIELD, (q = right, q.classes = CLASSES));
    if (model == PKM_MODEL_DELTA) continue;
    QUERY(PKM_ERR_UNUSED_FIELD, (q = right, q.delta = 1));
    QUERY(PKM_ERR_UNUSED_FIELD, (q = right, q.deltas = values));
    QUERY(PKM_ERR_UNUSED_FIELD, (q = right, q.gamma = 1));
    QUERY(PKM_ERR_UNUSED_FIELD, (q = right, q.flags = PKM_USE_GAMMA));
    QUERY(PKM_ERR_UNUSED_FIELD, (q = right, q.flags = PKM_GAMMA_SKIPS_MISMATCHES));
  }

  CONTEXT("the array");
  set_gives(PKM_ERR_NULL, NULL, 1, NULL, 0);
  set_gives(PKM_ERR_MISALIGNED, SKEWED(pkm_query, &query), 1, NULL, 0);
  set_gives(PKM_ERR_QUERY_COUNT, &query, 0, NULL, 0);
  set_gives(PKM_ERR_QUERY_COUNT, &query, PKM_MAX_QUERIES + 1, NULL, PKM_MAX_QUERIES + 1);
  set_gives(PKM_ERR_QUERY_COUNT, &query, SIZE_MAX, NULL, SIZE_MAX);

  CONTEXT("queries from a later header");
  struct {
    pkm_query known;
    uint64_t later;
  } longer[2] = {{query, 0}, {query, 0}};
  longer[0].known.size = longer[1].known.size = sizeof longer[0];
  set_gives(PKM_OK, &longer[0].known, 2, NULL, 2);
  longer[1].later = 1;
  set_gives(PKM_ERR_STRUCT_SIZE, &longer[0].known, 2, NULL, 1);
}

static void options(void) {
  static const struct {
    pkm_status status;
    pkm_options options;
  } WRONG[] = {
      {PKM_ERR_STRUCT_SIZE, {0, 0, 0, 0}},
      {PKM_ERR_STRUCT_SIZE, {offsetof(pkm_options, algorithm), 0, 0, 0}},
      {PKM_ERR_STRUCT_SIZE, {sizeof(pkm_options) - 2, 0, 0, 0}},
      {PKM_ERR_BACKEND, {sizeof(pkm_options), PKM_BACKEND_NEON + 1, 0, 0}},
      {PKM_ERR_BACKEND, {sizeof(pkm_options), 256, 0, 0}},
      {PKM_ERR_ALGORITHM, {sizeof(pkm_options), 0, PKM_ALGORITHM_LARGE_K + 1, 0}},
      {PKM_ERR_ALGORITHM, {sizeof(pkm_options), 0, 256, 0}},
#ifdef __aarch64__
      {PKM_ERR_UNSUPPORTED, {sizeof(pkm_options), PKM_BACKEND_AVX2, 0, 0}},
#else
      {PKM_ERR_UNSUPPORTED, {sizeof(pkm_options), PKM_BACKEND_NEON, 0, 0}},
#endif
  };
  for (size_t i = 0; i < COUNT(WRONG); i++) {
    CONTEXT("options %zu", i);
    set_gives(WRONG[i].status, &query, 1, &WRONG[i].options, 1);
  }
  set_gives(PKM_ERR_MISALIGNED, &query, 1, SKEWED(pkm_options, &WRONG[0].options), 1);

  CONTEXT("options from a header that has no budget");
  const uint32_t shorter[3] = {sizeof shorter, PKM_BACKEND_PORTABLE, PKM_ALGORITHM_AUTO};
  set_gives(PKM_OK, &query, 1, (const pkm_options *)shorter, 1);
}

static void memory_and_handles(void) {
  const pkm_searcher *made;
  const char *name;
  pkm_stream *started;
  size_t needed;

  CONTEXT("memory");
  OK(pkm_searcher_size(&query, 1, NULL, &needed));
  GIVES(PKM_ERR_NULL, pkm_searcher_init(NULL, needed, &query, 1, NULL, &made));
  for (size_t less = 0; less < needed; less += less + 9 < needed ? 8 : 1)
    GIVES(PKM_ERR_TOO_SMALL, pkm_searcher_init(memory, less, &query, 1, NULL, &made));
  for (int skew = 1; skew < 8; skew++) {
    char *skewed = (char *)memory + skew;
    GIVES(PKM_ERR_MISALIGNED, pkm_searcher_init(skewed, needed, &query, 1, NULL, &made));
    GIVES(PKM_ERR_MISALIGNED, pkm_stream_init(skewed, 4096, searcher, &started));
  }
  OK(pkm_stream_size(searcher, &needed));
  GIVES(PKM_ERR_NULL, pkm_stream_init(NULL, needed, searcher, &started));
  for (size_t less = 0; less < needed; less++) {
    started = stream;
    GIVES(PKM_ERR_TOO_SMALL, pkm_stream_init(memory, less, searcher, &started));
    CHECK(started == NULL);
  }

  const void *zeros = NEW(uint64_t, 1);
  const void *no_searchers[] = {NULL, SKEWED(char, searcher), zeros, stream};
  const void *no_streams[] = {NULL, SKEWED(char, stream), zeros, searcher};
  pkm_status status[] = {PKM_ERR_NULL, PKM_ERR_MISALIGNED, PKM_ERR_HANDLE, PKM_ERR_HANDLE};
  for (size_t i = 0; i < COUNT(status); i++) {
    const pkm_searcher *wrong = (const pkm_searcher *)no_searchers[i];
    CONTEXT("handle %zu", i);
    searches_give(status[i], wrong, &text);
    GIVES(status[i], pkm_searcher_backend(wrong, values));
    GIVES(status[i], pkm_searcher_algorithm(wrong, 0, &name));
    GIVES(status[i], pkm_stream_size(wrong, &size));
    GIVES(status[i], pkm_stream_init(memory, sizeof memory, wrong, &started));
    GIVES(status[i], pkm_stream_reset((pkm_stream *)no_streams[i]));
    GIVES(status[i], pkm_search_stream((pkm_stream *)no_streams[i], &text, never, NULL));
  }
  GIVES(PKM_ERR_INDEX, pkm_searcher_algorithm(searcher, 1, &name));
  GIVES(PKM_ERR_INDEX, pkm_searcher_algorithm(searcher, SIZE_MAX, &name));
}

static pkm_status search_records(const pkm_record *records, size_t n, pkm_cursor *from,
                                 pkm_record_match *place, size_t *found) {
  return pkm_search_records(searcher, &text, records, n, from, place, 1, found);
}

static void records_and_groups(void) {
  /* The first record of each pair holds a match, which must not be reported. */
  static const pkm_record WRONG[][2] = {
      {{0, 6}, {5, 12}},         {{2, 6}, {0, 2}},                  {{0, 6}, {8, 7}},
      {{0, 6}, {6, 13}},         {{0, 6}, {13, 13}},                {{0, 6}, {6, UINT64_MAX}},
      {{0, UINT64_MAX}, {0, 0}}, {{0, 6}, {6, (1ull << 32) + 12}}};
  for (size_t i = 0; i < COUNT(WRONG); i++) {
    CONTEXT("records %u", (unsigned)i);
    size = 1;
    GIVES(PKM_ERR_RECORDS, search_records(WRONG[i], 2, &cursor, &in_record, &size));
    CHECK(size == 0 && cursor.position == 0 && cursor.pattern == 0);
  }
  CONTEXT("records and groups");
  GIVES(PKM_ERR_OVERFLOW, search_records(&record, SIZE_MAX, &cursor, &in_record, &size));
  GIVES(PKM_ERR_MISALIGNED,
        pkm_search_best_and_rival(searcher, &text, SKEWED(uint32_t, values), both, &size));

  /* These are no errors: no records, and no room for a match. */
  pkm_cursor from = {0, 0};
  GIVES(PKM_STOPPED, pkm_search_records(searcher, &text, &record, 1, &from, NULL, 0, &size));
  OK(search_records(NULL, 0, &from, &in_record, &size));
  CHECK(size == 0);
}

static void results(void) {
  CONTEXT("places for results");
  one_calls_give(PKM_ERR_NULL, &text, &pattern, NULL);
  GIVES(PKM_ERR_NULL, pkm_search_all(searcher, &text, NULL, NULL));
  GIVES(PKM_ERR_NULL, pkm_search_stream(stream, &text, NULL, NULL));
  for (int i = 0; i < 2; i++) {
    pkm_status status = i ? PKM_ERR_MISALIGNED : PKM_ERR_NULL;
    void *bad = i ? SKEWED(void, memory) : NULL;
    GIVES(status, pkm_searcher_size(&query, 1, NULL, (size_t *)bad));
    GIVES(status, pkm_searcher_check(&query, 1, NULL, (size_t *)bad));
    GIVES(status, pkm_searcher_init(memory, 4096, &query, 1, NULL, (const pkm_searcher **)bad));
    GIVES(status, pkm_searcher_backend(searcher, (uint32_t *)bad));
    GIVES(status, pkm_searcher_algorithm(searcher, 0, (const char **)bad));
    GIVES(status, pkm_search_count(searcher, &text, (uint64_t *)bad));
    GIVES(status, pkm_search_collect(searcher, &text, (pkm_cursor *)bad, &match, 1, &size));
    GIVES(status, pkm_search_collect(searcher, &text, &cursor, (pkm_match *)bad, 1, &size));
    GIVES(status, pkm_search_collect(searcher, &text, &cursor, &match, 1, (size_t *)bad));
    GIVES(status, pkm_search_best(searcher, &text, (pkm_match *)bad, &size));
    GIVES(status, pkm_search_best(searcher, &text, &match, (size_t *)bad));
    GIVES(status, pkm_search_best_and_rival(searcher, &text, NULL, (pkm_match *)bad, &size));
    GIVES(status, pkm_search_best_and_rival(searcher, &text, NULL, both, (size_t *)bad));
    GIVES(status, search_records((pkm_record *)bad, 1, &cursor, &in_record, &size));
    GIVES(status, search_records(&record, 1, (pkm_cursor *)bad, &in_record, &size));
    GIVES(status, search_records(&record, 1, &cursor, (pkm_record_match *)bad, &size));
    GIVES(status, search_records(&record, 1, &cursor, &in_record, (size_t *)bad));
    GIVES(status, pkm_stream_size(searcher, (size_t *)bad));
    GIVES(status, pkm_stream_init(memory, 4096, searcher, (pkm_stream **)bad));
    GIVES(status, pkm_unpack(&text, (uint32_t *)bad, 16));
  }
  GIVES(PKM_ERR_OVERFLOW, pkm_search_collect(searcher, &text, &cursor, &match, SIZE_MAX, &size));
}

static void helpers(void) {
  static const uint32_t VALUES[] = {7, 8, (uint32_t)-8, 16};
  CONTEXT("packing");
  GIVES(PKM_ERR_NULL, pkm_pack(NULL, 2, 4, 0, out, 1, NULL));
  GIVES(PKM_ERR_NULL, pkm_pack(VALUES, 2, 4, 0, NULL, 1, NULL));
  GIVES(PKM_ERR_MISALIGNED, pkm_pack(SKEWED(uint32_t, VALUES), 2, 4, 0, out, 1, NULL));
  GIVES(PKM_ERR_WIDTH, pkm_pack(VALUES, 2, 0, 0, out, 16, NULL));
  GIVES(PKM_ERR_WIDTH, pkm_pack(VALUES, 2, 33, 0, out, 16, NULL));
  GIVES(PKM_ERR_FLAGS, pkm_pack(VALUES, 2, 4, PKM_DNA_UCSC, out, 1, NULL));
  GIVES(PKM_ERR_OVERFLOW, pkm_pack(VALUES, SIZE_MAX, 4, 0, out, 1, NULL));
  GIVES(PKM_ERR_TOO_SMALL, pkm_pack(VALUES, 2, 5, 0, out, 1, &size));
  CHECK(size == 2);
  GIVES(PKM_ERR_SYMBOL, pkm_pack(VALUES, 4, 4, 0, out, 2, &size));
  CHECK(size == 2);
  GIVES(PKM_ERR_SYMBOL, pkm_pack(VALUES, 4, 4, PKM_SIGNED, out, 2, &size));
  CHECK(size == 1 && out[0] == 0);
  GIVES(PKM_ERR_NULL, pkm_unpack(NULL, values, 16));
  GIVES(PKM_ERR_TOO_SMALL, pkm_unpack(&text, values, (size_t)text.len - 1));

  CONTEXT("DNA");
  GIVES(PKM_ERR_NULL, pkm_dna_pack(NULL, 5, 0, out, 2, NULL, 0, NULL));
  GIVES(PKM_ERR_NULL, pkm_dna_pack("ACGTA", 5, 0, NULL, 2, NULL, 0, NULL));
  GIVES(PKM_ERR_TOO_SMALL, pkm_dna_pack("ACGTA", 5, 0, out, 1, NULL, 0, NULL));
  GIVES(PKM_ERR_TOO_SMALL, pkm_dna_pack("ACGTACGTA", 9, 0, out, 3, out + 8, 1, NULL));
  GIVES(PKM_ERR_FLAGS, pkm_dna_pack("A", 1, PKM_SIGNED, out, 1, NULL, 0, NULL));
  GIVES(PKM_ERR_FLAGS, pkm_dna_pack("A", 1, PKM_DNA_REVERSE_COMPLEMENT, out, 1, NULL, 0, NULL));
  GIVES(PKM_ERR_AMBIGUOUS, pkm_dna_pack("ACGNA", 5, 0, out, 2, NULL, 0, &size));
  CHECK(size == 3);
  GIVES(PKM_ERR_NULL, pkm_dna_classes(NULL, 2, 0, out, 2, NULL));
  GIVES(PKM_ERR_NULL, pkm_dna_classes("AC", 2, 0, NULL, 2, NULL));
  GIVES(PKM_ERR_TOO_SMALL, pkm_dna_classes("AC", 2, 0, out, 1, NULL));
  GIVES(PKM_ERR_FLAGS, pkm_dna_classes("AC", 2, PKM_SIGNED, out, 2, NULL));

  /* Every byte, at places that differ in a vector. */
  for (int byte = 0; byte < 256; byte++) {
    int known = byte && strchr("ACGTURYSWKMBDHVNacgturyswkmbdhvn", byte);
    char letters[200];
    size_t len = sizeof letters, at = (size_t)byte % len;
    pkm_status status = known ? PKM_OK : PKM_ERR_LETTER;
    memset(letters, 'G', len);
    letters[at] = (char)byte;
    CONTEXT("letter %d", byte);
    GIVES(status, pkm_dna_pack(letters, len, 0, memory, len, memory + len, len, &size));
    CHECK(size == (known ? len : at));
    GIVES(status, pkm_dna_classes(letters, len, PKM_DNA_REVERSE_COMPLEMENT, (uint8_t *)memory, len,
                                  &size));
    CHECK(size == (known ? len : at));
  }
}

static void messages(void) {
  const char *unknown = pkm_status_message(INT32_MIN);
  CHECK(unknown && !strcmp(unknown, pkm_status_message(INT32_MAX)));
  for (pkm_status status = PKM_ERR_RECORDS; status <= PKM_STOPPED; status++) {
    const char *message = pkm_status_message(status);
    CONTEXT("status %d", (int)status);
    CHECK(message && *message && strcmp(message, unknown));
    for (pkm_status other = PKM_ERR_RECORDS; other < status; other++)
      CHECK(strcmp(message, pkm_status_message(other)));
  }
}

int main(void) {
  text = random_seq(12, 4);
  pattern = part(text, 2, 3);
  query = equal(pattern, 0);
  searcher = searcher_for(&query, 1, 0);
  stream = stream_for(searcher);

  /* The stream stands in the middle of a match, and no error may move it. */
  pkm_seq head = part(text, 0, 4), tail = part(text, 4, 8);
  list found = none(), expected = one(2, 0);
  OK(pkm_search_stream(stream, &head, never, NULL));
  views();
  queries();
  options();
  memory_and_handles();
  records_and_groups();
  results();
  helpers();
  messages();
  OK(pkm_search_stream(stream, &tail, gather, &found));
  SAME(&found, &expected, 0);
  return 0;
}
