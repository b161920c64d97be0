import { sketch, uncrossed } from "./curves.js";
import { append } from "./page.js";

/** @import {Drawing} from "./page.js" */

/** @type {(selector: string) => HTMLElement} */
const part = (selector) => /** @type {HTMLElement} */ (document.querySelector(selector));

/**
 * Works the saved page. Python's verdict shows only while the sliders are as they were saved.
 * @param {Pick<Drawing, "marks" | "size" | "curves">} drawing
 */
function workPage({ marks, size, curves }) {
  if (!curves) return;
  const values = { ...curves.values };
  const form = /** @type {HTMLFormElement} */ (part("form"));
  const show = () => {
    const isSaved = Object.entries(values).every(([name, value]) => value === curves.values[name]);
    const drawn = isSaved ? marks : sketch(curves, values, size);
    part("#marks").innerHTML = drawn ?? "";
    part("#verdict").hidden = !isSaved;
    part("#moved").hidden = isSaved;
    part("#beyond").hidden = drawn !== null;
    for (const output of form.querySelectorAll("output"))
      output.value = String(Number(values[output.name].toPrecision(12))).replace("-", "−");
  };
  for (const [name, track] of Object.entries(curves.tracks)) {
    if (!(name in values)) continue;
    const label = append("label", "", part("#sliders"));
    append("span", "", label).textContent = track.label;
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
