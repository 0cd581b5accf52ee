/* A radio receiver that finds the CCSDS frame marker 1ACFFC1D in noisy bits as DMA delivers them.
 * The marker can start at any bit, and a receiver that locks 180 degrees out inverts it. */
#include "board.h"
#include "pkm.h"

enum { MARKER_BITS = 32, MOST_ERRORS = 3, DMA_BYTES = 64, DMA_TRANSFERS = 16 };

static const uint8_t markers[2][4] = {{0x1A, 0xCF, 0xFC, 0x1D}, {0xE5, 0x30, 0x03, 0xE2}};

static uint64_t searcher_memory[PKM_SEARCHER_SIZE(2, MARKER_BITS, 1, PKM_MODEL_EQUAL) / 8];
static uint64_t stream_memory[PKM_STREAM_SIZE(MARKER_BITS, 1) / 8];

/* Stands in for the radio: random bits, with these markers among them. */
static void dma_receive(uint8_t buffer[DMA_BYTES]) {
  static const struct {
    uint32_t position, word;
  } sent[] = {
      {77, 0x1ACFFC1D},
      {1011, 0x1ACFFC1D ^ 0x00400100},  /* across two transfers */
      {3210, ~0x1ACFFC1Du ^ 0x80010001},
      {5005, 0x1ACFFC1D ^ 0x11000110},  /* four errors: lost */
      {8160, ~0x1ACFFC1Du ^ 0x00000800} /* ends with the last bit */
  };
  static uint32_t position, noise = 1;

  for (int i = 0; i < DMA_BYTES * 8; i++, position++) {
    uint32_t bit = next_random(&noise) >> 31;
    for (size_t s = 0; s < sizeof sent / sizeof *sent; s++) {
      uint32_t into = position - sent[s].position;
      if (into < MARKER_BITS) bit = sent[s].word << into >> 31;
    }
    buffer[i / 8] = (uint8_t)(buffer[i / 8] << 1 | bit);
  }
}

static int on_marker(void *user, const pkm_match *match) {
  (void)user;
  print_field("marker at bit ", (uint32_t)match->position, match->pattern ? ", inverted" : "");
  print_field(", errors: ", match->mismatches, "\n");
  return 0;
}

int main(void) {
  pkm_query queries[2];
  for (int i = 0; i < 2; i++) {
    queries[i] = (pkm_query){
        .size = sizeof(pkm_query),
        .pattern = {.data = markers[i], .len = MARKER_BITS, .bits = 1, .flags = PKM_MSB_FIRST},
        .k = MOST_ERRORS};
  }

  const pkm_searcher *searcher;
  pkm_stream *stream;
  pkm_status status =
      pkm_searcher_init(searcher_memory, sizeof searcher_memory, queries, 2, NULL, &searcher);
  if (status == PKM_OK) {
    status = pkm_stream_init(stream_memory, sizeof stream_memory, searcher, &stream);
  }

  static uint8_t buffer[DMA_BYTES];
  const pkm_seq chunk = {.data = buffer, .len = DMA_BYTES * 8, .bits = 1, .flags = PKM_MSB_FIRST};
  for (int i = 0; i < DMA_TRANSFERS && status == PKM_OK; i++) {
    dma_receive(buffer);
    status = pkm_search_stream(stream, &chunk, on_marker, NULL);
  }

  if (status != PKM_OK) board_print(pkm_status_message(status));
  return status != PKM_OK;
}
