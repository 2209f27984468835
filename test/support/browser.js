// What the tests need to see of a page: its time, the texts on its canvases, and texts that hide each other.

window.shownTime = () => document.querySelector("#time").textContent.split(":").reduce((sum, part) => 60 * sum + parseFloat(part), 0);

const { getContext } = HTMLCanvasElement.prototype, { fillText } = CanvasRenderingContext2D.prototype;

HTMLCanvasElement.prototype.getContext = function (...rest) {
  this.texts = []; // the page asks for a context each time that it clears a canvas
  return getContext.apply(this, rest);
};

CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
  const size = this.measureText(text);
  const [left, right] = [x - size.actualBoundingBoxLeft, x + size.actualBoundingBoxRight];
  if (text) this.canvas.texts.push({ text, left, right, top: y - 4.5, bottom: y + 4.5 });
  fillText.call(this, text, x, y);
};

function paintedTexts(canvas) {
  const { x, y } = canvas.getBoundingClientRect();
  return canvas.texts.map(({ text, left, right, top, bottom }) => ({ text, left: left + x, right: right + x, top: top + y, bottom: bottom + y }));
}

/** A box for each line of each text, less its leading, and as far as its own element shows it. */
function writtenTexts(part) {
  const [found, walker, range] = [[], document.createTreeWalker(part, NodeFilter.SHOW_TEXT), new Range()];
  while (walker.nextNode()) {
    const { data: text, parentElement: owner } = walker.currentNode;
    if (!text.trim() || !owner.checkVisibility() || owner.closest("option")) continue;
    range.selectNodeContents(walker.currentNode);
    const edge = owner.closest("h1, .head, .cell, #held > *, td:first-child small")?.getBoundingClientRect().right ?? Infinity;
    for (const { left, right, top, bottom } of range.getClientRects()) found.push({ text, node: walker.currentNode, left, right: Math.min(right, edge), top: top + 2, bottom: bottom - 2 });
  }
  return found;
}

/** Each pair of texts in a part of the page that overprint, and each text that runs off the side of the screen. */
window.overprints = (selector) => {
  const part = document.querySelector(selector);
  const boxes = [...writtenTexts(part), ...[...part.querySelectorAll("canvas")].flatMap(paintedTexts)];
  const shared = (a, b, low, high) => Math.min(a[high], b[high]) - Math.max(a[low], b[low]) > 0.5;
  const pairs = boxes.flatMap((a, n) => boxes.slice(n + 1).filter((b) => (a.node ?? a) !== b.node && shared(a, b, "left", "right") && shared(a, b, "top", "bottom")).map((b) => [a.text, b.text]));
  return [...pairs, ...boxes.filter(({ left, right }) => left < 0 || right > innerWidth).map(({ text }) => [text])];
};
