// Searches bytes with the installed pkm: node search.js TEXT PATTERN K
import koffi from "koffi";

const pkm = koffi.load("libpkm.so.0");

koffi.struct("pkm_seq", {
  data: "const void *",
  len: "uint64_t",
  offset: "uint64_t",
  bits: "uint32_t",
  flags: "uint32_t",
  unknown: "const void *",
});
const Match = koffi.struct("pkm_match", {
  position: "uint64_t",
  distance: "uint64_t",
  mismatches: "uint32_t",
  pattern: "uint32_t",
});
koffi.proto("int pkm_reporter(void *user, const pkm_match *match)");

const statusMessage = pkm.func("const char *pkm_status_message(int32_t status)");
const searchMismatches = pkm.func(`int32_t pkm_search_mismatches(
  const pkm_seq *text, const pkm_seq *pattern, uint32_t k, pkm_reporter *report, void *user)`);

/** @param {Buffer} data */
function view(data) {
  return { data, len: data.length, offset: 0, bits: 8, flags: 0, unknown: null };
}

/**
 * @param {Buffer} text
 * @param {Buffer} pattern
 * @param {number} k
 * @returns {{position: number, mismatches: number}[]}
 */
function search(text, pattern, k) {
  const matches = [];
  const report = (_user, match) => {
    matches.push(koffi.decode(match, Match));
    return 0;
  };
  const status = searchMismatches(view(text), view(pattern), k, report, null);
  if (status < 0) throw new Error(statusMessage(status));
  return matches;
}

const [text, pattern, k] = process.argv.slice(2);
if (process.argv.length !== 5 || !/^\d{1,9}$/.test(k)) {
  console.error("usage: node search.js TEXT PATTERN K");
  process.exit(2);
}
for (const match of search(Buffer.from(text), Buffer.from(pattern), Number(k))) {
  console.log(`${match.position} ${match.mismatches}`);
}
