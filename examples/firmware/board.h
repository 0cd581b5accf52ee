/* All that the bare-metal programs need from their board. */
#ifndef BOARD_H
#define BOARD_H

#include <stdint.h>

void board_print(const char *text);
void board_exit(int status);

static inline void print_number(uint32_t number) {
  char digits[11], *first = &digits[10];
  *first = '\0';
  do {
    *--first = (char)('0' + number % 10);
    number /= 10;
  } while (number != 0);
  board_print(first);
}

/* Prints `before`, the number and `after`. */
static inline void print_field(const char *before, uint32_t number, const char *after) {
  board_print(before);
  print_number(number);
  board_print(after);
}

/* A xorshift generator, for noise that is the same on every run. The state must not be 0. */
static inline uint32_t next_random(uint32_t *state) {
  *state ^= *state << 13;
  *state ^= *state >> 17;
  *state ^= *state << 5;
  return *state;
}

#endif
