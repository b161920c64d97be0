import { clamp } from "./page.js";

// Φ is 0 or 1, for a picture's purposes, beyond this. Densities are cut off just as far out.
const NORMAL_REACH = 6;
const SCALE_CELLS = 512;

/** Gauss and Legendre's places on (0, 1), and their weights but for a common factor. */
const QUADRATURE = Array.from({ length: 24 }, (_, index) => {
  let [x, slope] = [Math.cos((Math.PI * (index + 0.75)) / 24.5), 1];
  for (let pass = 0; pass < 5; pass++) {
    let [last, now] = [1, x];
    for (let k = 2; k <= 24; k++) [last, now] = [now, ((2 * k - 1) * x * now - (k - 1) * last) / k];
    slope = (24 * (x * now - last)) / (x * x - 1);
    x -= now / slope;
  }
  return { share: (x + 1) / 2, weight: 1 / ((1 - x * x) * slope * slope) };
});

/**
 * Φ to within 1e-7: formula 26.2.17 of Abramowitz and Stegun.
 * @param {number} z
 */
function normalCdf(z) {
  const t = 1 / (1 + 0.2316419 * Math.abs(z));
  const series =
    t *
    (0.31938153 + t * (-0.356563782 + t * (1.781477937 + t * (-1.821255978 + t * 1.330274429))));
  const tail = (Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI)) * series;
  return z < 0 ? tail : 1 - tail;
}

/**
 * Returns the place between two others at which a condition stops holding.
 * @param {(x: number) => boolean} holds
 * @param {number} inside
 * @param {number} outside
 */
export function boundary(holds, inside, outside) {
  for (let pass = 0; pass < 36; pass++) {
    const middle = (inside + outside) / 2;
    if (holds(middle)) inside = middle;
    else outside = middle;
  }
  return inside;
}

/** T = (Z + shift) / S, where S² is chi-square over its df. It mirrors noncentral_t.py. */
export class NoncentralT {
  #df;
  #bottom;
  #top;
  #cumulative = new Float64Array(SCALE_CELLS + 1);

  /**
   * Tabulates the distribution of log S, over a stretch that widens as the df get fewer.
   * @param {number} df
   */
  constructor(df) {
    const logDensity = (/** @type {number} */ u) => df * (u - Math.expm1(2 * u) / 2);
    const matters = (/** @type {number} */ u) => logDensity(u) > -(NORMAL_REACH ** 2) / 2;
    this.#df = df;
    this.#bottom = boundary(matters, 0, -40);
    this.#top = boundary(matters, 0, 4);
    const width = (this.#top - this.#bottom) / SCALE_CELLS;
    for (let cell = 0; cell < SCALE_CELLS; cell++) {
      const mass = Math.exp(logDensity(this.#bottom + (cell + 0.5) * width));
      this.#cumulative[cell + 1] = this.#cumulative[cell] + mass;
    }
  }

  /** @param {number} scale */
  #chanceBelow(scale) {
    const place = SCALE_CELLS * ((Math.log(scale) - this.#bottom) / (this.#top - this.#bottom));
    const [cell, sums] = [clamp(Math.floor(place), 0, SCALE_CELLS - 1), this.#cumulative];
    return (sums[cell] + (place - cell) * (sums[cell + 1] - sums[cell])) / sums[SCALE_CELLS];
  }

  /**
   * Returns P(T ≤ t and S ≤ scaleBelow). The nodes cover only the S at which Φ(tS − shift) is
   * neither 0 nor 1, so a large shift costs no accuracy.
   * @param {number} t
   * @param {number} shift
   */
  cdf(t, shift, scaleBelow = Infinity) {
    t ||= 1e-300;
    const bottom = Math.exp(this.#bottom);
    const top = clamp(scaleBelow, bottom, Math.exp(this.#top));
    const [first, second] = [(shift - NORMAL_REACH) / t, (shift + NORMAL_REACH) / t];
    const start = clamp(Math.min(first, second), bottom, top);
    const stop = clamp(Math.max(first, second), bottom, top);
    const [belowStart, belowStop] = [this.#chanceBelow(start), this.#chanceBelow(stop)];
    const certain = t > 0 ? this.#chanceBelow(top) - belowStop : belowStart;
    if (start === stop) return certain;
    // Integrating over √S removes the kink that a fractional df puts at S = 0.
    const [df, from, to] = [this.#df, Math.sqrt(start), Math.sqrt(stop)];
    let [sum, total] = [0, 0];
    for (const { share, weight } of QUADRATURE) {
      const scale = (from + share * (to - from)) ** 2;
      const logDensity = (df - 0.5) * Math.log(scale) - (df / 2) * (scale - 1) * (scale + 1);
      const mass = weight * Math.exp(logDensity);
      sum += mass * normalCdf(t * scale - shift);
      total += mass;
    }
    return certain + ((belowStop - belowStart) * sum) / total;
  }

  /**
   * @param {number} probability
   * @param {number} shift
   */
  quantile(probability, shift) {
    return Math.sinh(boundary((x) => this.cdf(Math.sinh(x), shift) < probability, -40, 40));
  }
}
