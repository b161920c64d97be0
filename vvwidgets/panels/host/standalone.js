import { chancesOf, Scales, sketch, uncrossed } from "./curves.js";
import { append } from "./page.js";

/** @import {Curves, Values} from "./curves.js" */
/** @import {Drawing} from "./page.js" */

/** @type {(selector: string) => HTMLElement} */
const part = (selector) => /** @type {HTMLElement} */ (document.querySelector(selector));

/**
 * @param {Curves} curves
 * @param {Values} values
 */
function showRisks(curves, values) {
  const { lower, upper } = new Scales(curves, values);
  const { bold } = chancesOf(curves, values);
  const about = (/** @type {number} */ chance) =>
    chance < 0.01 ? "&lt;1%" : chance > 0.99 ? "&gt;99%" : `${Math.round(100 * chance)}%`;
  const atLimit = Math.max(...[lower, upper].filter(Number.isFinite).map(bold));
  const perfect = `<b>${about(1 - bold(0))}</b>of perfect models do not pass`;
  part(".vv-risks").innerHTML =
    `<div class="vv-builder">${lower < 0 && 0 < upper ? perfect : ""}</div>` +
    `<div><b>${about(atLimit)}</b>of models at a limit pass</div>`;
}

/**
 * Works the saved page. Python's verdict shows only while β, L and U are as they were saved.
 * @param {Pick<Drawing, "marks" | "size" | "curves">} drawing
 */
function workPage({ marks, size, curves }) {
  if (!curves) return;
  const values = { ...curves.values };
  const form = /** @type {HTMLFormElement} */ (part("form"));
  const savedRisks = part(".vv-risks").innerHTML;
  const show = () => {
    const moved = Object.keys(values).filter((name) => values[name] !== curves.values[name]);
    const isSaved = moved.every((name) => name.startsWith("n_"));
    const drawn = moved.length ? sketch(curves, values, size) : marks;
    const color = isSaved ? curves.outcomeColor : "currentColor";
    part("#marks").innerHTML = drawn?.replaceAll(curves.outcomeColor, color) ?? "";
    for (const said of document.querySelectorAll(".saved"))
      said.toggleAttribute("hidden", !isSaved);
    if (moved.length) showRisks(curves, values);
    else part(".vv-risks").innerHTML = savedRisks;
    part("#projected").hidden = !moved.some((name) => name.startsWith("n_"));
    part("#moved").hidden = isSaved;
    part("#beyond").hidden = drawn !== null;
    for (const output of form.querySelectorAll("output"))
      output.value = String(Number(values[output.name].toPrecision(12))).replace("-", "−");
  };
  for (const [name, track] of Object.entries(curves.tracks)) {
    if (!(name in values)) continue;
    const label = append("label", "", part("#sliders"));
    append("span", "", label).textContent = `${track.label}, ${track.gloss}`;
    const input = append("input", "", label);
    const { min, max, position } = track;
    Object.assign(input, {
      type: "range",
      min,
      max,
      defaultValue: position,
      ariaLabel: track.label,
    });
    append("output", "", label).name = name;
    input.addEventListener("input", () => {
      input.valueAsNumber = uncrossed(name, input.valueAsNumber, track, values);
      values[name] = Number((input.valueAsNumber * track.step).toPrecision(15));
      show();
    });
  }
  form.addEventListener("reset", () => {
    Object.assign(values, curves.values);
    setTimeout(show); // The reset itself, which empties the outputs, comes after this event.
  });
  show();
}

workPage(JSON.parse(part("#drawing").textContent ?? ""));
