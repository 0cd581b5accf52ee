// examples/web in Chromium, as `make web` leaves it in PKM_SITE.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { after, afterEach, beforeEach, test } from "node:test";
import { gzipSync } from "node:zlib";
import { chromium } from "playwright-core";
import { bruteForceDna, Dice } from "./oracle.js";

/** @import { AddressInfo } from "node:net" */
/** @import { Page } from "playwright-core" */

const site = process.env.PKM_SITE ?? assert.fail("PKM_SITE is not set: run `make test-web`");
/** @type {Record<string, string>} */
const TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript" };

const server = createServer(async (request, response) => {
  const { pathname } = new URL(request.url ?? "", "http://localhost");
  const body = await readFile(join(site, pathname)).catch(() => null);
  const type = TYPES[extname(pathname)] ?? "application/octet-stream";
  response.writeHead(body ? 200 : 404, { "content-type": type }).end(body);
}).listen(0, "127.0.0.1");
await once(server, "listening");
const origin = `http://127.0.0.1:${/** @type {AddressInfo} */ (server.address()).port}`;

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? execFileSync("which", ["chromium"]).toString().trim(),
  args: ["--disable-gpu", "--disable-quic", "--disable-background-networking"],
});
after(async () => {
  await browser.close();
  server.close();
});

/** @type {Page} */
let page;
/** @type {string[]} Errors of the page, and requests that it made once it had loaded. */
let surprises;

beforeEach(async () => {
  surprises = [];
  page = await browser.newPage({ viewport: { width: 1280, height: 900 } });
  // Only a hang should fail a wait, and not a busy machine.
  page.setDefaultTimeout(120_000);
  page.on("pageerror", (error) => surprises.push(error.message));
  page.on("console", (message) => surprises.push(message.text()));
  await page.goto(`${origin}/index.html`);
  await page.locator("#rows tr").first().waitFor();
  page.context().on("request", (request) => surprises.push(request.url()));
});

afterEach(async () => {
  await page.close();
  assert.deepEqual(surprises, []);
});

/**
 * @param {string} selector
 * @param {string | RegExp} hasText
 */
const shows = (selector, hasText) => page.locator(selector, { hasText }).first().waitFor();

/**
 * @param {string | Buffer} content
 * @param {string} name
 */
const choose = (content, name = "genome.fa") =>
  page.setInputFiles("#file", { name, mimeType: "text/plain", buffer: Buffer.from(content) });

/**
 * @param {string} patterns
 * @param {number} k
 */
async function ask(patterns, k) {
  await page.fill("#patterns", patterns);
  await page.fill("#k", String(k));
}

async function downloadBed() {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  return readFile(await download.path(), "utf8");
}

test("it starts on the bundled genome, and finds its five EcoRI sites", async () => {
  await shows("#genome-size", "48,502 bases in 1 record");
  if (process.env.PKM_SCREENSHOT) await page.screenshot({ path: process.env.PKM_SCREENSHOT });
  await page.selectOption("#strand", "forward");
  await ask("EcoRI: GAATTC", 0);
  await shows("#status", /^5 matches/);
  const starts = [21225, 26103, 31746, 39167, 44971];
  const record = "gi|9626243|ref|NC_001416.1|";
  const lines = starts.map((start) => `${record}\t${start}\t${start + 6}\tEcoRI\t0\t+\tGAATTC\n`);
  assert.equal(await downloadBed(), lines.join(""));

  const map = page.locator("#maps svg");
  const { width } = (await map.boundingBox()) ?? assert.fail("no map");
  await map.click({ position: { x: (width * 31746) / 48502, y: 10 } });
  await shows("tr.chosen", "31,746");
});

test("a dropped file's mismatches are marked, in the pattern's direction", async () => {
  await ask("GATTACA", 1);
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([">chr1\nTTGATTACAGGTGTAGTCgauRaca\n"], "dropped.fa"));
    return transfer;
  });
  await page.dispatchEvent("body", "drop", { dataTransfer });
  await shows("#rows", "chr1");
  const bases = await page.locator(".bases").evaluateAll((all) => all.map((td) => td.innerHTML));
  assert.deepEqual(bases, ["GATTACA", "GA<mark>c</mark>TACA", "GAT<mark>n</mark>ACA"]);
});

test("the BED of many records is that of brute force, and the table has all of it", async () => {
  const dice = new Dice(1);
  const patterns = ["GATTRCA", "ACNNGGT", "TTGCATGCC"];
  const records = Array.from({ length: 40 }, () =>
    dice.letters(dice.pick([0, 5, 30, 90]), "ACGTacgtACGTacgtN"),
  );
  const expected = records.flatMap((text, i) =>
    bruteForceDna(text, patterns, { k: 2, strand: "both" }).map((match) => {
      const [start, name] = [match.position, patterns[match.pattern]];
      return [`r${i}`, start, start + name.length, name, match.mismatches, "- +"[match.strand + 1]];
    }),
  );
  await ask(patterns.join("\n"), 2);
  await choose(records.map((text, i) => `>r${i} x\n${text.replace(/.{60}/g, "$&\n")}\n`).join(""));
  await shows("#map-pages", "1–6 of 40");
  const lines = (await downloadBed()).trimEnd().split("\n");
  const cells = lines.map((line) => line.split("\t"));
  assert.deepEqual(
    cells.map((line) => line.slice(0, 6).join()),
    expected.map((line) => line.join()),
  );
  for (const line of cells) assert.equal(line[6].replace(/[A-Z]/g, "").length, Number(line[4]));

  for (let first = 0; first < cells.length; first += 50) {
    if (first > 0) await page.click("#table-pages [aria-label='Next page']");
    await shows("#table-pages", `${first + 1}–`);
    const bases = cells.slice(first, first + 50).map((line) => line[6]);
    assert.deepEqual(await page.locator(".bases").allTextContents(), bases);
  }
});

