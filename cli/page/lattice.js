// Draws the lattices of a sentence. Each edge spans the positions that it joins.

import { card, html, isolated } from "./dom.js";

/** @import { Edge, Lattices } from "./types.d.ts" */

/**
 * @param {Edge[]} edges
 * @param {boolean} isMirrored
 */
function draw(edges, isMirrored) {
  /** For each row, where its last edge ends. @type {number[]} */
  const ends = [];
  const items = edges
    .toSorted((a, b) => a.from - b.from)
    .map(({ from, to, text, kind, categories }) => {
      // An edge goes on from one that leads to it, where there is such a row.
      const free = ends.includes(from) ? ends.indexOf(from) : ends.findIndex((end) => end < from);
      const row = free < 0 ? ends.length : free;
      ends[row] = to;
      const item = html(
        "li",
        { class: `edge ${kind}-edge`, title: `${kind}, from ${from} to ${to}` },
        html("small", { class: "position" }, String(from)),
        html("span", {}, isolated(text), isolated(categories.join(" "), "categories")),
        html("small", { class: "position" }, String(to)),
      );
      item.style.gridArea = `${row + 1} / ${from + 1} / auto / ${to + 1}`;
      return item;
    });
  return html("ul", { class: "lattice", dir: isMirrored ? "rtl" : "ltr" }, items);
}

/**
 * @param {Lattices} lattices
 * @param {boolean} isMirrored
 */
export function drawLattices({ tokens, lattice }, isMirrored) {
  const hasMorphology = JSON.stringify(tokens) !== JSON.stringify(lattice);
  const content = [
    draw(tokens, isMirrored),
    hasMorphology && html("h3", {}, "With the morphology"),
    hasMorphology && draw(lattice, isMirrored),
  ];
  return card(
    "Token lattice",
    "",
    html("div", { class: "pane", tabindex: 0 }, tokens.length > 0 ? content : "The tokenizer gives no tokens."),
  );
}
