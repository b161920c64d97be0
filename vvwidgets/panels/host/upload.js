import { append } from "./page.js";

/** @import {Model} from "./page.js" */

const PIECE_BYTES = 2_000_000;
const PATIENCE_MS = 30_000;

/** @param {number} bytes */
function inWords(bytes) {
  if (bytes >= 1e9) return `${Number((bytes / 1e9).toFixed(2))} GB`;
  return bytes >= 1e6 ? `${Math.round(bytes / 1e6)} MB` : `${Math.ceil(bytes / 1e3)} kB`;
}

/**
 * Sends a message, and waits until the kernel has taken it.
 * @param {Model} model
 * @param {{batch: number, kind: string, [key: string]: unknown}} message
 * @param {() => void} isLate
 * @param {ArrayBuffer[]} [buffers]
 * @returns {Promise<void>}
 */
function exchange(model, message, isLate, buffers) {
  return new Promise((done, fail) => {
    const timer = setTimeout(isLate, PATIENCE_MS);
    const receive = (/** @type {{batch: number, error: string}} */ { batch, error }) => {
      if (batch !== message.batch) return;
      clearTimeout(timer);
      model.off("msg:custom", receive);
      if (error) fail(new Error(error));
      else done();
    };
    model.on("msg:custom", receive);
    model.send(message, undefined, buffers);
  });
}

/** @param {{model: Model, el: HTMLElement}} view */
function render({ model, el }) {
  const zone = append("div", "vv-drop", el);
  const button = append("button", "jupyter-button widget-upload", zone);
  const [input, bar] = [append("input", "", zone), append("progress", "", zone)];
  const status = append("span", "vv-drop-status", zone);
  const [multiple, most] = [model.get("multiple"), model.get("most_bytes")];
  Object.assign(input, { type: "file", multiple, hidden: true });
  button.textContent = model.get("label");
  status.role = "status";
  let latest = 0;

  /** @type {(words: string, isError?: boolean) => void} */
  const say = (words, isError = false) => {
    status.textContent = words;
    zone.classList.toggle("vv-drop-failed", isError);
  };
  const upload = async (/** @type {File[]} */ files) => {
    if (!files.length) return;
    const batch = Math.random();
    const names = files.map((file) => file.name).join(", ");
    const total = files.reduce((sum, file) => sum + file.size, 0);
    if (files.length > 1 && !multiple) return say("Choose one file here.", true);
    if (total > most) {
      const remedy = "Compress it, or copy it to the server and give its path.";
      return say(
        `${names}: ${inWords(total)} is over the limit of ${inWords(most)}. ${remedy}`,
        true,
      );
    }
    const isLate = () => {
      if (latest === batch) say(`${names}: waiting for Python, which is busy or has stopped.`);
    };
    latest = batch;
    Object.assign(bar, { hidden: false, max: total || 1, value: 0 });
    say(`Uploading ${names} (${inWords(total)}).`);
    try {
      const listed = files.map(({ name, size }) => ({ name, size }));
      await exchange(model, { batch, kind: "start", files: listed }, isLate);
      for (const [at, file] of files.entries()) {
        for (let start = 0; start < file.size && latest === batch; start += PIECE_BYTES) {
          const piece = await file.slice(start, start + PIECE_BYTES).arrayBuffer();
          await exchange(model, { batch, kind: "piece", file: at }, isLate, [piece]);
          if (latest === batch) bar.value += piece.byteLength;
        }
      }
      if (latest !== batch) return;
      say(`Reading ${names}.`);
      await exchange(model, { batch, kind: "end" }, () => {});
      if (latest === batch) say(`Received ${names}.`);
    } catch (error) {
      const cause =
        error instanceof DOMException
          ? "It could not be read. Is it a folder?"
          : /** @type {Error} */ (error).message;
      if (latest === batch) say(`${names} was not uploaded. ${cause}`, true);
    } finally {
      if (latest === batch) bar.hidden = true;
    }
  };

  button.addEventListener("click", () => input.click());
  input.addEventListener("change", () => {
    upload([...(input.files ?? [])]);
    // So that the same file, once it is mended, can be chosen again.
    input.value = "";
  });
  for (const kind of /** @type {const} */ (["dragenter", "dragover", "dragleave", "drop"])) {
    zone.addEventListener(kind, (event) => {
      event.preventDefault();
      event.stopPropagation();
      zone.classList.toggle("vv-drop-over", kind === "dragenter" || kind === "dragover");
      if (kind === "drop") upload([...(event.dataTransfer?.files ?? [])]);
    });
  }
  bar.hidden = true;
  say(`or drop ${multiple ? "files" : "a file"} here, up to ${inWords(most)}`);
}

export default { render };
