import { acceptanceOf } from "./acceptance.js";
import { clamp } from "./page.js";

/** @import {Box, Place} from "./page.js" */
/**
 * What preview.py says about a risk chart. An infinite limit has no entry in `values`.
 * @typedef {Record<string, number>} Values
 * @typedef {{id: string, label: string, step: number, min: number, max: number,
 *   position: number}} Track
 * @typedef {{values: Values, tracks: Record<string, Track>, perUnit: number, method: string,
 *   samples: {variance: number, n: number, track: string}[], isPooled: boolean,
 *   origin: string | null, showsRisk: boolean, hasAchieved: boolean, window: number[],
 *   heights: number[], tagHeight: number, box: Box, regionBox: Box | null, regionHeights: number[],
 *   looks: Record<string, string>}} Curves
 */

const LEAST_TAIL = 1e-4;

/** @type {(values: Values) => number[]} */
export const betasOf = ({ beta_lower, beta_upper = beta_lower }) => [beta_lower, beta_upper];

/** The scales of a risk chart, for some values of its sliders. */
export class Scales {
  #curves;

  /**
   * @param {Curves} curves
   * @param {Values} values
   */
  constructor(curves, values) {
    this.#curves = curves;
    this.lower = (values.lower ?? -Infinity) * curves.perUnit;
    this.upper = (values.upper ?? Infinity) * curves.perUnit;
    const origin = curves.origin ? values[curves.origin] * curves.perUnit : 0;
    this.left = curves.window[0] + origin;
    this.right = curves.window[1] + origin;
  }

  /** @type {(d: number, height: number) => Place} */
  place = (d, height) => {
    const { box, heights } = this.#curves;
    const across = clamp((d - this.left) / (this.right - this.left), 0, 1);
    const up = (height - heights[0]) / (heights[1] - heights[0]);
    return [box[0] + across * (box[2] - box[0]), box[3] + up * (box[1] - box[3])];
  };

  /** @param {Place} place */
  read([x, y]) {
    const { box, heights } = this.#curves;
    return {
      d: this.left + ((x - box[0]) / (box[2] - box[0])) * (this.right - this.left),
      height: heights[0] + ((y - box[3]) / (box[1] - box[3])) * (heights[1] - heights[0]),
    };
  }
}

/**
 * Keeps a limit's slider a step short of the other limit.
 * @param {string} name
 * @param {number} position
 * @param {Track} track
 * @param {Values} values
 */
export function uncrossed(name, position, { step }, { lower = -Infinity, upper = Infinity }) {
  if (name === "lower") return Math.min(position, Math.ceil(upper / step - 1e-6) - 1);
  return name === "upper" ? Math.max(position, Math.floor(lower / step + 1e-6) + 1) : position;
}

/** @type {(low: number, high: number, count: number) => number[]} */
const evenly = (low, high, count) =>
  Array.from({ length: count }, (_, k) => low + ((high - low) * k) / (count - 1));

/**
 * Returns the marks that risks.py would draw, as SVG, or null where only Python can be right.
 * @param {Curves} curves
 * @param {Values} values
 * @param {[number, number]} size
 */
export function sketch(curves, values, [width, height]) {
  const { box, regionBox, looks, method, isPooled } = curves;
  const { lower, upper, left, right, place } = new Scales(curves, values);
  const beta = betasOf(values);
  const isExtreme = beta.some((risk) => Math.min(risk, 1 - risk) < LEAST_TAIL);
  if (curves.hasAchieved || isExtreme || !(lower < upper)) return null;
  const samples = curves.samples.map(({ variance, n, track }) => ({
    variance,
    n: values[track] ?? n,
  }));
  const { error, region, passes } = acceptanceOf({ lower, upper, beta, method, samples, isPooled });

  const isShown = (/** @type {number} */ d) => left <= d && d <= right;
  const steep = error < (right - left) / 20 ? [lower, upper, ...region] : [];
  const near = steep.flatMap((end) => evenly(end - 4 * error, end + 4 * error, 25));
  const points = [...evenly(left, right, 81).slice(0, -1), right, lower, upper, ...near]
    .filter(isShown)
    .sort((first, second) => first - second)
    .map((d) => [d, passes(d)]);
  if (points.some(([, chance]) => Number.isNaN(chance))) return null;

  const written = (/** @type {number[]} */ [x, y]) =>
    `${(x * width).toFixed(2)} ${(y * height).toFixed(2)}`;
  /** @type {(look: string, ...runs: number[][][]) => string} */
  const path = (look, ...runs) => {
    const steps = runs.flatMap((run) => run.map((at, k) => `${k ? "L" : "M"} ${written(at)}`));
    return `<path d="${steps.join(" ")}" style="${looks[look]}"/>`;
  };
  /** @type {(look: string, ends: number[], top: number, bottom: number) => string} */
  const band = (look, ends, top, bottom) => {
    const [from, to] = ends.map((d) => place(d, 0)[0]);
    return path(
      look,
      [from, to, to, from].map((x, corner) => [x, corner < 2 ? bottom : top]),
    );
  };
  /** @type {(holds: (d: number) => boolean, isFailing?: boolean) => Place[]} */
  const run = (holds, isFailing) =>
    points
      .filter(([d]) => holds(d))
      .map(([d, chance]) => place(d, isFailing ? 1 - chance : chance));
  /** @type {(d: number, letter: string, gap: number, anchor: string) => string} */
  const tag = (d, letter, gap, anchor) => {
    const at = `transform="translate(${written(place(d, curves.tagHeight))})" x="${gap}"`;
    return isShown(d)
      ? `<text ${at} text-anchor="${anchor}" style="${looks.tag}">${letter}</text>`
      : "";
  };

  const marks = [
    band("range", [lower, upper], box[1], box[3]),
    path(
      "inside",
      run((d) => lower <= d && d <= upper, curves.showsRisk),
    ),
    path(
      "outside",
      run((d) => d <= lower),
      run((d) => d >= upper),
    ),
    tag(lower, "L", 3, "start"),
    tag(upper, "U", -3, "end"),
  ];
  if (regionBox) {
    const [, top, , bottom] = regionBox;
    const [from, to] = curves.regionHeights.map((share) => bottom + share * (top - bottom));
    marks.push(band("range", [lower, upper], top, bottom));
    if (region[0] < region[1]) marks.push(band("region", region, to, from));
  }
  const root = `viewBox="0 0 ${width} ${height}" stroke-linejoin="round" aria-hidden="true"`;
  return `<svg class="vv-preview" ${root}>${marks.join("")}</svg>`;
}
