// Reads a FASTA file, plain or gzip, as it arrives.

import { LETTERS } from "./iupac.js";

/** @typedef {{name: string, start: number, end: number}} FastaRecord A part of the letters. */
/** @typedef {{letters: Uint8Array, records: FastaRecord[]}} Fasta In upper case, with no U. */

/** A base takes a byte, and up to three while the buffer grows. Browsers give a tab a few GiB. */
const MAX_BASES = 500_000_000;
/** A longer first word is surely a sequence that has lost its line break. */
const MAX_NAME_BYTES = 4096;

const [TAB, LF, CR, SPACE, GREATER, AT] = Array.from("\t\n\r >@", (c) => c.charCodeAt(0));
const COMMENT_MARKS = Array.from(";#", (c) => c.charCodeAt(0));

/** For each byte, the letter to store, or 0. Some programs mask repeats with X instead of N. */
const STORED = new Uint8Array(256);
for (const letter of `${LETTERS}X`) {
  const stored = letter.replace("U", "T").replace("X", "N").charCodeAt(0);
  STORED[letter.charCodeAt(0)] = STORED[letter.toLowerCase().charCodeAt(0)] = stored;
}

class Parser {
  /** @type {FastaRecord[]} */
  #records = [];
  #letters = new Uint8Array(0);
  #length = 0;
  /** @type {"sequence" | "name" | "description" | "comment"} What the next byte belongs to. */
  #state = "sequence";
  /** @type {number[]} */
  #name = [];
  #decoder = new TextDecoder();
  #line = 1;
  #column = 0;
  #previous = 0;

  /** @param {Uint8Array} chunk */
  push(chunk) {
    this.#reserve(chunk.length);
    for (let i = 0; i < chunk.length; i++) {
      const byte = chunk[i];
      this.#column++;
      if (STORED[byte] !== 0 && this.#state === "sequence" && this.#records.length > 0) {
        this.#letters[this.#length++] = STORED[byte];
      } else {
        this.#takeOther(byte);
      }
      this.#previous = byte;
    }
    if (this.#length > MAX_BASES) {
      throw new Error(
        `This page takes ${MAX_BASES / 1e6} million bases. The pkm command takes more.`,
      );
    }
  }

  /** @returns {Fasta} */
  finish() {
    this.#takeOther(LF);
    if (this.#records.length === 0) throw new Error("It is empty.");
    if (this.#length === 0) throw new Error("It has headers, but no bases.");
    for (const [i, record] of this.#records.entries()) {
      record.end = this.#records[i + 1]?.start ?? this.#length;
    }
    return { letters: this.#letters.subarray(0, this.#length), records: this.#records };
  }

  /** @param {number} byte Anything but a base of a record. */
  #takeOther(byte) {
    const blank = byte === SPACE || byte === TAB;
    if (byte === LF || byte === CR) {
      if (this.#state === "name" || this.#state === "description") this.#startRecord();
      this.#state = "sequence";
      if (byte === CR || this.#previous !== CR) this.#line++;
      this.#column = 0;
    } else if (this.#state === "name") {
      if (!blank) this.#name.push(byte);
      else if (this.#name.length > 0) this.#state = "description";
      if (this.#name.length > MAX_NAME_BYTES) {
        throw new Error(`The name on line ${this.#line} is longer than ${MAX_NAME_BYTES} bytes.`);
      }
    } else if (this.#state === "sequence" && !blank) {
      if (this.#column === 1 && byte === GREATER) this.#state = "name";
      else if (this.#column === 1 && COMMENT_MARKS.includes(byte)) this.#state = "comment";
      else throw new Error(this.#describeStray(byte));
    }
  }

  #startRecord() {
    const word = this.#decoder.decode(Uint8Array.from(this.#name)).replace(/[\s\p{Cc}]/gu, "_");
    const name = word || `record_${this.#records.length + 1}`;
    this.#records.push({ name, start: this.#length, end: this.#length });
    this.#name = [];
  }

  /** @param {number} byte */
  #describeStray(byte) {
    if (this.#records.length === 0) {
      return byte === AT
        ? "It looks like FASTQ. This page reads FASTA; the pkm command reads both."
        : "It is not FASTA, which starts with a line such as “>name”.";
    }
    const printable = byte > SPACE && byte < 0x7f;
    const what = printable ? `“${String.fromCharCode(byte)}”` : `byte 0x${byte.toString(16)}`;
    return `Line ${this.#line}, column ${this.#column}: ${what} is no IUPAC nucleotide code.`;
  }

  /** @param {number} more */
  #reserve(more) {
    if (this.#length + more <= this.#letters.length) return;
    const larger = new Uint8Array(Math.min(2 * this.#length, MAX_BASES) + more);
    larger.set(this.#letters.subarray(0, this.#length));
    this.#letters = larger;
  }
}

/**
 * @param {Blob} file
 * @param {(fraction: number) => Promise<void>} progress Called between chunks. May throw, to stop.
 * @returns {Promise<Fasta>}
 */
export async function readFasta(file, progress) {
  const head = new Uint8Array(await file.slice(0, 3).arrayBuffer());
  /** @param {number[]} magic */
  const startsWith = (...magic) => magic.every((byte, i) => head[i] === byte);
  const gzip = startsWith(0x1f, 0x8b);
  const utf16 = startsWith(0xff, 0xfe) ? "utf-16le" : startsWith(0xfe, 0xff) ? "utf-16be" : null;
  const byteOrderMark = startsWith(0xef, 0xbb, 0xbf) ? 3 : 0;

  let read = 0;
  /** @type {TransformStream<Uint8Array<ArrayBuffer>, Uint8Array<ArrayBuffer>>} */
  const counter = new TransformStream({
    transform(chunk, output) {
      read += chunk.length;
      output.enqueue(chunk);
    },
  });
  let stream = file.slice(byteOrderMark).stream().pipeThrough(counter);
  if (gzip) stream = stream.pipeThrough(new DecompressionStream("gzip"));
  if (utf16) {
    stream = stream.pipeThrough(new TextDecoderStream(utf16)).pipeThrough(new TextEncoderStream());
  }

  const reader = stream.getReader();
  const parser = new Parser();
  try {
    for (;;) {
      const { value } = await reader.read().catch((cause) => {
        // Browsers refuse what follows the first member of a gzip file.
        const unpack =
          "Its gzip data is damaged, or in several parts as from bgzip. Unpack it first.";
        throw gzip ? new Error(unpack, { cause }) : cause;
      });
      if (!value) return parser.finish();
      parser.push(value);
      await progress(read / file.size);
    }
  } finally {
    // A stream that has failed cannot be cancelled, and its error is already on its way.
    await reader.cancel().catch(() => {});
  }
}
