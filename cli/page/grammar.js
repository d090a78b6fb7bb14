// Follows the grammar as it is compiled again, and shows its errors and warnings.

import { call } from "./api.js";
import { card, counted, fill, html, isolated, part, report } from "./dom.js";
import { link, quote } from "./source.js";

/** @import { Diagnostic, Grammar, Place } from "./types.d.ts" */

const INTERVAL = 400;
const status = part("grammar-status");
/**
 * The warnings of the last build. A save that adds one opens their list, since a broken entry is only a warning.
 * @type {Set<string> | undefined}
 */
let warned;

/** @param {Diagnostic} diagnostic */
function identity({ message, source_line }) {
  return `${message}\n${source_line}`;
}

/**
 * @param {Diagnostic[]} diagnostics
 * @param {number} total
 */
function list(diagnostics, total) {
  const items = diagnostics.map((own) => {
    const place = own.file === undefined ? undefined : /** @type {Place} */ (own);
    const notes = own.notes.map((note) => html("p", { class: "faint" }, isolated(note)));
    return html(
      "li",
      {},
      html("p", {}, place && link(place), " ", isolated(own.message)),
      place && quote(place),
      notes,
    );
  });
  const more = total > items.length && html("li", { class: "faint" }, `And ${total - items.length} more.`);
  return html("ul", { class: "diagnostics" }, items, more);
}

/** @param {Grammar} grammar */
function show({ grammar, version, errors, error_count, warnings, warning_count }) {
  document.title = `${grammar} · Ambigram`;
  fill(part("grammar-name"), [grammar]);
  if (error_count > 0) report(status, "bad", counted(error_count, "error"));
  else report(status, "good", version > 1 ? `Recompiled at ${new Date().toLocaleTimeString()}` : "Compiled");
  const isNew = (/** @type {Diagnostic} */ own) => warned !== undefined && !warned.has(identity(own));
  const open = warnings.some(isNew) || document.querySelector("#diagnostics [open]") !== null;
  const newestFirst = warnings.toSorted((a, b) => Number(isNew(b)) - Number(isNew(a)));
  if (error_count === 0) warned = new Set(warnings.map(identity));
  const meanwhile = version > 0 ? "The last good grammar is still in use." : "Nothing can be parsed until it does.";
  fill(part("diagnostics"), [
    error_count > 0 &&
      card("The grammar does not compile", "wrong", html("p", {}, meanwhile), list(errors, error_count)),
    warning_count > 0 &&
      html(
        "details",
        { class: "card", open: open && "" },
        html("summary", {}, counted(warning_count, "warning")),
        list(newestFirst, warning_count),
      ),
  ]);
}

/**
 * Calls `onBuild` at the start, and again whenever another grammar is in use.
 * @param {(grammar: Grammar) => void} onBuild
 */
export async function follow(onBuild) {
  /** @type {Grammar | undefined} */
  let known;
  for (;;) {
    const grammar = await call("grammar").catch(() => undefined);
    if (!grammar) report(status, "bad", "The server does not answer");
    else if (grammar.revision !== known?.revision) show(grammar);
    if (grammar && grammar.version !== known?.version) onBuild(grammar);
    known = grammar;
    await new Promise((resolve) => setTimeout(resolve, INTERVAL));
  }
}
