// Builds the elements that show results. Strings only ever become text nodes, never markup.

/** @import { Pattern } from "./patterns.js" */
/** @import { Mark, RecordMap, Row } from "./results.js" */

/** Okabe and Ito's colours for colour-blind readers, without black and yellow. */
const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"];

/** @param {number} pattern */
const colourOf = (pattern) => COLOURS[pattern % COLOURS.length];

/** @param {number} value */
const digits = (value) => value.toLocaleString("en");

/**
 * @param {number} count
 * @param {string} one
 */
export function counted(count, one, many = `${one}s`) {
  return `${digits(count)} ${count === 1 ? one : many}`;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 */
function shape(tag, attributes) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
  return made;
}

/** @param {string} text Cut short if it is long, and whole in a tooltip. */
function name(text) {
  return Object.assign(element("bdi", "name", text), { title: text });
}

/**
 * @param {Pattern[]} patterns
 * @param {number} index
 */
function patternLabel(patterns, index) {
  const swatch = element("span", "swatch");
  swatch.style.background = colourOf(index);
  return [swatch, name(patterns[index].name)];
}

/**
 * @param {Pattern[]} patterns
 * @param {number[]} counts
 */
export function legendItems(patterns, counts) {
  return counts.map((count, i) =>
    element("li", "", ...patternLabel(patterns, i), " ", element("span", "note", digits(count))),
  );
}

/**
 * @param {Pattern[]} patterns
 * @param {Row} row
 */
export function tableRow(patterns, row) {
  // With a group in the separator, the odd parts are the separators: here, runs of mismatches.
  const bases = row.bases
    .split(/([a-z]+)/)
    .map((run, i) => (i % 2 ? element("mark", "", run) : run));
  return element(
    "tr",
    "",
    element("td", "", name(row.record)),
    element("td", "number", digits(row.start)),
    element("td", "number", digits(row.end)),
    element("td", "", ...patternLabel(patterns, row.pattern)),
    element("td", "", row.strand > 0 ? "+" : "−"),
    element("td", "number", digits(row.mismatches)),
    element("td", "bases", ...bases),
  );
}

/**
 * @param {RecordMap} record
 * @param {(row: number) => void} onChoose Takes the row of the mark nearest to a click.
 */
export function recordFigure(record, onChoose) {
  const matches = counted(record.count, "match", "matches");
  // x runs from 0 to 1 along the record, and y from -1, the forward strand's edge, to 1.
  const map = shape("svg", { viewBox: "0 -1 1 2", preserveAspectRatio: "none", role: "img" });
  map.ariaLabel = `${matches} on ${record.name}`;
  map.append(shape("path", { class: "axis", d: "M0 0H1M0 -.15v.3M.5 -.15v.3M1 -.15v.3" }));
  for (const stroke of COLOURS) {
    const marks = record.marks.filter((mark) => colourOf(mark.pattern) === stroke);
    const d = marks.map(({ x, strand }) => `M${x} ${-0.08 * strand}V${-0.85 * strand}`).join("");
    if (d) map.append(shape("path", { stroke, d }));
  }
  map.addEventListener("click", ({ clientX, clientY }) => {
    const { left, top, width, height } = map.getBoundingClientRect();
    /** @param {Mark} mark */
    const distance = ({ x, strand }) =>
      Math.hypot(left + x * width - clientX, top + height * (0.5 - strand / 4) - clientY);
    const [nearest] = record.marks.toSorted((a, b) => distance(a) - distance(b));
    if (nearest) onChoose(nearest.row);
  });

  const caption = element(
    "figcaption",
    "",
    name(record.name),
    " ",
    element("span", "note", matches),
  );
  const scale = [0, Math.floor(record.length / 2), record.length].map((position) =>
    element("span", "", digits(position)),
  );
  return element("figure", "", caption, map, element("div", "scale note", ...scale));
}

/**
 * The controls that page through a list. They are made once, so that they keep the focus.
 */
export class Pager {
  #nav;
  #back = element("button", "", "‹");
  #label = element("span", "");
  #forward = element("button", "", "›");
  #first = 0;

  /**
   * @param {HTMLElement} nav
   * @param {number} size Items on a page.
   * @param {(first: number) => void} onTurn
   */
  constructor(nav, size, onTurn) {
    this.size = size;
    this.#nav = nav;
    this.#back.ariaLabel = "Previous page";
    this.#forward.ariaLabel = "Next page";
    this.#back.addEventListener("click", () => onTurn(this.#first - size));
    this.#forward.addEventListener("click", () => onTurn(this.#first + size));
    nav.append(this.#back, this.#label, this.#forward);
  }

  /**
   * @param {number} first
   * @param {number} total
   */
  show(first, total) {
    const last = Math.min(first + this.size, total);
    this.#first = first;
    this.#nav.hidden = total <= this.size;
    this.#label.textContent = `${digits(first + 1)}–${digits(last)} of ${digits(total)}`;
    this.#back.disabled = first === 0;
    this.#forward.disabled = last === total;
  }
}
