const OUTLINES = / d="([^"]*)"/;

/**
 * Returns a function that shows SVG in an element. Most steps of a slider change only the paths'
 * outlines, and to set those is quicker than to build the picture again.
 * @param {HTMLElement} element
 */
export function marksIn(element) {
  /** @type {string[]} */
  let shown = [];
  return (/** @type {string} */ svg) => {
    // The outlines stand at the odd places, with all the rest between them.
    const pieces = svg.split(OUTLINES);
    const paths = element.querySelectorAll("path[d]");
    const isAlike =
      pieces.length === shown.length &&
      pieces.length === 2 * paths.length + 1 &&
      pieces.every((piece, at) => at % 2 || piece === shown[at]);
    if (isAlike) {
      paths.forEach((path, number) => {
        const at = 2 * number + 1;
        if (pieces[at] !== shown[at]) path.setAttribute("d", pieces[at]);
      });
    } else {
      // Matplotlib escapes the user's labels in its marks, and the preview has none.
      element.innerHTML = svg;
    }
    shown = pieces;
  };
}
