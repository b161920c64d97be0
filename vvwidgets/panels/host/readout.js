import { Channel } from "./channel.js";
import { append, clamp, percent, placeOf, setShown } from "./page.js";

/** @import {Model, Place} from "./page.js" */

/** @type {Record<string, Place>} */
const READOUT_KEYS = {
  ArrowLeft: [-0.01, 0],
  ArrowRight: [0.01, 0],
  ArrowUp: [0, -0.03],
  ArrowDown: [0, 0.03],
};

/**
 * Shows the kernel's words for the place under the pointer, or under a finger that taps.
 * Shift and the arrow keys move that place too.
 * @param {HTMLElement} stage
 * @param {Model} model
 * @param {AbortSignal} signal
 * @param {() => boolean} isBusy
 */
export function addReadout(stage, model, signal, isBusy) {
  const [dot, tip] = [append("div", "vv-dot", stage), append("div", "vv-tip", stage)];
  tip.role = "tooltip";
  tip.ariaLive = "polite";
  stage.tabIndex = 0;
  /** @type {Place | null} */
  let pointer = null;
  const hide = () => {
    pointer = null;
    for (const part of [dot, tip]) setShown(part, false);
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
  stage.addEventListener("keydown", (event) => {
    const move = READOUT_KEYS[event.key];
    if (!move || !event.shiftKey || !model.get("drawing").reads) return;
    event.preventDefault();
    event.stopPropagation();
    const [x, y] = pointer ?? [0.5, 0.5];
    pointer = [clamp(x + move[0], 0, 1), clamp(y + move[1], 0, 1)];
    channel.send({ at: pointer });
  });
  stage.addEventListener("blur", hide);
  stage.addEventListener("pointermove", ask);
  stage.addEventListener("pointerdown", ask);
  stage.addEventListener("pointerleave", (event) => event.pointerType === "touch" || hide());
  hide();
  return hide;
}
