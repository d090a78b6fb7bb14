// One analysis or near miss: its tree, its f-structure, its other projections and its argument structure.

import { card, fill, html, isolated, part } from "./dom.js";
import { addStops, link, reveal } from "./linking.js";
import { Matrices } from "./matrix.js";
import { drawTree } from "./tree.js";

/** @import { Arguments, Fault, Figure } from "./types.d.ts" */

const element = part("figure");
link(element);

/** @param {Arguments} structure */
function drawArguments({ predicates, links }) {
  /**
   * @param {number} at
   * @param {number} depth
   */
  const predicate = (at, depth) =>
    html("bdi", { class: "predicate", "data-unit": predicates[at].unit, "data-stop": depth }, predicates[at].name);
  const lines = predicates.map((_, at) => {
    const own = links.filter((link) => link.from === at);
    if (own.length === 0 && links.some((link) => link.to === at)) return undefined;
    const dependants = own.map((link) => {
      const label = isolated(link.role ? `${link.role} (${link.function})` : link.function, "attribute");
      return html("span", { class: link.argument ? "argument" : "modifier" }, label, " ", predicate(link.to, 1));
    });
    return html("li", {}, predicate(at, 0), html("span", {}, dependants));
  });
  return html("ul", { class: "arguments" }, lines);
}

/** @param {(Node | string | undefined)[]} content */
function pane(...content) {
  return html("div", { class: "pane", dir: "ltr" }, content);
}

export function clearFigure() {
  fill(element, []);
}

/**
 * @param {Figure} figure
 * @param {Fault[]} faults
 * @param {boolean} isMirrored
 */
export function showFigure({ tree, matrix, message, arguments: structure }, faults, isMirrored) {
  const [matrices, focused] = [new Matrices(faults), element.querySelector(".card:focus-within")?.ariaLabel];
  fill(element, [
    card("C-structure", isMirrored ? "c-structure mirrored" : "c-structure", pane(drawTree(tree, isMirrored))),
    card("F-structure", "f-structure", pane(matrix ? matrices.draw(matrix) : message)),
    ...[...matrices.projections].map(([name, all]) => card(`Projection ${name}`, "projection", pane(...all))),
    structure.predicates.length > 0 && card("Argument structure", "a-structure", pane(drawArguments(structure))),
  ]);
  addStops(element);
  const violated = element.querySelector(".violated");
  if (violated) reveal(violated);
  const same = [...element.children].find((own) => own.ariaLabel === focused)?.querySelector("[data-stop]");
  if (same instanceof HTMLElement || same instanceof SVGElement) same.focus();
}
