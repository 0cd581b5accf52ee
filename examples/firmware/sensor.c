/* A sensor that finds the shape of a knock in packed, signed 12-bit samples. A sample may be off
 * by DELTA, one by more, and all of them together by GAMMA. */
#include "board.h"
#include "pkm.h"

enum { BITS = 12, KNOCK_LEN = 16, DELTA = 60, GAMMA = 400, FIFO_LEN = 100, FIFO_READS = 20 };

static const int32_t knock[KNOCK_LEN] = {310,  1240, 1650, 820, -560, -1310, -1020, -130,
                                         640,  760,  290,  -250, -430, -240, 50,    170};

static uint64_t searcher_memory[PKM_SEARCHER_SIZE(1, KNOCK_LEN, BITS, PKM_MODEL_DELTA) / 8];
static uint64_t stream_memory[PKM_STREAM_SIZE(KNOCK_LEN, BITS) / 8];

/* Stands in for the sensor, whose FIFO holds two samples in three bytes: noise and these knocks. */
static pkm_status read_fifo(uint8_t *fifo, size_t size) {
  static const struct {
    uint32_t position;
    int32_t offset, spike;
  } knocks[] = {
      {140, 0, 0},
      {695, 0, 0},    /* across two reads */
      {1200, 0, 150}, /* one sample is off by more than DELTA */
      {1650, 40, 0}   /* all are within DELTA, but their sum is over GAMMA: not a match */
  };
  static uint32_t position, noise = 1;

  int32_t samples[FIFO_LEN];
  for (int i = 0; i < FIFO_LEN; i++, position++) {
    samples[i] = (int32_t)(next_random(&noise) % 41) - 20;
    for (size_t n = 0; n < sizeof knocks / sizeof *knocks; n++) {
      uint32_t into = position - knocks[n].position;
      if (into < KNOCK_LEN) samples[i] += knock[into] + knocks[n].offset;
      if (into == 5) samples[i] += knocks[n].spike;
    }
  }
  return pkm_pack((const uint32_t *)samples, FIFO_LEN, BITS, PKM_SIGNED, fifo, size, NULL);
}

static int on_knock(void *user, const pkm_match *match) {
  (void)user;
  print_field("knock at sample ", (uint32_t)match->position, "");
  print_field(", outliers: ", match->mismatches, "");
  print_field(", distance: ", (uint32_t)match->distance, "\n");
  return 0;
}

static void check(pkm_status status) {
  if (status == PKM_OK) return;
  board_print(pkm_status_message(status));
  board_exit(1);
}

int main(void) {
  uint8_t shape[PKM_PACKED_SIZE(KNOCK_LEN, BITS)];
  check(pkm_pack((const uint32_t *)knock, KNOCK_LEN, BITS, PKM_SIGNED, shape, sizeof shape, NULL));
  const pkm_query query = {
      .size = sizeof query,
      .model = PKM_MODEL_DELTA,
      .pattern = {.data = shape, .len = KNOCK_LEN, .bits = BITS, .flags = PKM_SIGNED},
      .k = 1,
      .flags = PKM_USE_GAMMA,
      .delta = DELTA,
      .gamma = GAMMA};

  const pkm_searcher *searcher;
  pkm_stream *stream;
  check(pkm_searcher_init(searcher_memory, sizeof searcher_memory, &query, 1, NULL, &searcher));
  check(pkm_stream_init(stream_memory, sizeof stream_memory, searcher, &stream));

  static uint8_t fifo[PKM_PACKED_SIZE(FIFO_LEN, BITS)];
  const pkm_seq chunk = {.data = fifo, .len = FIFO_LEN, .bits = BITS, .flags = PKM_SIGNED};
  for (int i = 0; i < FIFO_READS; i++) {
    check(read_fifo(fifo, sizeof fifo));
    check(pkm_search_stream(stream, &chunk, on_knock, NULL));
  }
  return 0;
}
