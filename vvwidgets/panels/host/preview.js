import { betasOf, Scales, sketch, uncrossed } from "./curves.js";
import { clamp } from "./page.js";

/** @import {Values} from "./curves.js" */
/** @import {Drawing, Model, Place, SliderModel} from "./page.js" */

/** Draws the risk curves for sliders that the hand has moved further than the kernel knows. */
export class Preview {
  /** @type {Map<string, SliderModel | null>} */
  #sliders = new Map();
  /**
   * Where the hand left each slider, until the kernel moves it.
   * @type {Map<string, number>}
   */
  #touched = new Map();
  /**
   * Where each slider stood for the kernel's drawing.
   * @type {Record<string, number>}
   */
  #drawnAt = {};
  #model;
  #signal;
  #changed;

  /**
   * @param {Model} model
   * @param {AbortSignal} signal
   * @param {() => void} changed
   */
  constructor(model, signal, changed) {
    this.#model = model;
    this.#signal = signal;
    this.#changed = changed;
  }

  /** @returns {Drawing} */
  get #drawing() {
    return this.#model.get("drawing");
  }

  /** Takes note of a new drawing from the kernel. */
  receive() {
    this.#drawnAt = {};
    for (const [name, { id, position }] of Object.entries(this.#drawing.curves?.tracks ?? {})) {
      this.#drawnAt[name] = position;
      if (!this.#sliders.has(name)) this.#listen(name, id);
    }
  }

  /**
   * @param {string} name
   * @param {string} id
   */
  async #listen(name, id) {
    this.#sliders.set(name, null);
    // Without the slider's model there is no preview, and the kernel still draws.
    const slider = await Promise.resolve()
      .then(() => this.#model.widget_manager.get_model(id))
      .catch(() => null);
    if (!slider || this.#signal.aborted) return;
    /** @type {(slider: unknown, position: number, options?: {updated_view?: unknown}) => void} */
    const moved = (_, position, options) => {
      if (options?.updated_view) {
        const allowed = this.#allowed(name, position);
        if (allowed !== position) return slider.set("value", allowed, { updated_view: this });
        this.#touched.set(name, position);
      } else {
        this.#touched.delete(name);
        this.#drawnAt[name] = position;
      }
      this.#changed();
    };
    slider.on("change:value", moved);
    this.#signal.addEventListener("abort", () => slider.off("change:value", moved));
    this.#sliders.set(name, slider);
  }

  /**
   * @param {string} name
   * @param {number} position
   */
  #allowed(name, position) {
    const track = this.#drawing.curves?.tracks[name];
    if (!track) return position;
    return clamp(uncrossed(name, position, track, this.#values), track.min, track.max);
  }

  /** @param {Record<string, number>} positions */
  #aheadOf(positions) {
    return [...this.#touched].filter(
      ([name, at]) => name in this.#drawnAt && at !== positions[name],
    );
  }

  /** @returns {Values} */
  get #values() {
    const { curves } = this.#drawing;
    const values = { ...curves?.values };
    for (const [name, position] of this.#aheadOf(this.#drawnAt)) {
      const track = curves?.tracks[name];
      if (track) values[name] = position * track.step;
    }
    return values;
  }

  /** Whether the words in the panel belong to other settings than the sliders show. */
  get isPending() {
    return this.#aheadOf(this.#model.get("explained")).length > 0;
  }

  /** Returns the marks and the grips to show now. */
  current() {
    const { curves, marks, handles, size } = this.#drawing;
    if (!curves || !this.#aheadOf(this.#drawnAt).length) return { marks, handles };
    const values = this.#values;
    const { lower, upper, place } = new Scales(curves, values);
    const [atLower, atUpper] = betasOf(values);
    /** @type {Record<string, Place>} */
    const places = {
      lower: place(lower, 0),
      upper: place(upper, 0),
      beta_lower: place(lower, atLower),
      beta_upper: place(upper, atUpper),
    };
    return {
      marks: sketch(curves, values, size) ?? marks,
      handles: handles.map((handle) => ({ ...handle, at: places[handle.name] })),
    };
  }

  /**
   * Moves the slider behind a grip, and says whether there is one.
   * @param {string} grip
   * @param {Place} at
   */
  drag(grip, at) {
    const { curves } = this.#drawing;
    if (!curves) return false;
    const isBeta = grip.startsWith("beta");
    const name = isBeta && !(grip in curves.tracks) ? "beta_lower" : grip;
    const slider = this.#sliders.get(name);
    if (!slider) return false;
    const { d, height } = new Scales(curves, this.#values).read(at);
    const position = Math.round((isBeta ? height : d / curves.perUnit) / curves.tracks[name].step);
    slider.set("value", this.#allowed(name, position), { updated_view: this });
    slider.save_changes();
    return true;
  }
}
