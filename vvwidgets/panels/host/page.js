/**
 * Places are shares of the chart's width and height, from its top left corner.
 * @typedef {[number, number]} Place
 * @typedef {[number, number, number, number]} Box Left, top, right and bottom.
 * @typedef {{name: string, label: string, at: Place, along: "x" | "y", isLine: boolean, box: Box}} Handle
 * @typedef {{marks: string, size: [number, number], handles: Handle[], reads: boolean,
 *   clickable: Box[], zoomable: Box[], isZoomed: boolean, curves?: import("./curves.js").Curves}} Drawing
 * @typedef {{get(name: string): any, on(event: string, callback: (...args: any[]) => void): void,
 *   off(event: string, callback: (...args: any[]) => void): void,
 *   send(message: object, callbacks?: undefined, buffers?: ArrayBuffer[]): void,
 *   widget_manager: {get_model(id: string): Promise<SliderModel>}}} Model
 * @typedef {Pick<Model, "on" | "off"> & {set(name: string, value: number, options: object): void,
 *   save_changes(): void}} SliderModel
 */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {HTMLElement} parent
 */
export function append(tag, className, parent) {
  const element = document.createElement(tag);
  element.className = className;
  parent.append(element);
  return element;
}

/**
 * Setting `hidden` would restyle the element even when nothing changes.
 * @type {(element: HTMLElement, isShown: unknown) => boolean}
 */
export const setShown = (element, isShown) => element.toggleAttribute("hidden", !isShown);

/** @param {number} share */
export const percent = (share) => `${100 * share}%`;

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/**
 * @param {HTMLElement} stage
 * @param {MouseEvent} event
 * @returns {Place}
 */
export function placeOf(stage, event) {
  const { left, top, width, height } = stage.getBoundingClientRect();
  return [(event.clientX - left) / width, (event.clientY - top) / height];
}

/** @type {(boxes: Box[], place: Place) => Box | undefined} */
export const boxAround = (boxes, [x, y]) =>
  boxes.find(([left, top, right, bottom]) => left <= x && x <= right && top <= y && y <= bottom);
