// Draws a c-structure.

import { svg } from "./dom.js";

/** @import { Tree } from "./types.d.ts" */
/** @typedef {{ node: Tree, own: number, width: number, daughters: Shape[] }} Shape */

const [LEVEL, HEIGHT, GAP, PADDING] = [44, 22, 4, 6];
/** A tree that would have to shrink below this scrolls instead. */
const SMALLEST = 0.7;
const ruler = document.createElement("canvas").getContext("2d");

/** @param {Shape[]} shapes */
function breadth(shapes) {
  return shapes.reduce((sum, shape) => sum + shape.width, 0);
}

/**
 * @param {Tree} node
 * @param {{ word: string, category: string }} fonts
 * @returns {Shape}
 */
function measure(node, fonts) {
  if (ruler) ruler.font = node.word === undefined ? fonts.category : fonts.word;
  const own = (ruler?.measureText(node.word ?? node.category ?? "").width ?? 0) + 2 * PADDING;
  const daughters = (node.children ?? []).map((child) => measure(child, fonts));
  return { node, own, width: Math.max(own + GAP, breadth(daughters)), daughters };
}

/**
 * @param {Tree} root
 * @param {boolean} isMirrored Whether the words run from right to left.
 */
export function drawTree(root, isMirrored) {
  const style = getComputedStyle(document.documentElement);
  const top = measure(root, { word: style.getPropertyValue("--word"), category: style.getPropertyValue("--category") });
  /** @type {SVGElement[]} */
  const nodes = [];
  let [branches, height] = ["", 0];

  /**
   * Gives the middle of the node. A word has the f-structure of its mother.
   * @param {Shape} shape
   * @param {number} left
   * @param {number} level
   * @param {number} [above]
   * @returns {number}
   */
  function place({ node, own, width, daughters }, left, level, above) {
    const [unit, y, isWord] = [node.word === undefined ? node.unit : above, level * LEVEL, node.word !== undefined];
    const label = node.word ?? node.category ?? "";
    const group = svg("g", {
      class: isWord ? "word" : "node",
      "data-unit": unit,
      "data-stop": level,
      role: "treeitem",
      "aria-level": level + 1,
      "aria-label": label,
    });
    nodes.push(group);
    let edge = left + (width - breadth(daughters)) / 2;
    const middles = daughters.map((daughter) =>
      place(daughter, (edge += daughter.width) - daughter.width, level + 1, unit),
    );
    const centre = middles.length > 0 ? (middles[0] + middles[middles.length - 1]) / 2 : left + width / 2;
    const middle = Math.min(Math.max(centre, left + own / 2), left + width - own / 2);
    const across = (/** @type {number} */ x) => (isMirrored ? top.width - x : x);
    for (const end of middles) branches += `M${across(middle)} ${y + HEIGHT}L${across(end)} ${y + LEVEL}`;
    group.append(
      svg("rect", { x: across(middle) - own / 2, y, width: own, height: HEIGHT, rx: 5 }),
      svg("text", { x: across(middle), y: y + 16 }, label),
    );
    height = Math.max(height, y + HEIGHT);
    return middle;
  }

  place(top, 0, 0);
  const frame = { class: "tree", role: "tree", "aria-label": "Tree", viewBox: `-2 -2 ${top.width + 4} ${height + 4}` };
  const drawing = svg("svg", { ...frame, width: top.width + 4 }, svg("path", { d: branches }), nodes);
  drawing.style.minWidth = `${top.width * SMALLEST}px`;
  return drawing;
}
