/* Holds the AVX-512 back end to the portable one, which other tests hold to the oracle. */
#include "cases.h"

enum {
  /* A search is stopped after this many matches, to leave time for others. */
  MOST_MATCHES = 1000,
  FEWEST_CASES = 3,
  MOST_METHODS = 32,
};

/* Bochs runs about 40 million instructions a second. */
static const family FAMILIES[] = {
    {"short reads", 100, .len = {1, 600}, .m = {1, 40}, .queries = {1, 1}},
    {"a few blocks", 250, .len = {500, 10000}, .m = {2, 130}, .queries = {1, 1}},
    {"long texts", 300, .len = {10000, 100000}, .m = {8, 130}, .queries = {1, 1}},
    {"DNA", 150, .len = {100, 100000}, .m = {8, 130}, .queries = {1, 1}, .dna = true},
    {"long patterns", 250, .len = {2000, 12000}, .m = {130, 2000}, .queries = {1, 1}},
    {"mixed sets", 200, .len = {200, 3000}, .m = {4, 64}, .queries = {2, 12}},
    {"guides", 200, .len = {500, 3000}, .m = {20, 28}, .queries = {8, 120}, .dna = true},
    {"forced algorithms", 100, .len = {1, 3000}, .m = {1, 32}, .queries = {1, 1}, .paper = true},
};

/* The matches of a search, in their order. */
typedef struct {
  uint64_t count, hash;
} digest;

static const family *current_family;
static uint64_t current_seed;
static search_case current;

static struct {
  const char *name;
  uint64_t cases;
} methods[MOST_METHODS];

void fail(const char *why) {
  print("FAILED: %s\n", why);
  if (current.count) {
    const pkm_seq *text = &current.text;
    const pkm_query *query = current.queries;
#define SHOW(value) print("  " #value " = %u\n", (uint64_t)(value))
    print("in \"%s\", seed %u:\n", current_family->name, current_seed);
    SHOW(text->bits), SHOW(text->flags), SHOW(text->len), SHOW(text->offset), SHOW(!!text->unknown);
    SHOW(current.count), SHOW(current.algorithm), SHOW(query->model), SHOW(query->pattern.len);
    SHOW(query->k), SHOW(query->flags), SHOW(query->on_unknown), SHOW(!!query->strict);
  }
  power_off();
}

static void check(pkm_status status) {
  if (status < 0) fail(pkm_status_message(status));
}

static int absorb(void *user, const pkm_match *match) {
  digest *found = user;
  const uint64_t fields[] = {match->position, match->distance, match->mismatches, match->pattern};
  for (int i = 0; i < 4; i++)
    found->hash = (found->hash ^ found->hash >> 32 ^ fields[i]) * 0x100000001b3;
  return ++found->count == MOST_MATCHES;
}

static void compare(digest found, digest expected, const char *what) {
  if (found.count == expected.count && found.hash == expected.hash) return;
  print("%s found %u matches; the portable back end found %u\n", what, found.count, expected.count);
  if (!gfni_works())
    print("This emulator gets GF2P8AFFINEQB wrong. If the archive has one, that may be why.\n");
  fail("the matches differ");
}

/* NULL if a forced algorithm cannot serve the case. The searcher lasts until the next is made. */
static const pkm_searcher *compile(uint32_t backend, uint32_t algorithm) {
  pkm_options options = {.size = sizeof options, .backend = backend, .algorithm = algorithm};
  const pkm_searcher *searcher;
  size_t size;
  pkm_status status = pkm_searcher_size(current.queries, current.count, &options, &size);
  if (status == PKM_ERR_UNSUPPORTED && algorithm != PKM_ALGORITHM_AUTO) return NULL;
  check(status);
  void *memory = guarded(SEARCHER_REGION, (size + 7) / 8 * 8, true);
  check(pkm_searcher_init(memory, size, current.queries, current.count, &options, &searcher));
  return searcher;
}

