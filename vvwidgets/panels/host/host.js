import { Brush } from "./brush.js";
import { Channel } from "./channel.js";
import { Grips } from "./grips.js";
import { marksIn } from "./marks.js";
import { append, setShown } from "./page.js";
import { Preview } from "./preview.js";
import { addReadout } from "./readout.js";
import { followTheme } from "./theme.js";
import { watchForWaiting } from "./waiting.js";

/** @import {Drawing, Model} from "./page.js" */

const PIXELS_PER_POINT = 1.25;
const USUAL_FONT_PIXELS = 14;
const WIDTH_STEP = 20;

/** @param {{model: Model, el: HTMLElement}} view */
function render({ model, el }) {
  const closing = new AbortController();
  const { signal } = closing;
  const host = append("div", "vv-host", el);
  const stage = append("div", "vv-stage", host);
  const picture = append("div", "vv-picture", stage);
  const [frame, marks] = [append("img", "vv-frame", picture), append("div", "vv-marks", picture)];
  frame.draggable = false;
  // JupyterLab would otherwise take the keys that zoom for its own shortcuts.
  stage.dataset.lmSuppressShortcuts = "true";

  const brush = new Brush(stage, model, signal);
  const preview = new Preview(model, signal, () => showMarks());
  const grips = new Grips(stage, model, signal, (name, at) => preview.drag(name, at));
  const hideReadout = addReadout(
    stage,
    model,
    signal,
    () => grips.isHeld || brush.isActive || preview.isPending,
  );
  const checkTheme = followTheme(host, signal);

  const resizing = new Channel(model, "resize", signal);
  let reported = 0;
  const reportWidth = () => {
    // Larger text magnifies the chart, which is then drawn for a narrower page.
    const zoom = Number.parseFloat(getComputedStyle(host).fontSize) / USUAL_FONT_PIXELS;
    const pixels = WIDTH_STEP * Math.floor(host.clientWidth / zoom / WIDTH_STEP);
    if (!pixels || pixels === reported || !model.get("drawing").size) return;
    reported = pixels;
    checkTheme();
    resizing.send({ pixels });
  };
  const sizes = new ResizeObserver(reportWidth);
  sizes.observe(host);

  const showFrame = () => {
    URL.revokeObjectURL(frame.src);
    frame.alt = model.get("label");
    if (!model.get("frame")?.byteLength) return;
    frame.src = URL.createObjectURL(new Blob([model.get("frame")], { type: "image/svg+xml" }));
  };
  const updating = append("div", "vv-updating", stage);
  let isWaiting = false;
  const showPending = () => {
    const isPending = isWaiting || preview.isPending;
    const said = isWaiting ? "Waiting for Python, which is busy…" : "Updating the numbers…";
    if (updating.textContent !== said) updating.textContent = said;
    setShown(updating, isPending);
    picture.classList.toggle("vv-stale", isWaiting && !preview.isPending);
    el.closest(".vv-panel")?.setAttribute("aria-busy", String(isPending));
  };
  watchForWaiting(el, model, signal, (waits) => {
    isWaiting = waits;
    showPending();
  });
  const drawMarks = marksIn(marks);
  const showMarks = () => {
    const current = preview.current();
    drawMarks(current.marks);
    grips.show(current.handles);
    hideReadout();
    showPending();
  };
  const showDrawing = () => {
    /** @type {Drawing} */
    const drawing = model.get("drawing");
    stage.hidden = !drawing.size;
    if (!drawing.size) return;
    const [width, height] = drawing.size;
    stage.style.width = `${(width * PIXELS_PER_POINT) / USUAL_FONT_PIXELS}em`;
    stage.style.aspectRatio = `${width} / ${height}`;
    preview.receive();
    showMarks();
    brush.show(drawing);
    if (!reported) reportWidth();
  };
  // anywidget takes away the view's own listener for its classes.
  const showOrHide = () =>
    el.classList.toggle("vv-hidden", model.get("_dom_classes").includes("vv-hidden"));
  const listeners = Object.entries({
    _dom_classes: showOrHide,
    frame: showFrame,
    frame_grips: showDrawing,
    drawing: showDrawing,
    explained: showPending,
  });
  for (const [trait, listener] of listeners) model.on(`change:${trait}`, listener);
  showOrHide();
  showFrame();
  showDrawing();

  return () => {
    closing.abort();
    sizes.disconnect();
    for (const [trait, listener] of listeners) model.off(`change:${trait}`, listener);
    URL.revokeObjectURL(frame.src);
  };
}

export default { render };
