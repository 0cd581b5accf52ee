/* Pins the binary interface, on which compiled programs and other languages' bindings depend.
 * Add a line for each new name in pkm.h; never change one. */

#include "pkm.h"

#include <stdio.h>
#include <string.h>

static int failures;

static void pin(const char *what, long long actual, long long pinned) {
  if (actual == pinned) return;
  fprintf(stderr, "%s is %lld, but is pinned at %lld\n", what, actual, pinned);
  failures++;
}

#define PIN(expression, value) pin(#expression, (long long)(expression), value)

/* A different type is a compile error, as the tests are built with -Werror. */
#define FIELD(record, field, type, offset)                                                         \
  do {                                                                                             \
    record instance;                                                                               \
    type *typed = &instance.field;                                                                 \
    pin("the offset of " #record "." #field, (char *)typed - (char *)&instance, offset);           \
  } while (0)

/* This also makes the linker find each function. */
#define FUNCTION(name, result, parameters)                                                         \
  do {                                                                                             \
    result(*volatile typed) parameters = name;                                                     \
    pin("the presence of " #name, typed != NULL, 1);                                               \
  } while (0)

struct alignment {
  char first;
  uint64_t second;
};

/* With 64-bit pointers; with 32-bit ones; and on i386, which aligns a uint64_t to 4 only. */
#define BY_TARGET(wide, narrow, i386_)                                                             \
  (sizeof(void *) == 8 ? (wide) : offsetof(struct alignment, second) == 8 ? (narrow) : (i386_))

static void layouts(void) {
  PIN(sizeof(pkm_status), 4);
  PIN((pkm_status)-1, -1);

  PIN(sizeof(pkm_seq), BY_TARGET(40, 40, 32));
  FIELD(pkm_seq, data, const void *, 0);
  FIELD(pkm_seq, len, uint64_t, BY_TARGET(8, 8, 4));
  FIELD(pkm_seq, offset, uint64_t, BY_TARGET(16, 16, 12));
  FIELD(pkm_seq, bits, uint32_t, BY_TARGET(24, 24, 20));
  FIELD(pkm_seq, flags, uint32_t, BY_TARGET(28, 28, 24));
  FIELD(pkm_seq, unknown, const void *, BY_TARGET(32, 32, 28));

  PIN(sizeof(pkm_match), 24);
  FIELD(pkm_match, position, uint64_t, 0);
  FIELD(pkm_match, distance, uint64_t, 8);
  FIELD(pkm_match, mismatches, uint32_t, 16);
  FIELD(pkm_match, pattern, uint32_t, 20);

  PIN(sizeof(pkm_query), BY_TARGET(104, 96, 80));
  FIELD(pkm_query, size, uint32_t, 0);
  FIELD(pkm_query, model, uint32_t, 4);
  FIELD(pkm_query, pattern, pkm_seq, 8);
  FIELD(pkm_query, k, uint32_t, BY_TARGET(48, 48, 40));
  FIELD(pkm_query, flags, uint32_t, BY_TARGET(52, 52, 44));
  FIELD(pkm_query, wildcard, uint32_t, BY_TARGET(56, 56, 48));
  FIELD(pkm_query, on_unknown, uint32_t, BY_TARGET(60, 60, 52));
  FIELD(pkm_query, delta, uint32_t, BY_TARGET(64, 64, 56));
  FIELD(pkm_query, gamma, uint64_t, BY_TARGET(72, 72, 60));
  FIELD(pkm_query, deltas, const uint32_t *, BY_TARGET(80, 80, 68));
  FIELD(pkm_query, classes, const uint8_t *, BY_TARGET(88, 84, 72));
  FIELD(pkm_query, strict, const uint8_t *, BY_TARGET(96, 88, 76));

  PIN(sizeof(pkm_options), 16);
  FIELD(pkm_options, size, uint32_t, 0);
  FIELD(pkm_options, backend, uint32_t, 4);
  FIELD(pkm_options, algorithm, uint32_t, 8);
  FIELD(pkm_options, memory_kib, uint32_t, 12);

  PIN(sizeof(pkm_cursor), BY_TARGET(16, 16, 12));
  FIELD(pkm_cursor, position, uint64_t, 0);
  FIELD(pkm_cursor, pattern, uint32_t, 8);

  PIN(sizeof(pkm_record), 16);
  FIELD(pkm_record, start, uint64_t, 0);
  FIELD(pkm_record, end, uint64_t, 8);

  PIN(sizeof(pkm_record_match), 32);
  FIELD(pkm_record_match, record, uint64_t, 0);
  FIELD(pkm_record_match, match, pkm_match, 8);
}

static void constants(void) {
  PIN(PKM_MAX_PATTERN_LEN, 65536);
  PIN(PKM_MAX_QUERIES, 1048576);
  PIN(PKM_MSB_FIRST, 1);
  PIN(PKM_SIGNED, 2);
  PIN(PKM_MODEL_EQUAL, 0);
  PIN(PKM_MODEL_CLASSES, 1);
  PIN(PKM_MODEL_DELTA, 2);
  PIN(PKM_MODEL_LESS_THAN, 3);
  PIN(PKM_MODEL_GREATER_THAN, 4);
  PIN(PKM_USE_WILDCARD, 1);
  PIN(PKM_USE_GAMMA, 2);
  PIN(PKM_GAMMA_SKIPS_MISMATCHES, 4);
  PIN(PKM_UNKNOWN_MISMATCH, 0);
  PIN(PKM_UNKNOWN_MATCH, 1);
  PIN(PKM_UNKNOWN_REJECT, 2);
  PIN(PKM_BACKEND_AUTO, 0);
  PIN(PKM_BACKEND_PORTABLE, 1);
  PIN(PKM_BACKEND_AVX2, 2);
  PIN(PKM_BACKEND_AVX512, 3);
  PIN(PKM_BACKEND_NEON, 4);
  PIN(PKM_BACKEND_SIMD128, 128);
  PIN(PKM_ALGORITHM_AUTO, 0);
  PIN(PKM_ALGORITHM_POPCOUNT, 1);
  PIN(PKM_ALGORITHM_WORD_RAM, 2);
  PIN(PKM_ALGORITHM_AC0, 3);
  PIN(PKM_ALGORITHM_SMALL_K, 4);
  PIN(PKM_ALGORITHM_LARGE_K, 5);
  PIN(PKM_DNA_UCSC, 256);
  PIN(PKM_DNA_REVERSE_COMPLEMENT, 512);
  PIN(PKM_OK, 0);
  PIN(PKM_STOPPED, 1);
  PIN(PKM_ERR_NULL, -1);
  PIN(PKM_ERR_WIDTH, -2);
  PIN(PKM_ERR_FLAGS, -3);
  PIN(PKM_ERR_STRUCT_SIZE, -4);
  PIN(PKM_ERR_MODEL, -5);
  PIN(PKM_ERR_ON_UNKNOWN, -6);
  PIN(PKM_ERR_BACKEND, -7);
  PIN(PKM_ERR_ALGORITHM, -8);
  PIN(PKM_ERR_MISALIGNED, -9);
  PIN(PKM_ERR_INDEX, -10);
  PIN(PKM_ERR_PATTERN_LENGTH, -11);
  PIN(PKM_ERR_OVERFLOW, -12);
  PIN(PKM_ERR_WIDTH_MISMATCH, -13);
  PIN(PKM_ERR_SIGN_MISMATCH, -14);
  PIN(PKM_ERR_TOO_SMALL, -15);
  PIN(PKM_ERR_UNSUPPORTED, -16);
  PIN(PKM_ERR_QUERY_COUNT, -17);
  PIN(PKM_ERR_UNUSED_FIELD, -18);
  PIN(PKM_ERR_WILDCARD, -19);
  PIN(PKM_ERR_CLASS_WIDTH, -20);
  PIN(PKM_ERR_HANDLE, -21);
  PIN(PKM_ERR_SYMBOL, -22);
  PIN(PKM_ERR_LETTER, -23);
  PIN(PKM_ERR_AMBIGUOUS, -24);
  PIN(PKM_ERR_RECORDS, -25);
}

static void functions(void) {
  pkm_reporter reporter = (int (*)(void *, const pkm_match *))NULL;
  (void)reporter;

  FUNCTION(pkm_status_message, const char *, (pkm_status));
  FUNCTION(pkm_search_mismatches, pkm_status, (const pkm_seq *, const pkm_seq *, uint32_t,
           pkm_reporter, void *));
  FUNCTION(pkm_search_wildcards, pkm_status, (const pkm_seq *, const pkm_seq *, uint32_t, uint32_t,
           pkm_reporter, void *));
  FUNCTION(pkm_search_delta, pkm_status, (const pkm_seq *, const pkm_seq *, uint32_t, uint32_t,
           pkm_reporter, void *));
  FUNCTION(pkm_search_delta_gamma, pkm_status, (const pkm_seq *, const pkm_seq *, uint32_t,
           uint32_t, uint64_t, pkm_reporter, void *));
  FUNCTION(pkm_search_less_than, pkm_status, (const pkm_seq *, const pkm_seq *, uint32_t,
           pkm_reporter, void *));
  FUNCTION(pkm_searcher_size, pkm_status, (const pkm_query *, size_t, const pkm_options *,
           size_t *));
  FUNCTION(pkm_searcher_init, pkm_status, (void *, size_t, const pkm_query *, size_t,
           const pkm_options *, const pkm_searcher **));
  FUNCTION(pkm_searcher_check, pkm_status, (const pkm_query *, size_t, const pkm_options *,
           size_t *));
  FUNCTION(pkm_searcher_backend, pkm_status, (const pkm_searcher *, uint32_t *));
  FUNCTION(pkm_searcher_algorithm, pkm_status, (const pkm_searcher *, size_t, const char **));
  FUNCTION(pkm_search_all, pkm_status, (const pkm_searcher *, const pkm_seq *, pkm_reporter,
           void *));
  FUNCTION(pkm_search_count, pkm_status, (const pkm_searcher *, const pkm_seq *, uint64_t *));
  FUNCTION(pkm_search_collect, pkm_status, (const pkm_searcher *, const pkm_seq *, pkm_cursor *,
           pkm_match *, size_t, size_t *));
  FUNCTION(pkm_search_best, pkm_status, (const pkm_searcher *, const pkm_seq *, pkm_match *,
           size_t *));
  FUNCTION(pkm_search_best_and_rival, pkm_status, (const pkm_searcher *, const pkm_seq *,
           const uint32_t *, pkm_match *, size_t *));
  FUNCTION(pkm_search_records, pkm_status, (const pkm_searcher *, const pkm_seq *,
           const pkm_record *, size_t, pkm_cursor *, pkm_record_match *, size_t, size_t *));
  FUNCTION(pkm_stream_size, pkm_status, (const pkm_searcher *, size_t *));
  FUNCTION(pkm_stream_init, pkm_status, (void *, size_t, const pkm_searcher *, pkm_stream **));
  FUNCTION(pkm_stream_reset, pkm_status, (pkm_stream *));
  FUNCTION(pkm_search_stream, pkm_status, (pkm_stream *, const pkm_seq *, pkm_reporter, void *));
  FUNCTION(pkm_pack, pkm_status, (const uint32_t *, size_t, uint32_t, uint32_t, void *, size_t,
           size_t *));
  FUNCTION(pkm_unpack, pkm_status, (const pkm_seq *, uint32_t *, size_t));
  FUNCTION(pkm_dna_pack, pkm_status, (const char *, size_t, uint32_t, void *, size_t, void *,
           size_t, size_t *));
  FUNCTION(pkm_dna_classes, pkm_status, (const char *, size_t, uint32_t, uint8_t *, size_t,
           size_t *));
  FUNCTION(pkm_version, const char *, (void));
}

static void version(void) {
  char parts[40];
  snprintf(parts, sizeof parts, "%d.%d.%d", PKM_VERSION_MAJOR, PKM_VERSION_MINOR,
           PKM_VERSION_PATCH);
  PIN(strncmp(PKM_VERSION, parts, strlen(parts)), 0);
  PIN(strcmp(PKM_VERSION, pkm_version()), 0);
}

int main(void) {
  layouts();
  constants();
  functions();
  version();
  return failures != 0;
}