static digest search(const pkm_searcher *searcher) {
  digest found = {0};
  check(pkm_search_all(searcher, &current.text, absorb, &found));
  return found;
}

static digest search_in_chunks(const pkm_searcher *searcher) {
  digest found = {0};
  pkm_stream *stream;
  size_t size;
  check(pkm_stream_size(searcher, &size));
  check(pkm_stream_init(guarded(STREAM_REGION, (size + 7) / 8 * 8, true), size, searcher, &stream));
  pkm_seq chunk = current.text;
  for (uint64_t left = chunk.len; left; left -= chunk.len, chunk.offset += chunk.len) {
    chunk.len = below(left + 1);
    check(pkm_search_stream(stream, &chunk, absorb, &found));
  }
  return found;
}

static void note_method(const pkm_searcher *searcher) {
  const char *name;
  check(pkm_searcher_algorithm(searcher, 0, &name));
  int at = 0;
  while (methods[at].name && methods[at].name != name)
    if (++at == MOST_METHODS) fail("too many methods");
  methods[at].name = name;
  methods[at].cases++;
}

/* Returns whether the case ran and had a match. */
static bool run_case(void) {
  const pkm_searcher *searcher = compile(PKM_BACKEND_AVX512, current.algorithm);
  if (!searcher) return false;
  note_method(searcher);
  digest found = search(searcher);
  /* A stream orders the matches of a set by chunk first. */
  bool streamed = current.count == 1 && below(4) == 0;
  digest found_in_chunks = streamed ? search_in_chunks(searcher) : found;

  digest expected = search(compile(PKM_BACKEND_PORTABLE, PKM_ALGORITHM_AUTO));
  compare(found, expected, "pkm_search_all");
  compare(found_in_chunks, expected, "pkm_search_stream");

  const pkm_query *query = current.queries;
  if (current.count == 1 && query->model == PKM_MODEL_EQUAL && !query->flags && !query->strict &&
      query->on_unknown == PKM_UNKNOWN_MISMATCH) {
    digest once = {0};
    check(pkm_search_mismatches(&current.text, &query->pattern, query->k, absorb, &once));
    compare(once, expected, "pkm_search_mismatches");
  }
  return expected.count > 0;
}

static void check_that_avx512_is_chosen(void) {
  pkm_query query = {.size = sizeof query, .pattern = {.data = "a", .len = 1, .bits = 8}};
  uint32_t backend;
  current = (search_case){.queries = &query, .count = 1};
  check(pkm_searcher_backend(compile(PKM_BACKEND_AUTO, PKM_ALGORITHM_AUTO), &backend));
  current.count = 0;
  if (backend != PKM_BACKEND_AVX512) fail("the library did not choose AVX-512");
}

void test(void) {
  uint64_t total = 0;
  print("\npkm on an emulated processor, seed %u\n", (uint64_t)SEED);
  current_family = FAMILIES;
  check_that_avx512_is_chosen();
  for (uint64_t index = 0; index < sizeof FAMILIES / sizeof *FAMILIES; index++) {
    current_family = FAMILIES + index;
    uint64_t deadline = instructions() + current_family->budget * 1000000, cases = 0;
    for (uint64_t drawn = 0; instructions() < deadline || cases < FEWEST_CASES; drawn++) {
      if (drawn > 100 * (cases + 1)) fail("hardly a case runs and has a match");
      seed(current_seed = SEED * 100000000ull + index * 1000000 + drawn);
      current.count = 0;
      current = draw_case(current_family);
      cases += run_case();
    }
    print("%s: %u cases with matches agree\n", current_family->name, cases);
    total += cases;
  }
  current.count = 0;
  for (int at = 0; at < MOST_METHODS && methods[at].name; at++)
    print("  method %s: %u cases\n", methods[at].name, methods[at].cases);
  if (!avx512_was_used()) fail("no AVX-512 register was written");
  print("avx512: %u passed, 0 failed\n", total);
}
