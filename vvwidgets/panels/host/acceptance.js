import { boundary, NoncentralT } from "./noncentral.js";

/**
 * @typedef {{variance: number, n: number}} Sample
 * @typedef {Sample & {memory: number, dfShare: number, track: string}} Remembering
 * @typedef {{reaches: number[], risks: number[], sizes: number[]}} Reach
 * @typedef {{lower: number, upper: number, beta: number[], method: string, samples: Sample[],
 *   isPooled: boolean}} Plan
 * @typedef {{share: number, df: number}} Part A variance's share of the squared standard error.
 */

/** @type {(numbers: number[]) => number} */
const sumOf = (numbers) => numbers.reduce((total, number) => total + number, 0);

/** @type {(parts: Part[]) => number} */
const welchDf = (parts) =>
  sumOf(parts.map(({ share }) => share)) ** 2 /
  sumOf(parts.map(({ share, df }) => share ** 2 / df));

/**
 * Returns the standard error, the region for D and the chance of passing, as acceptance.py does.
 * @param {Plan} plan
 */
export function acceptanceOf({ lower, upper, beta, method, samples, isPooled }) {
  const pooledDf = sumOf(samples.map(({ n }) => n - 1));
  const pooled = sumOf(samples.map(({ variance, n }) => variance * (n - 1))) / pooledDf;
  const squares = samples.map(({ variance, n }) => (isPooled ? pooled : variance) / n);
  const error = Math.sqrt(sumOf(squares));
  const parts = isPooled
    ? [{ share: 1, df: pooledDf }]
    : samples
        .map(({ n }, side) => ({ share: squares[side] / error ** 2, df: n - 1 }))
        .filter(({ share }) => share);
  const statistic = new NoncentralT(welchDf(parts));
  // Mirrored, the lower end obeys the same formula as the upper.
  const [minusLow, high] = [-lower / error, upper / error].map((limit, end) => {
    if (limit === Infinity) return limit;
    return method === "tost"
      ? limit + statistic.quantile(beta[end], 0)
      : statistic.quantile(beta[end], limit);
  });
  const low = -minusLow;
  /** @type {(shift: number) => number} */
  const chance =
    method === "tost"
      ? tostChance(lower / error, upper / error, beta, parts)
      : (shift) =>
          (high === Infinity ? 1 : statistic.cdf(high, shift)) -
          (low === -Infinity ? 0 : statistic.cdf(low, shift));
  const passes = (/** @type {number} */ d) => Math.max(chance(d / error), 0);
  return { error, region: [low * error, high * error], passes };
}

/**
 * In two one-sided tests, each sample places the region anew.
 * @param {number} lower
 * @param {number} upper
 * @param {number[]} beta
 * @param {Part[]} parts
 */
function tostChance(lower, upper, beta, parts) {
  const statistic = new NoncentralT(sumOf(parts.map(({ df }) => df)));
  const splits = varianceSplits(parts).map(({ weight, df, stretch }) => {
    const central = new NoncentralT(df);
    const [atLower, atUpper] = beta.map((risk) => stretch * central.quantile(risk, 0));
    const closes = atLower + atUpper < 0 ? (lower - upper) / (atLower + atUpper) : Infinity;
    return { weight, atLower, atUpper, closes };
  });
  return (/** @type {number} */ shift) =>
    sumOf(
      splits.map(({ weight, atLower, atUpper, closes }) => {
        const high = upper === Infinity ? 1 : statistic.cdf(atUpper, shift - upper, closes);
        const low = lower === -Infinity ? 0 : statistic.cdf(-atLower, shift - lower, closes);
        return weight * (high - low);
      }),
    ) / sumOf(splits.map(({ weight }) => weight));
}

/**
 * Returns nodes over the split between Welch's variances, a beta variable, evenly in its logit.
 * @param {Part[]} parts
 */
function varianceSplits(parts) {
  if (parts.length === 1) return [{ weight: 1, df: parts[0].df, stretch: 1 }];
  const [a, b] = parts.map(({ df }) => df / 2);
  const logDensity = (/** @type {number} */ x) => a * x - (a + b) * Math.log1p(Math.exp(x));
  const [mode, step] = [Math.log(a / b), Math.min(0.7 * Math.sqrt(1 / a + 1 / b), 0.5)];
  const matters = (/** @type {number} */ x) => logDensity(x) > logDensity(mode) - 9;
  const [from, to] = [boundary(matters, mode, -60), boundary(matters, mode, 60)];
  return Array.from({ length: Math.ceil((to - from) / step) + 1 }, (_, index) => {
    const logit = from + index * step;
    const estimated = parts.map(({ share, df }, side) => ({
      share: share / df / (1 + Math.exp(side ? logit : -logit)),
      df,
    }));
    return {
      weight: Math.exp(logDensity(logit) - logDensity(mode)),
      df: welchDf(estimated),
      stretch: Math.sqrt(2 * (a + b) * sumOf(estimated.map(({ share }) => share))),
    };
  });
}

/**
 * Each step of a slider asks for much the same quantiles.
 * @type {Map<string, number>}
 */
const criticalValues = new Map();

/** @type {(df: number, risk: number) => number} */
function critical(df, risk) {
  if (criticalValues.size > 500) criticalValues.clear();
  const t = criticalValues.get(`${df} ${risk}`) ?? -new NoncentralT(df).quantile(risk, 0);
  criticalValues.set(`${df} ${risk}`, t);
  return t;
}

/**
 * Returns how far a plain t interval reaches: the wider of Welch's and the pooled one.
 * @param {Remembering[]} samples
 * @param {number[]} sizes
 * @param {number[]} risks
 */
function plainReach(samples, sizes, risks) {
  const weights = samples.map(({ memory }, side) => memory / sizes[side]);
  const parts = samples.map(({ variance, dfShare }, side) => ({
    share: variance * weights[side],
    df: dfShare * (sizes[side] - 1),
  }));
  const pooled =
    sumOf(samples.map(({ variance }, side) => variance * (sizes[side] - 1))) /
    sumOf(sizes.map((n) => n - 1));
  const [df, pooledDf] = [welchDf(parts), sumOf(parts.map((part) => part.df))];
  const t = risks.map((risk) => critical(df, risk));
  const reaches = risks.map((risk, end) =>
    Math.max(
      t[end] * Math.sqrt(sumOf(parts.map(({ share }) => share))),
      critical(pooledDf, risk) * Math.sqrt(pooled * sumOf(weights)),
    ),
  );
  return { reaches, t, df };
}

/**
 * Stretches an interval from Python to other sizes and risks, and gives outlook.py's curve for it.
 * What Python allowed for skewness and the like shrinks as the interval does.
 * @param {Reach} known
 * @param {Remembering[]} samples
 * @param {number[]} sizes
 * @param {number[]} risks
 */
export function outlookOf(known, samples, sizes, risks) {
  const before = plainReach(samples, known.sizes, known.risks).reaches;
  const { reaches: plain, t, df } = plainReach(samples, sizes, risks);
  const welch = new NoncentralT(df);
  const reaches = plain.map(
    (reach, end) => reach * (known.reaches[end] / before[end]) ** Math.min(reach / before[end], 2),
  );
  /** @type {(room: number, end: number) => number} */
  const clears = (room, end) =>
    room === Infinity ? 1 : welch.cdf(t[end] * (room / reaches[end] - 1), 0);
  /** @type {(d: number, lower: number, upper: number) => number} */
  const passes = (d, lower, upper) => Math.max(clears(d - lower, 0) + clears(upper - d, 1) - 1, 0);
  return { reaches, passes };
}
