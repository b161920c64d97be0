import { Channel } from "./channel.js";
import { append, clamp, percent, placeOf } from "./page.js";

/** @import {Handle, Model, Place} from "./page.js" */

/** The grips on a chart. One that is held follows the pointer, whatever the kernel last drew. */
export class Grips {
  /** @type {Map<string, {element: HTMLElement, handle: Handle}>} */
  #grips = new Map();
  /**
   * The grips that stay where the hand put them until the kernel has caught up.
   * @type {Set<string>}
   */
  #moved = new Set();
  /** @type {{name: string, offset: Place, latest?: PointerEvent} | null} */
  #held = null;
  #stage;
  #model;
  #channel;
  #moveSlider;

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
      for (const [name, { element, handle }] of this.#grips)
        if (this.#moved.delete(name)) placeGrip(element, handle, handle.at);
      this.show(model.get("drawing").handles);
    });
  }

  get isHeld() {
    return this.#held !== null;
  }

  /** @param {Handle[]} moving The grips of the marks. Those of the frame are added here. */
  show(moving) {
    /** @type {Handle[]} */
    const handles = [...this.#model.get("frame_grips"), ...moving];
    const names = new Set(handles.map(({ name }) => name));
    for (const [name, { element }] of this.#grips) {
      if (!this.isHeld && !this.#moved.has(name) && !names.has(name)) {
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
      if (!this.#moved.has(handle.name)) placeGrip(element, handle, handle.at);
    }
  }

  /** @param {Handle} first */
  #create({ name, along, isLine }) {
    const element = append("div", `vv-grip vv-along-${along}`, this.#stage);
    element.classList.toggle("vv-line", isLine);
    element.dataset.grip = name;
    element.addEventListener("pointerdown", (event) => {
      if (event.button || this.#held) return;
      event.stopPropagation();
      event.preventDefault();
      element.setPointerCapture(event.pointerId);
      const { name, at } = this.#nearest(event, isLine);
      const [x, y] = placeOf(this.#stage, event);
      this.#held = { name, offset: [at[0] - x, at[1] - y] };
    });
    element.addEventListener("pointermove", (event) => {
      if (element.hasPointerCapture(event.pointerId)) this.#follow(event, false);
    });
    element.addEventListener("lostpointercapture", () => {
      // A mere click must not round a value that was typed.
      if (this.#held?.latest) this.#follow(this.#held.latest, true);
      this.#held = null;
    });
    return element;
  }

  /**
   * Grips overlap when L is near U, and the one on top is not always the one that is meant.
   * @param {PointerEvent} event
   * @param {boolean} isLine
   */
  #nearest({ clientX, clientY }, isLine) {
    const distance = (/** @type {{element: HTMLElement}} */ { element }) => {
      const { x, y, width, height } = element.getBoundingClientRect();
      return Math.hypot(x + width / 2 - clientX, isLine ? 0 : y + height / 2 - clientY);
    };
    const alike = [...this.#grips.values()].filter(({ handle }) => handle.isLine === isLine);
    return alike.sort((first, second) => distance(first) - distance(second))[0].handle;
  }

  /**
   * @param {PointerEvent} event
   * @param {boolean} isLast
   */
  #follow(event, isLast) {
    const grip = this.#grips.get(this.#held?.name ?? "");
    if (!this.#held || !grip) return;
    this.#held.latest = event;
    const [{ name, offset }, { element, handle }] = [this.#held, grip];
    const [left, top, right, bottom] = handle.box;
    const [x, y] = placeOf(this.#stage, event);
    /** @type {Place} */
    const at =
      handle.along === "x"
        ? [clamp(x + offset[0], left, right), handle.at[1]]
        : [handle.at[0], clamp(y + offset[1], top, bottom)];
    // A grip that moves a slider is placed by the preview, and so stops where the slider does.
    if (this.#moveSlider(name, at)) return;
    this.#moved.add(name);
    placeGrip(element, handle, at);
    this.#channel.send({ name, at, isLast });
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
