/** The bytes that `len` symbols of `bits` bits take, as a uint64_t, whatever the type of `len`.
 * The plus sign lets it stand in an #if as well. */
#define PKM_PACKED_SIZE(len, bits) (((uint64_t)+(len) * (bits) + 7) / 8)

/**
 * A constant upper bound on pkm_searcher_size, for `count` queries of one `model` with at most
 * `len` symbols of `bits` bits each. On hosts it is generous. It is a size_t and a multiple of 8:
 * where the bound is more than a size_t holds, the largest such, which no allocator can give.
 *
 *     static uint64_t memory[PKM_SEARCHER_SIZE(1, 32, 1, PKM_MODEL_EQUAL) / 8];
 */
#define PKM_SEARCHER_SIZE(count, len, bits, model)                                                 \
  PKM_SATURATE_(32 + (uint64_t)(count) * (PKM_TABLES_SIZE_(count, len) +                           \
                                          PKM_QUERY_SIZE_(len, bits, model)))

/**
 * A constant upper bound on pkm_stream_size, for a searcher whose longest pattern has at most
 * `len` symbols of `bits` bits. It is a size_t and a multiple of 8.
 */
#define PKM_STREAM_SIZE(len, bits)                                                                 \
  PKM_SATURATE_(32 + PKM_WORDS_SIZE_(2 * (uint64_t)(len) + 16, (bits) + 1))

/* Names that end in an underscore are parts of the macros above, and not for other use. */
#define PKM_MIN_(a, b) ((uint64_t)(a) < (uint64_t)(b) ? (uint64_t)(a) : (uint64_t)(b))
#define PKM_SATURATE_(bytes) ((size_t)PKM_MIN_(bytes, (size_t)-8))
#define PKM_WORDS_SIZE_(len, bits) (((uint64_t)(len) * (uint64_t)(bits) + 63) / 64 * 8)
#define PKM_CLASS_BITS_(bits) (1u << ((bits) < 3 ? 3 : (bits) > 8 ? 8 : (bits)))
#define PKM_QUERY_SIZE_(len, bits, model)                                                          \
  (40 + PKM_WORDS_SIZE_(len, bits) + PKM_WORDS_SIZE_(len, 1) + PKM_WORDS_SIZE_(len, 8) +           \
   ((model) == PKM_MODEL_DELTA     ? PKM_WORDS_SIZE_(len, 32)                                      \
    : (model) == PKM_MODEL_CLASSES ? PKM_WORDS_SIZE_(len, PKM_CLASS_BITS_(bits))                   \
                                   : 0))
/* Wherever this holds, on bare metal or on an RTOS, the library has its compact engine. */
#if defined(SIZE_MAX) && SIZE_MAX <= 0xffffffffu && !defined(__unix__) && !defined(__APPLE__) &&   \
    !defined(_WIN32) && !defined(__wasm__)
#define PKM_TABLES_SIZE_(count, len) 72
#else
#define PKM_TABLES_SIZE_(count, len)                                                               \
  (PKM_FIELDS_SIZE_(len) + PKM_PLANES_SIZE_(len) + PKM_INDEX_SIZE_(count, len))
#endif
#define PKM_FIELDS_SIZE_(len)                                                                      \
  (48 + (PKM_MIN_(len, 128) + 15) / 16 * 264 + PKM_WORDS_SIZE_(PKM_MIN_(len, 256), 96))
#define PKM_PLANES_SIZE_(len)                                                                      \
  (256 + PKM_WORDS_SIZE_(PKM_MIN_(len, 512), 16) + (PKM_MIN_(len, 128) + 6) / 7 * 32)
#define PKM_INDEX_SIZE_(count, len) ((count) > 1 ? 18560 : 32 + 72 * PKM_MIN_(len, 1024))
