// Calls the worker's methods from the page.

/** @import { Methods } from "./worker.js" */

export class Remote {
  #worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  /** @type {Map<number, {resolve: (value: never) => void, reject: (error: Error) => void}>} */
  #waiting = new Map();
  #calls = 0;
  /** @type {Promise<never>} Rejects if the worker cannot run. */
  #failure = new Promise((_, reject) => {
    this.#worker.addEventListener("error", () => reject(new Error("The search could not start.")));
  });

  /** @param {(fraction: number) => void} onProgress */
  constructor(onProgress) {
    this.#worker.addEventListener("message", ({ data }) => {
      if ("progress" in data) return onProgress(data.progress);
      const caller = this.#waiting.get(data.id);
      this.#waiting.delete(data.id);
      if ("error" in data) caller?.reject(new Error(data.error));
      else caller?.resolve(/** @type {never} */ (data.value));
    });
  }

  /**
   * @template {keyof Methods} Name
   * @param {Name} method
   * @param {Parameters<Methods[Name]>} args
   * @returns {Promise<Awaited<ReturnType<Methods[Name]>>>}
   */
  call(method, ...args) {
    const id = this.#calls++;
    this.#worker.postMessage({ id, method, args });
    /** @type {Promise<never>} */
    const answer = new Promise((resolve, reject) => this.#waiting.set(id, { resolve, reject }));
    return Promise.race([answer, this.#failure]);
  }
}
