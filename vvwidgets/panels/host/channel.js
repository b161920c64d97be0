/** @import {Model} from "./page.js" */
/** @typedef {{name?: string} & Record<string, unknown>} Message */

const LOST_AFTER_MS = 5000;

/**
 * Keeps one message of a kind on its way, so nothing piles up. Of those that wait, the newest of
 * each name is kept: a drag of one grip must not replace the end of another's.
 */
export class Channel {
  /** @type {Map<string | undefined, Message>} */
  #waiting = new Map();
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
      const [next] = this.#waiting.values();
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

  /** @param {Message} message */
  send(message) {
    if (performance.now() - this.#sentAt < LOST_AFTER_MS) {
      this.#waiting.set(message.name, message);
      return;
    }
    this.#waiting.delete(message.name);
    this.#sentAt = performance.now();
    this.#send(message);
  }
}
