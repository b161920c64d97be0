import { Channel } from "./channel.js";

/** @import {Model} from "./page.js" */

const PATIENCE_MS = 250;
const CONTROLS = {
  change: "input, select",
  click: "button",
  keydown: ".slider-container",
  pointerdown: ".slider-container, .vv-grip",
};

/**
 * Tells when the kernel has not answered a use of the panel's controls, as while a cell runs.
 * The kernel takes messages in order, so its answer to a later one shows that it has caught up.
 * @param {HTMLElement} element
 * @param {Model} model
 * @param {AbortSignal} signal
 * @param {(isWaiting: boolean) => void} changed
 */
export function watchForWaiting(element, model, signal, changed) {
  let [asking, givingUp] = [0, 0];
  const channel = new Channel(model, "ping", signal, () => {
    if (!channel.isIdle) return;
    clearTimeout(givingUp);
    changed(false);
  });
  const ask = () => {
    asking = 0;
    if (channel.isIdle) givingUp = setTimeout(changed, PATIENCE_MS, true);
    channel.send({});
  };
  for (const [kind, controls] of Object.entries(CONTROLS)) {
    const note = (/** @type {Event} */ { target }) => {
      const panel =
        target instanceof Element ? target.closest(controls)?.closest(".vv-panel") : null;
      if (panel?.contains(element)) asking ||= setTimeout(ask, PATIENCE_MS);
    };
    document.addEventListener(kind, note, { capture: true, signal });
  }
  // A new drawing is answer enough, and spares a drag the further messages.
  const relax = () => {
    clearTimeout(asking);
    asking = 0;
  };
  model.on("change:drawing", relax);
  signal.addEventListener("abort", () => {
    relax();
    model.off("change:drawing", relax);
  });
}
