/**
 * pkm: every place where a pattern occurs with at most k mismatches in packed text.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * Three ways to search
 *
 *   One call     pkm_search_mismatches, _wildcards, _delta, _delta_gamma, _less_than.
 *   A searcher   pkm_searcher_size and pkm_searcher_init compile queries into your memory, for
 *                pkm_search_all, _count, _collect, _best, _best_and_rival and _records.
 *   A stream     pkm_stream_size and pkm_stream_init, then pkm_search_stream for each chunk.
 *
 * What matches
 *
 *   The model (PKM_MODEL_*) says when text symbol t mismatches pattern symbol p. A position is
 *   wild, and never mismatches, if pattern.unknown marks it, if its class holds every symbol, or,
 *   with PKM_USE_WILDCARD, if p or t is the wildcard. Where text.unknown marks a symbol, its stored
 *   value is ignored and on_unknown decides.
 *
 *   A window matches if it lies wholly in the text, has at most k mismatches, has none at a strict
 *   position and, with PKM_USE_GAMMA, has a distance of at most gamma. Any k, delta and gamma is
 *   valid. All matches are reported, also overlapping ones, once each, ordered by position and
 *   then by pattern.
 *
 * Memory, threads and errors
 *
 *   The library never allocates, so there is nothing to free. A search takes at most 32 KiB of
 *   stack, or 1 KiB on a microcontroller, besides the reporter's own. No byte that holds none of a
 *   view's symbols is read. Every function can be called from any thread. A wrong argument gives a
 *   negative status before any match is reported. A pointer may be NULL only where that is said.
 *
 *   Memory that a call writes must not overlap any of its other arguments. So pkm_pack, pkm_unpack,
 *   pkm_dna_pack and pkm_dna_classes do not work in place.
 *
 *   A reporter may leave by longjmp, since the library holds no lock and nothing to release. The
 *   searcher is unharmed. A stream is left part way through its chunk: call pkm_stream_reset before
 *   any other use of it.
 */
