import { Channel } from "./channel.js";
import { append, clamp, percent, placeOf } from "./page.js";

/** @import {Handle, Model, Place} from "./page.js" */

/** The grips on a chart. One that is held follows the pointer, whatever the kernel last drew. */
export class Grips {
  /** @type {Map<string, {element: HTMLElement, handle: Handle}>} */
  #grips = new Map();
  /** @type {string | null} */
  #moved = null;
  #stage;
  #model;
  #channel;
  #moveSlider;
  isHeld = false;

  /**
   * @param {HTMLElement} stage
   * @param {Model} model
   * @param {AbortSignal} signal
   * @param {(name: string, at: Place) => boolean} moveSlider Says whether it took the drag.
   */
  constructor(stage, model, signal, moveSlider) {
    this.#moveSlider = moveSlider;
    this.#stage = stage;
    this.#model = model;
    this.#channel = new Channel(model, "drag", signal, () => {
      if (this.isHeld || !this.#channel.isIdle) return;
      this.#markMoved(null);
      this.show(model.get("drawing").handles);
    });
  }

  /** @param {Handle[]} moving The grips of the marks. Those of the frame are added here. */
  show(moving) {
    /** @type {Handle[]} */
    const handles = [...this.#model.get("frame_grips"), ...moving];
    const names = new Set(handles.map(({ name }) => name));
    for (const [name, { element }] of this.#grips) {
      if (!this.isHeld && name !== this.#moved && !names.has(name)) {
        element.remove();
        this.#grips.delete(name);
      }
    }
    for (const handle of handles) {
      const known = this.#grips.get(handle.name);
      if (known?.handle === handle) continue;
      const element = known?.element ?? this.#create(handle);
      this.#grips.set(handle.name, { element, handle });
      const title = `Drag to change ${handle.label}`;
      if (element.title !== title) element.title = title;
      if (handle.name !== this.#moved) placeGrip(element, handle, handle.at);
    }
  }

  /**
   * The grip that the hand moved before this one goes to where the kernel has it.
   * @param {string | null} name
   */
  #markMoved(name) {
    const earlier = this.#moved !== name && this.#grips.get(this.#moved ?? "");
    if (earlier) placeGrip(earlier.element, earlier.handle, earlier.handle.at);
    this.#moved = name;
  }

  /** @param {Handle} first */
  #create({ name, along, isLine }) {
    const element = append("div", `vv-grip vv-along-${along}`, this.#stage);
    element.classList.toggle("vv-line", isLine);
    element.dataset.grip = name;
    /** @type {Place} */
    let offset = [0, 0];
    let isHeld = false;
    const follow = (/** @type {PointerEvent} */ event, isLast = false) => {
      const handle = this.#grips.get(name)?.handle;
      if (!handle || !isHeld) return;
      const [left, top, right, bottom] = handle.box;
      const [x, y] = placeOf(this.#stage, event);
      /** @type {Place} */
      const at =
        along === "x"
          ? [clamp(x + offset[0], left, right), handle.at[1]]
          : [handle.at[0], clamp(y + offset[1], top, bottom)];
      this.isHeld = isHeld = !isLast;
      // A grip that moves a slider is placed by the preview, and so stops where the slider does.
      if (this.#moveSlider(name, at)) return;
      this.#markMoved(name);
      placeGrip(element, handle, at);
      this.#channel.send({ name, at, isLast });
    };
    /** @type {PointerEvent | null} */
    let latest = null;
    element.addEventListener("pointerdown", (event) => {
      const [at, pointer] = [this.#grips.get(name)?.handle.at, placeOf(this.#stage, event)];
      if (!at || event.button) return;
      event.stopPropagation();
      event.preventDefault();
      element.setPointerCapture(event.pointerId);
      offset = [at[0] - pointer[0], at[1] - pointer[1]];
      [this.isHeld, isHeld, latest] = [true, true, null];
    });
    element.addEventListener("pointermove", (event) => {
      if (isHeld) latest = event;
      follow(event);
    });
    element.addEventListener("lostpointercapture", () => {
      // A mere click must not round a value that was typed.
      if (latest) follow(latest, true);
      this.isHeld = isHeld = false;
    });
    return element;
  }
}

/**
 * @param {HTMLElement} element
 * @param {Handle} handle
 * @param {Place} at
 */
function placeGrip(element, { isLine, box }, [x, y]) {
  element.style.left = percent(x);
  element.style.top = percent(isLine ? box[1] : y);
  if (isLine) element.style.height = percent(box[3] - box[1]);
}
