/** @import {Model} from "./page.js" */

const LOST_AFTER_MS = 5000;

/** Keeps one message of a kind on its way, and only the newest waiting, so nothing piles up. */
export class Channel {
  /** @type {object | null} */
  #waiting = null;
  #sentAt = -Infinity;
  #send;

  /**
   * @param {Model} model
   * @param {string} kind
   * @param {AbortSignal} signal
   * @param {(answer: any) => void} [answered]
   */
  constructor(model, kind, signal, answered) {
    this.#send = (/** @type {object} */ message) => model.send({ kind, ...message });
    const receive = (/** @type {{kind: string}} */ answer) => {
      if (answer.kind !== kind || this.isIdle) return;
      const next = this.#waiting;
      this.#sentAt = -Infinity;
      if (next) this.send(next);
      answered?.(answer);
    };
    model.on("msg:custom", receive);
    signal.addEventListener("abort", () => model.off("msg:custom", receive));
  }

  get isIdle() {
    return this.#sentAt === -Infinity;
  }

  /** @param {object} message */
  send(message) {
    if (performance.now() - this.#sentAt < LOST_AFTER_MS) {
      this.#waiting = message;
      return;
    }
    this.#waiting = null;
    this.#sentAt = performance.now();
    this.#send(message);
  }
}
