import { acceptanceOf, outlookOf } from "./acceptance.js";
import { clamp } from "./page.js";

/** @import {Reach, Remembering} from "./acceptance.js" */
/** @import {Box, Place} from "./page.js" */
/**
 * What preview.py says about a risk chart. An infinite limit has no entry in `values`.
 * @typedef {Record<string, number>} Values
 * @typedef {{id: string, label: string, step: number, min: number, max: number,
 *   position: number, gloss?: string}} Track
 * @typedef {{words: string, at: number | string, height: number, over: string, offset: number[],
 *   inset: number, look: string}} Label
 * @typedef {{values: Values, tracks: Record<string, Track>, perUnit: number, method: string,
 *   samples: Remembering[], isPooled: boolean, estimate: number | null, lookCount: number,
 *   canPass: boolean, mostRisks: Values, reaches: Record<string, Reach>, origin: string | null,
 *   showsRisk: boolean, hasAchieved: boolean, window: number[], heights: number[], levels: Values,
 *   box: Box, outcomeColor: string, labels: Label[], looks: Record<string, string>}} Curves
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
 * Returns the chances of a pass and the interval to draw, for some values of the sliders.
 * @param {Curves} curves
 * @param {Values} values
 */
export function chancesOf(curves, values) {
  const { samples, reaches, mostRisks, estimate } = curves;
  const { lower, upper } = new Scales(curves, values);
  const beta = betasOf(values);
  const risks = beta.map((risk) => Math.min(risk / curves.lookCount ** 2, mostRisks.passing));
  const sizes = samples.map(({ n, track }) => values[track] ?? n);
  const isProjected = samples.some(({ n }, side) => n !== sizes[side]);
  const inHand = outlookOf(reaches.inHand, samples, reaches.inHand.sizes, risks);
  const planned = isProjected ? outlookOf(reaches.planned, samples, sizes, risks) : inHand;
  const [faint, bold] = [inHand, planned].map(
    ({ passes }) =>
      (/** @type {number} */ d) =>
        curves.canPass ? passes(d, lower, upper) : 0,
  );
  let reach = inHand.reaches;
  if (estimate !== null && (estimate < lower || estimate > upper)) {
    const failing = [beta[1], beta[0]].map((risk) => Math.min(risk, mostRisks.failing));
    reach = outlookOf(reaches.failing, samples, reaches.inHand.sizes, failing).reaches;
  }
  return { sizes, isProjected, faint, bold, reach };
}

/** @type {(value: number) => string} */
function signed(value) {
  const size = Math.abs(value);
  const written = size < 100 ? size.toPrecision(3) : Math.round(size).toLocaleString("en");
  return (value < 0 ? "−" : "+") + written;
}

/**
 * Returns the marks that risks.py would draw, as SVG, or null where only Python can be right.
 * The interval keeps the colour that Python last gave it.
 * @param {Curves} curves
 * @param {Values} values
 * @param {[number, number]} size
 */
export function sketch(curves, values, [width, height]) {
  const { looks, levels, method, isPooled, estimate, showsRisk } = curves;
  const { lower, upper, left, right, place } = new Scales(curves, values);
  const beta = betasOf(values);
  const isExtreme = beta.some((risk) => Math.min(risk, 1 - risk) < LEAST_TAIL);
  if (curves.hasAchieved || isExtreme || !(lower < upper)) return null;
  const { sizes, isProjected, faint, bold, reach } = chancesOf(curves, values);
  const test = { lower, upper, beta, method, isPooled };
  const samples = curves.samples.map(({ variance }, side) => ({ variance, n: sizes[side] }));
  const { error, region: planned, passes: thin } = acceptanceOf({ ...test, samples });
  const region =
    isProjected && estimate !== null
      ? acceptanceOf({ ...test, samples: curves.samples }).region
      : planned;

  const shown = (/** @type {number} */ d) => clamp(d, left, right);
  const steep = error < (right - left) / 20 ? [lower, upper, ...planned] : [];
  const near = steep.flatMap((end) => evenly(end - 4 * error, end + 4 * error, 25));
  const grid = [...evenly(left, right, 81).slice(0, -1), right, lower, upper, ...near]
    .filter((d) => d === shown(d))
    .sort((first, second) => first - second);

  /** @type {(look: string, ...runs: number[][][]) => string} */
  const path = (look, ...runs) => {
    const steps = runs.flatMap((run) =>
      run.map(([d, level], k) => {
        const [x, y] = place(d, level);
        return `${k ? "L" : "M"} ${(x * width).toFixed(2)} ${(y * height).toFixed(2)}`;
      }),
    );
    return `<path d="${steps.join(" ")}" style="${looks[look]}"/>`;
  };
  /** @type {(look: string, from: number, to: number) => string} */
  const band = (look, from, to) =>
    path(
      look,
      [from, to, to, from].map((d, corner) => [d, corner < 2 ? curves.heights[0] : levels.range]),
    );
  /** @type {(look: string, level: number, from: number, to: number) => string} */
  const bar = (look, level, ...ends) =>
    path(
      look,
      ends.map((d) => [d, level]),
    );
  /** @type {(passes: (d: number) => number, inside: string, outside?: string) => string} */
  const curve = (passes, inside, outside = inside) => {
    const points = grid.map((d) => [d, passes(d)]);
    const within = points.filter(([d]) => lower <= d && d <= upper);
    const beyond = [points.filter(([d]) => d <= lower), points.filter(([d]) => d >= upper)];
    const heights = within.map(([d, chance]) => [d, showsRisk ? 1 - chance : chance]);
    return path(inside, heights) + path(outside, ...beyond);
  };

  const span = right - left;
  const edges = [lower, upper].filter((d) => left < d && d < right);
  const marks = [
    band("range", lower, upper),
    ...edges.map((d) => band("edge", d - span / 1000, d + span / 1000)),
    curve(thin, "paper"),
    region[0] < region[1] ? bar("region", levels.region, region[0], region[1]) : "",
    isProjected ? curve(faint, "faint") : "",
    curve(bold, "builder", "user"),
  ];
  /** @type {Values} */
  const places = region[0] < region[1] ? { region: (shown(region[0]) + shown(region[1])) / 2 } : {};
  if (estimate !== null) {
    Object.assign(places, { low: estimate - reach[0], estimate, high: estimate + reach[1] });
    marks.push(
      bar("interval", levels.interval, places.low, places.high),
      bar("estimate", levels.interval, estimate - span / 5000, estimate + span / 5000),
    );
  }
  for (const { words, at, height: rise, over, offset, inset, look } of curves.labels) {
    const d = typeof at === "string" ? places[at] : shown(lower) * (1 - at) + shown(upper) * at;
    if (d === undefined) continue;
    const chance = over ? (over === "thin" ? thin : bold)(d) : 0;
    const base = showsRisk && over !== "passes" ? 1 - chance : chance;
    const level = over ? clamp(rise + base, 0.01, 0.95) : rise;
    const [x, y] = place(clamp(d, left + inset * span, right - inset * span), level);
    const where = `x="${x * width + offset[0]}" y="${y * height + offset[1]}"`;
    const said = at === "low" || at === "high" ? signed(d) : words;
    marks.push(`<text ${where} style="${look}">${said}</text>`);
  }
  const root = `viewBox="0 0 ${width} ${height}" stroke-linejoin="round" aria-hidden="true"`;
  const svg = `<svg class="vv-preview" ${root}>${marks.join("")}</svg>`;
  return svg.includes("NaN") ? null : svg;
}
