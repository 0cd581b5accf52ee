/** The bytes that `len` symbols of `bits` bits take. */
#define PKM_PACKED_SIZE(len, bits) (((len) * (bits) + 7) / 8)

/**
 * A constant upper bound on pkm_searcher_size, for `count` queries of one `model` with at most
 * `len` symbols of `bits` bits each. It is a multiple of 8. On hosts it is generous, and
 * where size_t has 32 bits it holds for up to 100,000 queries of up to 1,000 symbols:
 *
 *     static uint64_t memory[PKM_SEARCHER_SIZE(1, 32, 1, PKM_MODEL_EQUAL) / 8];
 */
#define PKM_SEARCHER_SIZE(count, len, bits, model)                                                 \
  (32 + PKM_TABLES_SIZE_(count, len, bits) +                                                       \
   (size_t)(count) * (40 + PKM_WORDS_SIZE_(len, bits) + PKM_WORDS_SIZE_(len, 1) +                  \
                      PKM_WORDS_SIZE_(len, 8) +                                                    \
                      ((model) == PKM_MODEL_DELTA     ? PKM_WORDS_SIZE_(len, 32)                   \
                       : (model) == PKM_MODEL_CLASSES ? PKM_WORDS_SIZE_(len, PKM_CLASS_BITS_(bits)) \
                                                      : 0)))

/**
 * A constant upper bound on pkm_stream_size, for a searcher whose longest pattern has at most
 * `len` symbols of `bits` bits. It is a multiple of 8.
 */
#define PKM_STREAM_SIZE(len, bits) (32 + PKM_WORDS_SIZE_(2 * (len) + 16, (bits) + 1))

/* Names that end in an underscore are parts of the macros above, and not for other use. */
#define PKM_WORDS_SIZE_(len, bits) (((size_t)(len) * (size_t)(bits) + 63) / 64 * 8)
#define PKM_CLASS_BITS_(bits) (1u << ((bits) < 3 ? 3 : (bits) > 8 ? 8 : (bits)))
#if SIZE_MAX <= 0xffffffffu && !defined(__unix__) && !defined(__APPLE__) && !defined(_WIN32) &&     \
    !defined(__wasm__)
#define PKM_TABLES_SIZE_(count, len, bits) ((size_t)(count) * 72)
#else
#define PKM_TABLES_SIZE_(count, len, bits)                                                         \
  ((size_t)(count) * (PKM_FIELDS_SIZE_(len) + PKM_PLANES_SIZE_(len) + PKM_INDEX_SIZE_(count, len)))
#endif
#define PKM_FIELDS_SIZE_(len)                                                                      \
  (48 + (PKM_MIN_(len, 128) + 15) / 16 * 264 + PKM_WORDS_SIZE_(PKM_MIN_(len, 256), 96))
#define PKM_PLANES_SIZE_(len)                                                                      \
  (256 + PKM_WORDS_SIZE_(PKM_MIN_(len, 512), 16) + (PKM_MIN_(len, 128) + 6) / 7 * 32)
#define PKM_INDEX_SIZE_(count, len) ((count) > 1 ? 18560 : 32 + 72 * PKM_MIN_(len, 1024))
#define PKM_MIN_(a, b) ((size_t)(a) < (size_t)(b) ? (size_t)(a) : (size_t)(b))
