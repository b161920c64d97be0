/**
 * Marks the element while the page is dark. Light text tells that in any front end.
 * @param {HTMLElement} element
 * @param {AbortSignal} signal
 */
export function followTheme(element, signal) {
  const look = () => {
    const [red = 0, green = 0, blue = 0] = (
      getComputedStyle(element).color.match(/[\d.]+/g) ?? []
    ).map(Number);
    element.classList.toggle("vv-dark", red + green + blue > 384);
  };
  // A theme's style sheet may arrive after the attribute that announces it.
  const observer = new MutationObserver(() => {
    look();
    setTimeout(look, 500);
  });
  for (const root of [document.documentElement, document.body])
    observer.observe(root, { attributes: true });
  document.addEventListener("load", look, { capture: true, signal });
  signal.addEventListener("abort", () => observer.disconnect());
  return look;
}
