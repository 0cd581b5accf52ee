/* Holds every export of the library against brute force, on seeded random cases. It is
 * freestanding, needs only board_print and board_exit, and with the defaults fits 16 KiB of RAM. */
#include "board.h"
#include "pkm.h"

#ifndef CASES
#define CASES 1000
#endif
#ifndef BACKEND
#define BACKEND PKM_BACKEND_AUTO
#endif
#ifndef MAX_TEXT
#define MAX_TEXT 300
#endif
#ifndef MAX_PATTERN /* at least 36 */
#define MAX_PATTERN 70
#endif
#ifndef SEARCHER_BYTES
#define SEARCHER_BYTES 3072
#endif
/* Whether the library has the features of these names. */
#ifndef MODELS
#define MODELS 1
#endif
#ifndef PAPER
#define PAPER 1
#endif
/* Every call of the library goes through this, so that stack.h can measure it. */
#ifndef CALL
#define CALL(function, ...) function(__VA_ARGS__)
#endif

#include "cases.h"

static uint64_t searcher_memory[SEARCHER_BYTES / 8];
static uint64_t stream_memory[PKM_STREAM_SIZE(MAX_PATTERN, 32) / 8];
static uint32_t this_case, all_matches, forced_cases;

#define EXPECT(condition) ((condition) ? (void)0 : fail(__LINE__, #condition))

static void fail(uint32_t line, const char *condition) {
  print_field("case ", this_case, "");
  print_field(" failed at line ", line, ": ");
  board_print(condition);
  board_print("\n");
  board_exit(1);
}

/* A hash of matches and their order. It stops the search at match number `limit`, if not 0. */
typedef struct {
  uint32_t count, hash, limit;
} digest;

static int add_match(void *user, const pkm_match *match) {
  digest *sum = user;
  sum->hash = sum->hash * 1000003 + (uint32_t)match->position + (uint32_t)(match->position >> 32);
  sum->hash = sum->hash * 1000003 + (uint32_t)match->distance;
  sum->hash = sum->hash * 1000003 + (uint32_t)(match->distance >> 32);
  sum->hash = sum->hash * 1000003 + (match->mismatches << 2) + match->pattern;
  return ++sum->count == sum->limit;
}

static int keep_best(void *user, const pkm_match *match) {
  pkm_match *best = user;
  if (match->mismatches < best->mismatches ||
      (match->mismatches == best->mismatches && match->distance < best->distance)) {
    *best = *match;
  }
  return 0;
}

/* As keep_best for `ranks[1]`, among the matches of other queries than that of `ranks[0]`. */
static int keep_rival(void *user, const pkm_match *match) {
  pkm_match *ranks = user;
  return match->pattern != ranks[0].pattern && keep_best(&ranks[1], match);
}

static int is_same(const pkm_match *a, const pkm_match *b) {
  return a->position == b->position && a->pattern == b->pattern;
}

static digest new_digest(void) { return (digest){.limit = one_in(8) ? 1 + below(6) : 0}; }
static int is_full(digest sum) { return sum.limit != 0 && sum.count == sum.limit; }

/* Whether a search of the whole text found what it should, and said so. */
static int agrees(pkm_status status, const digest *found) {
  digest wanted = {.limit = found->limit};
  brute_force(0, text.len, add_match, &wanted);
  all_matches += wanted.count;
  return found->count == wanted.count && found->hash == wanted.hash &&
         status == (is_full(wanted) ? PKM_STOPPED : PKM_OK);
}

static void test_whole_text(const pkm_searcher *searcher, const pkm_seq *seq) {
  digest found = new_digest();
  EXPECT(agrees(CALL(pkm_search_all, searcher, seq, add_match, &found), &found));

  digest collected = {0};
  pkm_cursor cursor = {0};
  pkm_match batch[8];
  pkm_status status;
  size_t count, capacity = 1 + below(8);
  do {
    status = CALL(pkm_search_collect, searcher, seq, &cursor, batch, capacity, &count);
    for (size_t i = 0; i < count; i++) add_match(&collected, &batch[i]);
  } while (status == PKM_STOPPED && count == capacity);
  EXPECT(agrees(status, &collected));

  uint64_t total;
  EXPECT(CALL(pkm_search_count, searcher, seq, &total) == PKM_OK && total == collected.count);

  pkm_match best = {.mismatches = UINT32_MAX};
  brute_force(0, text.len, keep_best, &best);
  EXPECT(CALL(pkm_search_best, searcher, seq, batch, &count) == PKM_OK && count == (total > 0));
  EXPECT(count == 0 || is_same(&batch[0], &best));

  pkm_match ranks[2] = {best, {.mismatches = UINT32_MAX}};
  brute_force(0, text.len, keep_rival, ranks);
  EXPECT(CALL(pkm_search_best_and_rival, searcher, seq, NULL, batch, &count) == PKM_OK);
  EXPECT(count == (size_t)(total > 0) + (ranks[1].mismatches != UINT32_MAX));
  for (size_t i = 0; i < count; i++) EXPECT(is_same(&batch[i], &ranks[i]));
}

