/* The header is C89, and its size macros are constants that do not wrap. This file is only
 * compiled, for each size of pointer. */
#include "pkm.h"

#define HOLDS(name, condition) typedef char name[(condition) ? 1 : -1]

HOLDS(a_human_genome, PKM_PACKED_SIZE(3100000000u, 2) == 775000000);
HOLDS(int_arguments, PKM_PACKED_SIZE(2000000000, 12) == 3000000000u);
HOLDS(past_32_bits, PKM_PACKED_SIZE(0xffffffffu, 32u) / 4 == 0xffffffffu);
HOLDS(rounds_up, PKM_PACKED_SIZE(0, 7) == 0 && PKM_PACKED_SIZE(3, 3) == 2);
#if PKM_PACKED_SIZE(40, 2) != 10
#error "PKM_PACKED_SIZE must work in the preprocessor"
#endif

/* The classes alone take 32 bytes a symbol: 2^32 bytes in all, and 2^41 in all. */
#define CLASSES(count) PKM_SEARCHER_SIZE(count, 65536, 8, PKM_MODEL_CLASSES)
#define AT_LEAST(size, eights) ((size) % 8 == 0 && ((size) / 8 >= (eights) || (size) == (size_t)-8))
HOLDS(just_past_32_bits, AT_LEAST(CLASSES(2048), (uint64_t)1 << 29));
HOLDS(the_most_queries, AT_LEAST(CLASSES(PKM_MAX_QUERIES), (uint64_t)1 << 38));
HOLDS(a_size, sizeof CLASSES(1) == sizeof(size_t) && sizeof PKM_STREAM_SIZE(1, 1) == sizeof(size_t));
