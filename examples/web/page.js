// Connects the controls to the worker, and its answers to the views.

import { parsePatterns } from "./patterns.js";
import { Remote } from "./remote.js";
import { counted, legendItems, Pager, recordFigure, tableRow } from "./views.js";

/** @import { Pattern } from "./patterns.js" */
/** @import { Options } from "./pkm/index.js" */

const ROWS_PER_PAGE = 50;
const MAPS_PER_PAGE = 6;
/** A pause in typing this long starts a search. */
const TYPING_MILLISECONDS = 200;

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @param {string} id */
const control = (id) => /** @type {HTMLInputElement} */ (byId(id));
const progress = /** @type {HTMLProgressElement} */ (byId("progress"));

const worker = new Remote((fraction) => {
  progress.value = fraction;
});
const mapPager = new Pager(byId("map-pages"), MAPS_PER_PAGE, showMaps);
const tablePager = new Pager(byId("table-pages"), ROWS_PER_PAGE, showRows);

/** @type {{name: string, records: number} | undefined} Unset while a file is being read. */
let genome;
/** @type {{patterns: Pattern[], total: number, records: number} | undefined} What is on show. */
let shown;
/** Counts the times that the results were cleared, so that a late answer is known and dropped. */
let epoch = 0;
let typingTimer = 0;

/**
 * Takes the results away, since they are not those of what the controls now say.
 *
 * @param {string} status
 */
function clear(status, busy = false) {
  epoch++;
  shown = undefined;
  byId("status").textContent = status;
  progress.hidden = !busy;
  progress.removeAttribute("value");
  control("download").disabled = true;
  for (const id of ["genome-error", "search-error", "legend"]) byId(id).replaceChildren();
  for (const id of ["map-card", "table-card"]) byId(id).hidden = true;
}

/**
 * Goes on with an answer, unless the results were cleared while it was awaited.
 *
 * @template T
 * @param {Promise<T>} answer
 * @param {(value: T) => void} use
 * @param {(message: string) => void} fail
 */
function whenCurrent(answer, use, fail = searchFailed) {
  const asked = epoch;
  answer.then(
    (value) => asked === epoch && use(value),
    (error) => asked === epoch && fail(error.message),
  );
}

/** @param {string} message */
function searchFailed(message) {
  clear("No results.");
  byId("search-error").textContent = message;
}

/**
 * @param {string} name
 * @param {Promise<Blob>} file
 */
function openGenome(name, file) {
  clear(`Reading ${name}…`, true);
  genome = undefined;
  byId("genome-name").textContent = byId("genome-size").textContent = "";
  /** @param {string} message */
  const fail = (message) => {
    clear("Choose a genome.");
    byId("genome-error").textContent = `Cannot read ${name}. ${message}`;
  };
  /** @param {{records: number, bases: number}} size */
  const opened = ({ records, bases }) => {
    genome = { name, records };
    byId("genome-name").textContent = name;
    byId("genome-size").textContent = `${counted(bases, "base")} in ${counted(records, "record")}`;
    search();
  };
  whenCurrent(file, (blob) => whenCurrent(worker.call("open", blob), opened, fail), fail);
}

function openExample() {
  const file = fetch("lambda.fa").then((response) => {
    if (!response.ok) throw new Error(`The server answers ${response.status}.`);
    return response.blob();
  });
  openGenome("lambda.fa", file);
}

/** @param {FileList | null | undefined} files */
function openFiles(files) {
  if (files?.length === 1) openGenome(files[0].name, Promise.resolve(files[0]));
  else if (files?.length) byId("genome-error").textContent = "Drop one file at a time.";
}

/** @returns {[Pattern[], Options]} */
function readControls() {
  const patterns = parsePatterns(control("patterns").value);
  const k = control("k");
  if (patterns.length === 0) throw new Error("Type a pattern, such as GAATTC.");
  if (!k.validity.valid) throw new Error(`Mismatches must be a whole number from 0 to ${k.max}.`);
  const strand = /** @type {Options["strand"]} */ (control("strand").value);
  return [patterns, { k: k.valueAsNumber, strand }];
}

function search() {
  clearTimeout(typingTimer);
  if (!genome) return;
  const { records } = genome;
  clear("Searching…", true);
  try {
    const [patterns, options] = readControls();
    whenCurrent(worker.call("search", patterns, options), ({ total, counts, milliseconds }) => {
      shown = { patterns, total, records };
      const matches = counted(total, "match", "matches");
      byId("status").textContent = `${matches} in ${Math.ceil(milliseconds)} ms`;
      byId("legend").replaceChildren(...legendItems(patterns, counts));
      progress.hidden = true;
      control("download").disabled = total === 0;
      showMaps(0);
      if (total > 0) showRows(0);
    });
  } catch (error) {
    worker.call("cancel");
    searchFailed(/** @type {Error} */ (error).message);
  }
}

/** @param {number} first */
function showMaps(first) {
  if (!shown) return;
  const { records } = shown;
  /** @param {number} row */
  const choose = (row) => showRows(row - (row % ROWS_PER_PAGE), row);
  whenCurrent(worker.call("maps", first, MAPS_PER_PAGE), (maps) => {
    byId("maps").replaceChildren(...maps.map((map) => recordFigure(map, choose)));
    mapPager.show(first, records);
    byId("map-card").hidden = false;
  });
}

/**
 * @param {number} first
 * @param {number} [chosen] A row to point out.
 */
function showRows(first, chosen) {
  if (!shown) return;
  const { patterns, total } = shown;
  whenCurrent(worker.call("rows", first, ROWS_PER_PAGE), (rows) => {
    const lines = rows.map((row) => tableRow(patterns, row));
    byId("rows").replaceChildren(...lines);
    tablePager.show(first, total);
    byId("table-card").hidden = false;
    if (chosen === undefined) return;
    lines[chosen - first].classList.add("chosen");
    lines[chosen - first].scrollIntoView({ block: "nearest" });
  });
}

function download() {
  whenCurrent(worker.call("bed"), (bed) => {
    const link = document.createElement("a");
    link.href = URL.createObjectURL(bed);
    link.download = `${genome?.name.replace(/(\.[^.]+)?(\.gz)?$/, "")}.bed`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href));
  });
}

for (const id of ["patterns", "k", "strand"]) {
  byId(id).addEventListener("input", () => {
    control("download").disabled = true;
    clearTimeout(typingTimer);
    typingTimer = window.setTimeout(search, TYPING_MILLISECONDS);
  });
}
byId("example").addEventListener("click", openExample);
byId("download").addEventListener("click", download);
byId("file").addEventListener("change", () => {
  openFiles(control("file").files);
  // Or the same file, mended, could not be chosen again.
  control("file").value = "";
});

// A file may be dropped anywhere. Dragged text is left to the browser.
for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    byId("drop").classList.toggle("dragging", type === "dragover");
    if (type === "drop") openFiles(event.dataTransfer.files);
  });
}

openExample();
