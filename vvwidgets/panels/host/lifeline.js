const GONE = ["dead", "restarting", "autorestarting"];

/**
 * JupyterLab forgets where a display belongs when the page is reloaded, and drops its updates.
 * @param {any} notebook
 * @param {string} still
 * @param {Record<string, string>} data
 */
function renewStill(notebook, still, data) {
  for (const { outputs } of notebook?.cells ?? []) {
    for (let at = 0; at < (outputs?.length ?? 0); at++) {
      const html = String(outputs.get(at).data["text/html"]);
      if (html.startsWith(`<div class="${still}">`) && html !== data["text/html"])
        outputs.set(at, { output_type: "display_data", data, metadata: {} });
    }
  }
}

/**
 * Not every front end lets a widget see its kernel. In those that do not, this does nothing.
 * @param {{model: any, el: HTMLElement}} view
 */
function render({ model, el }) {
  const manager = model.widget_manager;
  const kernel = manager?.kernel;
  if (!kernel?.statusChanged) return;
  const markGone = () => el.closest(".vv-panel")?.classList.add("vv-gone");
  const onStatus = () => GONE.includes(kernel.status) && markGone();
  const onConnection = () =>
    el.closest(".vv-panel")?.classList.toggle("vv-lost", kernel.connectionStatus !== "connected");
  const onMessage = (/** @type {unknown} */ _, /** @type {any} */ { header, content }) => {
    const still = model.get("still");
    if (header.msg_type === "update_display_data" && content.transient?.display_id === still)
      renewStill(manager.context?.model, still, content.data);
  };
  const links = [
    [kernel.statusChanged, onStatus],
    [kernel.connectionStatusChanged, onConnection],
    [kernel.disposed, markGone],
    [kernel.iopubMessage, onMessage],
  ];
  for (const [signal, slot] of links) signal.connect(slot);
  return () => {
    for (const [signal, slot] of links) signal.disconnect(slot);
  };
}

export default { render };
