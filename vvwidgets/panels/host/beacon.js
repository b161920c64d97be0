/** @param {{model: any, el: HTMLElement}} view */
function render({ model, el }) {
  if (!model.get("is_due")) return;
  model.set("is_due", false);
  model.save_changes();
  // The view joins the page only after this, and then it gets a width.
  const arrival = new ResizeObserver(() => {
    if (!el.clientWidth) return;
    arrival.disconnect();
    el.parentElement?.scrollIntoView({ block: model.get("block") });
  });
  arrival.observe(el);
  return () => arrival.disconnect();
}

export default { render };