test("line ends, comments, encodings and gzip change nothing", async () => {
  const text = "# A\n>é one\nTxGAT\n\n;CAT\nTA CAGX\n>\nGATTACA";
  const utf16 = () => Buffer.from(`\ufeff${text}`, "utf16le");
  const lineEnds = ["\r\n", "\r"].map((end) => text.replaceAll("\n", end));
  const files = [text, ...lineEnds, `\ufeff${text}`, utf16(), utf16().swap16(), gzipSync(text)];
  await ask("p GATTACA", 0);
  for (const [i, file] of files.entries()) {
    await choose(file, `${i}.fa`);
    await shows("#genome-name", `${i}.fa`);
    const bed = "é\t2\t9\tp\t0\t+\tGATTACA\nrecord_2\t0\t7\tp\t0\t+\tGATTACA\n";
    assert.equal(await downloadBed(), bed, `file ${i}`);
  }
});

test("names stay text", async () => {
  const name = "<b>bold</b>&amp;<img/src=x>";
  await ask(`${name}: GATTACA`, 0);
  await choose(`>${name}\nGATTACA\n`, "<b>file.fa");
  await shows("#genome-name", "<b>file.fa");
  for (const place of ["#legend", "figcaption", "td:nth-child(1)", "td:nth-child(4)"]) {
    await shows(place, name);
  }
  assert.equal(await page.locator("b, img").count(), 0);
});

test("a bad file gets a clear message, and leaves no results on show", async () => {
  const gzip = gzipSync(`>r\n${new Dice(1).letters(999)}\n`);
  /** @type {[string | Buffer, string][]} */
  const files = [
    ["", "It is empty"],
    [">a\n>b\n", "headers, but no bases"],
    ["ACGT\n", "It is not FASTA"],
    [Buffer.of(0x43, 0x27, 0x41, 0x1a, 0, 0), "It is not FASTA"],
    ["@read\nACGT\n+\nIIII\n", "looks like FASTQ"],
    [">protein\r\nACGT\r\nMKVLA\r\n", "Line 3, column 4: “L” is no IUPAC"],
    [">a\nACGT>b\nACGT", "Line 2, column 5: “>”"],
    [">a\nAC\0GT", "byte 0x0"],
    [`>${"ACGT".repeat(2000)}`, "name on line 1 is longer"],
    [gzip.subarray(0, 100), "gzip data is damaged"],
    [Buffer.concat([gzip, gzip]), "in several parts"],
  ];
  for (const [i, [content, message]] of files.entries()) {
    await choose(content, `${i}.fa`);
    await shows("#genome-error", new RegExp(`Cannot read ${i}.fa.*${message}`));
    assert.ok((await page.isDisabled("#download")) && (await page.isHidden("#rows")));
  }
  await choose(">good\nGGGCGGCGACCT\n");
  await shows("#rows", "good");
  assert.ok(await page.isHidden("#genome-error"));
});

test("bad patterns and a bad k get a clear message", async () => {
  /** @type {[string, number, string][]} */
  const requests = [
    ["ACGT\n\nAC-GT", 0, "Line 3: “-” is no IUPAC code"],
    ["GGATCC GAATTC", 0, "could be a name or bases"],
    [">name\nACGT", 0, "not as FASTA"],
    ["name:", 0, "no pattern after it"],
    ["", 0, "Type a pattern"],
    ["ACGT", 1.5, "must be a whole number"],
    ["N\n".repeat(11), 0, "more than 1,000,000 matches"],
  ];
  for (const [patterns, k, message] of requests) {
    await ask(patterns, k);
    await shows("#search-error", message);
    assert.ok((await page.isDisabled("#download")) && (await page.isHidden("#rows")));
  }
});

test("a genome of 30 MB is searched off the page's thread, and a slow search gives way", async () => {
  const dice = new Dice(1);
  const needle = dice.letters(30);
  await ask(needle, 3);
  // Made in the page, since sending it there would itself keep the page's thread busy.
  const dataTransfer = await page.evaluateHandle(
    ([line, last]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([">big\n", ...Array(300).fill(line), last], "big.fa"));
      return transfer;
    },
    [dice.letters(100_000).replace(/.{80}/g, "$&\n"), needle],
  );
  // The page's own thread is left with no way to read a Blob.
  await page.evaluate(() => {
    for (const way of ["text", "bytes", "arrayBuffer", "stream"]) {
      Reflect.deleteProperty(Blob.prototype, way);
    }
  });
  await page.dispatchEvent("body", "drop", { dataTransfer });
  await shows("#rows", "30,000,000");

  // Minutes of work. The page must show progress and take the next request in the middle of it.
  await ask(Array.from({ length: 1000 }, () => dice.letters(80)).join("\n"), 30);
  await page.locator("#progress[value]").waitFor();
  await ask("GATTACA", 1);
  await shows("#legend", "GATTACA");
  await shows("#table-pages", /of \d\d,\d{3}/);
  assert.ok((await page.locator("*").count()) < 2000);
});
