import { Channel } from "./channel.js";
import { append, percent, placeOf } from "./page.js";

/** @import {Model, Place} from "./page.js" */

/**
 * Shows the kernel's words for the place under the pointer, or under a finger that taps.
 * @param {HTMLElement} stage
 * @param {Model} model
 * @param {AbortSignal} signal
 * @param {() => boolean} isBusy
 */
export function addReadout(stage, model, signal, isBusy) {
  const [dot, tip] = [append("div", "vv-dot", stage), append("div", "vv-tip", stage)];
  tip.role = "tooltip";
  /** @type {Place | null} */
  let pointer = null;
  const hide = () => {
    pointer = null;
    dot.hidden = tip.hidden = true;
  };
  const channel = new Channel(model, "hover", signal, ({ reading }) => {
    tip.hidden = !pointer || !reading;
    dot.hidden = tip.hidden || !reading.at;
    if (!pointer || !reading) return;
    const [x, y] = pointer;
    tip.textContent = reading.text;
    Object.assign(tip.style, { left: percent(x), top: percent(y) });
    // It slides along with the pointer, and so never leaves the chart.
    tip.style.translate = `${percent(-x)} ${y < 0.3 ? "20px" : "calc(-100% - 14px)"}`;
    if (reading.at)
      Object.assign(dot.style, { left: percent(reading.at[0]), top: percent(reading.at[1]) });
  });
  const ask = (/** @type {PointerEvent} */ event) => {
    if (isBusy() || !model.get("drawing").reads) return hide();
    pointer = placeOf(stage, event);
    channel.send({ at: pointer });
  };
  stage.addEventListener("pointermove", ask);
  stage.addEventListener("pointerdown", ask);
  stage.addEventListener("pointerleave", (event) => event.pointerType === "touch" || hide());
  hide();
  return hide;
}