/* Two records, each of which may be empty, with a gap before and between them. */
static void test_records(const pkm_searcher *searcher, const pkm_seq *seq) {
  pkm_record records[2];
  digest found = {0}, wanted = {0};
  for (uint32_t r = 0, end = 0; r < 2; r++) {
    uint32_t start = end + below((text.len - end) / 8 + 1);
    end = start + below(text.len - start + 1);
    records[r] = (pkm_record){start, end};
    for (uint32_t at = start; at < end; at++) {
      for (uint32_t index = 0; index < query_count; index++) {
        pkm_match match;
        if (at + queries[index].pattern.len <= end && matches(index, at, &match)) {
          add_match(&wanted, &match);
        }
      }
    }
  }

  pkm_cursor cursor = {0};
  pkm_record_match batch[4];
  pkm_status status;
  do {
    size_t count;
    status = CALL(pkm_search_records, searcher, seq, records, 2, &cursor, batch, 4, &count);
    for (size_t i = 0; i < count; i++) {
      EXPECT(batch[i].record < 2);
      batch[i].match.position += records[batch[i].record].start;
      add_match(&found, &batch[i].match);
    }
  } while (status == PKM_STOPPED);
  EXPECT(status == PKM_OK && found.count == wanted.count && found.hash == wanted.hash);
}

/* Twice, with a reset between. Chunks end anywhere, and some have the other bit order. */
static void test_stream(const pkm_searcher *searcher, uint32_t order, uint32_t longest) {
  size_t size;
  pkm_stream *stream;
  EXPECT(CALL(pkm_stream_size, searcher, &size) == PKM_OK);
  EXPECT(size <= PKM_STREAM_SIZE(longest, bits));
  EXPECT(CALL(pkm_stream_init, stream_memory, size - 1, searcher, &stream) == PKM_ERR_TOO_SMALL);
  EXPECT(CALL(pkm_stream_init, stream_memory, size, searcher, &stream) == PKM_OK);
  for (int pass = 0; pass < 2; pass++) {
    digest found = new_digest(), wanted = found;
    uint32_t most = pass == 0 ? MAX_TEXT / 2 : 2 + below(longest + MAX_TEXT / 64);
    for (uint32_t at = 0, len; at < text.len; at += len) {
      len = below(most);
      if (len > text.len - at) len = text.len - at;
      pkm_seq chunk = pack_text(at, len, one_in(8) ? any_order() : order);
      pkm_status status = CALL(pkm_search_stream, stream, &chunk, add_match, &found);
      if (!is_full(wanted)) brute_force(at, at + len, add_match, &wanted);
      EXPECT(status == (is_full(wanted) ? PKM_STOPPED : PKM_OK));
      EXPECT(found.count == wanted.count && found.hash == wanted.hash);
    }
    EXPECT(CALL(pkm_stream_reset, stream) == PKM_OK);
  }
}

/* Returns the back end that ran. */
static uint32_t test_searcher(uint32_t order) {
  pkm_options options = {sizeof options, BACKEND, one_in(3) ? 1 + below(5) : PKM_ALGORITHM_AUTO, 0};
  size_t size, refused;
  pkm_status status = CALL(pkm_searcher_check, queries, query_count, &options, &refused);
  if (options.algorithm != PKM_ALGORITHM_AUTO && status == PKM_ERR_UNSUPPORTED) {
    EXPECT(refused < query_count);
    options.algorithm = PKM_ALGORITHM_AUTO;
  }
  forced_cases += options.algorithm != PKM_ALGORITHM_AUTO;
  EXPECT(CALL(pkm_searcher_size, queries, query_count, &options, &size) == PKM_OK);
  EXPECT(size <= sizeof searcher_memory);
  EXPECT(query_count > 1 ||
         size <= PKM_SEARCHER_SIZE(1, queries[0].pattern.len, bits, queries[0].model));

  const pkm_searcher *searcher;
  const char *name;
  uint32_t backend, longest = 0;
  EXPECT(CALL(pkm_searcher_init, searcher_memory, size, queries, query_count, &options,
              &searcher) == PKM_OK);
  EXPECT(CALL(pkm_searcher_algorithm, searcher, 0, &name) == PKM_OK && name[0] != '\0');
  EXPECT(CALL(pkm_searcher_backend, searcher, &backend) == PKM_OK);
  EXPECT(backend == options.backend || options.backend == PKM_BACKEND_AUTO);
  for (uint32_t i = 0; i < query_count; i++) {
    if (queries[i].pattern.len > longest) longest = (uint32_t)queries[i].pattern.len;
  }
  pkm_seq seq = pack_text(0, text.len, order);
  test_whole_text(searcher, &seq);
  test_records(searcher, &seq);
  test_stream(searcher, order, longest);
  return backend;
}

