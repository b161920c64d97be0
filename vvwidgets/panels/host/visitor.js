/** @import {Model} from "./page.js" */

const STORED_AS = "vvwidgets-visitor";

/** @returns {string | null} Nothing, if this browser lets a page store nothing. */
function visitorKey() {
  try {
    if (!localStorage.getItem(STORED_AS)) {
      const bytes = [...crypto.getRandomValues(new Uint8Array(16))];
      localStorage.setItem(STORED_AS, bytes.map((n) => n.toString(16).padStart(2, "0")).join(""));
    }
    return localStorage.getItem(STORED_AS);
  } catch {
    return null;
  }
}

/** @param {{model: Model}} view */
function render({ model }) {
  model.send({ key: visitorKey() });
}

export default { render };
