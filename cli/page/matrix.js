// Draws an f-structure as an attribute-value matrix, and each other projection as matrices of its own.

import { html, isolated } from "./dom.js";

/** @import { Cell, Fault, Matrix, Piece } from "./types.d.ts" */

/**
 * @param {string} label
 * @param {number} unit
 */
function tag(label, unit) {
  return html("span", { class: "tag", "data-unit": unit }, label);
}

/** @param {Piece} piece */
function drawPiece(piece) {
  if (typeof piece === "string") return piece;
  if ("name" in piece) return isolated(piece.name);
  return "function" in piece ? isolated(piece.function, "attribute") : tag(String(piece.tag), piece.unit);
}

export class Matrices {
  /**
   * The structures of each projection, such as `s::`, that have been met.
   * @type {Map<string, HTMLElement[]>}
   */
  projections = new Map();
  #faults;

  /** @param {Fault[]} faults */
  constructor(faults) {
    this.#faults = faults;
  }

  /**
   * @param {Cell} cell
   * @param {number} depth
   * @returns {HTMLElement}
   */
  draw(cell, depth = 0) {
    if (Array.isArray(cell)) return html("span", { class: "value" }, cell.map(drawPiece));
    const faults = this.#faults.filter((fault) => fault.unit === cell.unit);
    const wrong = new Set(faults.flatMap((fault) => fault.attribute ?? []));
    const isWrong = faults.some((fault) => fault.attribute === undefined);
    const rows = cell.rows.map(({ attribute, value }) => {
      const isProjection = attribute.endsWith("::") && !Array.isArray(value);
      const drawn = isProjection ? this.#project(attribute, value) : this.draw(value, depth + 1);
      return this.#row(attribute, drawn, wrong.delete(attribute));
    });
    for (const attribute of wrong) rows.push(this.#row(attribute, html("span", { class: "value" }, "missing"), true));
    const members = cell.members.map((member) => this.draw(member, depth + 1));
    const set = members.length > 0 && html("div", { class: "set" }, html("div", {}, members));
    const style = `unit${set && rows.length === 0 ? " bare" : ""}${isWrong ? " violated" : ""}`;
    const unit = html("div", { class: style, role: "group", "data-unit": cell.unit, "data-stop": depth }, rows, set);
    return cell.tag === undefined ? unit : html("div", { class: "tagged" }, tag(String(cell.tag), cell.unit), unit);
  }

  /**
   * @param {string} attribute
   * @param {HTMLElement} value
   * @param {boolean} isViolated
   */
  #row(attribute, value, isViolated) {
    return html("div", { class: isViolated ? "row violated" : "row" }, isolated(attribute, "attribute"), value);
  }

  /**
   * Sets a structure aside, and gives the tag that stands for it.
   * @param {string} name
   * @param {Matrix} matrix
   */
  #project(name, matrix) {
    const all = this.projections.get(name) ?? [];
    const label = `${name.slice(0, -2)}${all.length + 1}`;
    const tagged = html("div", { class: "tagged" }, tag(label, matrix.unit));
    this.projections.set(name, [...all, tagged]);
    tagged.append(this.draw(matrix));
    return html("span", { class: "value" }, tag(label, matrix.unit));
  }
}