/* Searches for the first pattern with each of the five functions. */
static void test_one_call(uint32_t order) {
  const pkm_query given = queries[0], plain = {.pattern = given.pattern, .k = given.k};
  const pkm_seq seq = pack_text(0, text.len, order), *pattern = &given.pattern;
  pkm_query *query = &queries[0];
  query_count = 1;
  for (int function = 0; function < 5; function++) {
    digest sum = new_digest();
    pkm_status status;
    *query = plain;
    if (function == 0) {
      status = CALL(pkm_search_mismatches, &seq, pattern, given.k, add_match, &sum);
    } else if (function == 1) {
      query->flags = PKM_USE_WILDCARD, query->wildcard = given.wildcard;
      status = CALL(pkm_search_wildcards, &seq, pattern, given.k, given.wildcard, add_match, &sum);
    } else if (function == 2) {
      query->model = PKM_MODEL_DELTA, query->delta = given.delta;
      status = CALL(pkm_search_delta, &seq, pattern, given.k, given.delta, add_match, &sum);
    } else if (function == 3) {
      query->model = PKM_MODEL_DELTA, query->delta = given.delta;
      query->flags = PKM_USE_GAMMA, query->gamma = given.gamma;
      status = CALL(pkm_search_delta_gamma, &seq, pattern, given.k, given.delta, given.gamma,
                    add_match, &sum);
    } else {
      query->model = PKM_MODEL_LESS_THAN;
      status = CALL(pkm_search_less_than, &seq, pattern, given.k, add_match, &sum);
    }
    EXPECT(MODELS || query->model == PKM_MODEL_EQUAL ? agrees(status, &sum)
                                                     : status == PKM_ERR_UNSUPPORTED);
  }
}

static void test_packing(uint32_t order) {
  enum { LEN = 16 };
  uint32_t values[LEN], len = text.len < LEN ? text.len : LEN;
  uint8_t data[4 * LEN], wanted[4 * LEN] = {0};
  pkm_seq seq = pack_text(0, len, order);
  EXPECT(CALL(pkm_unpack, &seq, values, len) == PKM_OK);
  EXPECT(CALL(pkm_pack, values, len, bits, seq.flags, data, sizeof data, NULL) == PKM_OK);
  for (uint32_t i = 0; i < len; i++) {
    EXPECT(values[i] == (uint32_t)value_of(text.symbols[i]));
    put(wanted, i, bits, text.symbols[i], order);
  }
  for (uint32_t i = 0; i < PKM_PACKED_SIZE(len, bits); i++) EXPECT(data[i] == wanted[i]);
}

static void test_fixed_cases(void) {
  uint8_t data[3], mask[2], classes[4];
  EXPECT(CALL(pkm_dna_pack, "ACGTtgcaGN", 10, 0, data, 3, mask, 2, NULL) == PKM_OK);
  EXPECT(data[0] == 0xE4 && data[1] == 0x1B && data[2] == 0x02 && mask[0] == 0 && mask[1] == 2);
  EXPECT(CALL(pkm_dna_classes, "GAYT", 4, 0, classes, 4, NULL) == PKM_OK);
  EXPECT(classes[0] == 4 && classes[1] == 1 && classes[2] == 10 && classes[3] == 8);
  EXPECT(pkm_version()[0] == PKM_VERSION[0] && pkm_status_message(PKM_ERR_NULL)[0] != '\0');

  /* Lengths and offsets must not be cut down to a 32-bit size_t. */
  digest sum = {0};
  pkm_seq pattern = {.data = data, .len = 1, .bits = 8}, seq = pattern;
  seq.len = (uint64_t)SIZE_MAX / 2 + 2;
  EXPECT(pkm_search_mismatches(&seq, &pattern, 0, add_match, &sum) == PKM_ERR_OVERFLOW);
  seq.len = 1, seq.offset = (uint64_t)1 << 61;
  EXPECT(pkm_search_mismatches(&seq, &pattern, 0, add_match, &sum) == PKM_ERR_OVERFLOW);

  for (uint32_t model = PKM_MODEL_CLASSES; model <= PKM_MODEL_GREATER_THAN; model++) {
    pkm_query query = {sizeof query, model, .pattern = {.data = data, .len = 4, .bits = 2}};
    size_t size;
    if (model == PKM_MODEL_CLASSES) query.classes = classes;
    EXPECT(pkm_searcher_size(&query, 1, NULL, &size) == (MODELS ? PKM_OK : PKM_ERR_UNSUPPORTED));
  }
}

int main(void) {
  static const char *const backends[] = {"auto", "portable", "avx2", "avx512", "neon"};
  uint32_t backend = PKM_BACKEND_AUTO;
  test_fixed_cases();
  for (this_case = 1; this_case <= CASES; this_case++) {
    random_state = this_case * 2654435761u;
    make_text();
    uint32_t order = any_order();
    query_count = one_in(2) ? 1 : 1 + below(MAX_SET);
    for (uint32_t i = 0; i < query_count; i++) {
      make_query(&queries[i], &patterns[i], one_in(4) ? any_order() : order);
    }
    backend = test_searcher(order);
    test_one_call(order);
    test_packing(order);
  }
  EXPECT(all_matches > CASES && (forced_cases > 0) == PAPER);
  print_field("conformance: ", CASES, " cases, ");
  print_field("", all_matches, " matches, back end ");
  board_print(backends[backend]);
  board_print("\n");
  return 0;
}
