// Checks of arguments. WebAssembly would turn -1, 1.5 or "two" into some integer without a word.

export const MAX_UINT32 = 2 ** 32 - 1;

/**
 * @param {string} name
 * @param {unknown} value
 * @returns {number} The value, if it is an integer from `min` to `max`.
 */
export function integer(name, value, min = 0, max = MAX_UINT32) {
  if (typeof value !== "number") {
    throw new TypeError(`${name} must be a number, but its type is ${typeof value}`);
  }
  if (!Number.isInteger(value) || value < min || value > max) {
    throw new RangeError(`${name} must be an integer from ${min} to ${max}, not ${value}`);
  }
  return value;
}

/**
 * @template T
 * @param {string} name
 * @param {string} key
 * @param {Record<string, T>} choices
 * @returns {T} What `choices` has for the key.
 */
export function choice(name, key, choices) {
  if (!Object.hasOwn(choices, key)) {
    throw new RangeError(`${name} must be one of ${Object.keys(choices).join(", ")}, not ${key}`);
  }
  return choices[key];
}

/**
 * Refuses a misspelt option, which would otherwise search with the default.
 *
 * @param {object} options
 * @param {string[]} known
 */
export function onlyOptions(options, known) {
  if (typeof options !== "object") throw new TypeError("options must be an object, as in {k: 1}");
  const stray = Object.keys(options).find((key) => !known.includes(key));
  if (stray !== undefined) {
    throw new TypeError(`there is no option ${stray}; there are ${known.join(", ")}`);
  }
}
