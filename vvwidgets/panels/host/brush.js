import { Channel } from "./channel.js";
import { append, boxAround, clamp, percent, placeOf, setShown } from "./page.js";

/** @import {Box, Drawing, Model, Place} from "./page.js" */

const LEAST_BRUSH_PIXELS = 6;
/** @type {Record<string, [number, number] | null>} */
const ZOOM_KEYS = {
  "+": [0.25, 0.75],
  "=": [0.25, 0.75],
  "-": [-0.5, 1.5],
  ArrowLeft: [-0.25, 0.75],
  ArrowRight: [0.25, 1.25],
  0: null,
};

/** Tells a click from a brush along time, and sends either to the kernel. */
export class Brush {
  /** @type {Place | null} */
  #start = null;
  #reset;
  #hint;
  isActive = false;

  /**
   * @param {HTMLElement} stage
   * @param {Model} model
   * @param {AbortSignal} signal
   */
  constructor(stage, model, signal) {
    const [zoom, click] = [new Channel(model, "zoom", signal), new Channel(model, "click", signal)];
    const band = append("div", "vv-band", stage);
    const drawing = () => /** @type {Drawing} */ (model.get("drawing"));
    band.hidden = true;
    this.#hint = append("div", "vv-zoom-hint", stage);
    this.#hint.textContent = "Drag across to zoom";
    this.#hint.title = "With the keyboard: + and − zoom, the arrows move, and 0 shows all.";
    this.#reset = append("button", "vv-zoom-reset", stage);
    this.#reset.textContent = "Show all";
    this.#reset.addEventListener("pointerdown", (event) => event.stopPropagation());
    this.#reset.addEventListener("click", () => zoom.send({ shares: null }));

    /** @type {(event: PointerEvent) => {box: Box, low: number, high: number} | null} */
    const brushed = (event) => {
      const box = this.#start && boxAround(drawing().zoomable, this.#start);
      if (!this.#start || !box) return null;
      const ends = [this.#start[0], clamp(placeOf(stage, event)[0], box[0], box[2])];
      const [low, high] = [Math.min(...ends), Math.max(...ends)];
      return (high - low) * stage.clientWidth < LEAST_BRUSH_PIXELS ? null : { box, low, high };
    };
    const end = () => {
      [this.#start, this.isActive, band.hidden] = [null, false, true];
    };
    stage.addEventListener("pointerdown", (event) => {
      if (event.button) return;
      this.#start = placeOf(stage, event);
      stage.setPointerCapture(event.pointerId);
    });
    stage.addEventListener("pointermove", (event) => {
      const [found, place] = [brushed(event), placeOf(stage, event)];
      const canZoom = boxAround(drawing().zoomable, place) ? "crosshair" : "";
      stage.style.cursor = boxAround(drawing().clickable, place) ? "pointer" : canZoom;
      [this.isActive, band.hidden] = [Boolean(found), !found];
      if (!found) return;
      const { box, low, high } = found;
      band.style.inset = [box[1], 1 - high, 1 - box[3], low].map(percent).join(" ");
    });
    stage.addEventListener("pointerup", (event) => {
      const found = brushed(event);
      if (found) {
        const [left, , right] = found.box;
        zoom.send({ shares: [found.low, found.high].map((x) => (x - left) / (right - left)) });
      } else if (this.#start && boxAround(drawing().clickable, this.#start)) {
        click.send({ at: this.#start });
      }
      end();
    });
    stage.addEventListener("pointercancel", end);
    stage.addEventListener("keydown", (event) => {
      const isOurs = event.key in ZOOM_KEYS && !(event.ctrlKey || event.metaKey || event.altKey);
      const isReadout = event.shiftKey && event.key.startsWith("Arrow");
      if (!isOurs || isReadout || !drawing().zoomable.length) return;
      event.preventDefault();
      event.stopPropagation();
      zoom.send({ shares: ZOOM_KEYS[event.key] });
    });
  }

  /** @param {Drawing} drawing */
  show({ zoomable, isZoomed }) {
    const [box] = zoomable;
    setShown(this.#reset, isZoomed);
    setShown(this.#hint, box && !isZoomed);
    if (!box) return;
    for (const { style } of [this.#reset, this.#hint]) {
      Object.assign(style, { right: percent(1 - box[2]), top: percent(box[1]) });
    }
  }
}
