/** The library refused a call. */
export class PkmError extends Error {
  /**
   * @param {string} message
   * @param {number} status
   */
  constructor(message, status) {
    super(message);
    this.name = "PkmError";
    /** The PKM_ERR_* value of pkm.h. */
    this.status = status;
  }
}
