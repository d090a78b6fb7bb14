// Lists what tells the remaining analyses apart, for narrowing them by.

import { button, card, counted, digits, fill, html, isolated, prose } from "./dom.js";

/** @import { Discriminant, Study } from "./types.d.ts" */
/** @typedef {{ discriminant: Discriminant, holds: boolean }} Decision */

/** From the kind that says most to the one that says least. */
const KINDS = ["function", "predicate", "word", "constituent", "feature", "mark"];
const LISTED = 200;
const filter = html("input", {
  type: "search",
  dir: "auto",
  placeholder: "Filter",
  "aria-label": "Filter the choices",
});

/**
 * The most telling of each group that picks the same analyses.
 * @param {Discriminant[]} discriminants
 */
function telling(discriminants) {
  const groups = new Set();
  const ranked = discriminants.toSorted((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind));
  return ranked.filter(({ group }) => !groups.has(group) && groups.add(group));
}

/**
 * The same decisions among the `discriminants` of another grammar, without those that it does not offer.
 * @param {Decision[]} decisions
 * @param {Discriminant[]} discriminants
 */
export function carryOver(decisions, discriminants) {
  const key = (/** @type {Discriminant} */ { kind, description, span, head }) =>
    JSON.stringify([kind, description, span, head]);
  return decisions.flatMap(({ discriminant: old, holds }) => {
    const discriminant = discriminants.find((own) => key(own) === key(old));
    return discriminant ? [{ discriminant, holds }] : [];
  });
}

/**
 * @param {Study} study
 * @param {Decision[]} decisions
 * @param {(decisions: Decision[]) => void} decide
 */
export function drawChoices({ discriminants = [], remaining = 0, defeats = [] }, decisions, decide) {
  /** @param {Decision} decision */
  function made(decision) {
    const { discriminant, holds } = decision;
    const undo = () => decide(decisions.filter((other) => other !== decision));
    const label = [holds ? "✓ " : "✗ ", prose(discriminant.description)];
    return html(
      "li",
      {},
      html("span", {}, label),
      button({ class: "quiet", "aria-label": `Undo ${discriminant.description}` }, "Undo", undo),
    );
  }

  /** @param {Discriminant} discriminant */
  function offered(discriminant) {
    const { id, description, count } = discriminant;
    const choose = (/** @type {boolean} */ holds) => () => decide([...decisions, { discriminant, holds }]);
    const label = [prose(description), html("span", { class: "count" }, digits(count))];
    const item = html(
      "li",
      { "data-id": id },
      button(
        { class: "keep", title: `Keep the ${counted(count, "analysis", "analyses")} with this` },
        label,
        choose(true),
      ),
      button(
        { class: "drop", title: "Drop the analyses with this", "aria-label": `Drop ${description}` },
        "✗",
        choose(false),
      ),
    );
    item.style.setProperty("--share", `${(100 * Number(count)) / Number(remaining)}%`);
    return item;
  }

  const list = html("ul", { class: "choices" });
  function refill() {
    const wanted = filter.value.toLowerCase();
    const found = telling(discriminants.filter((own) => own.description.toLowerCase().includes(wanted)));
    const more =
      found.length > LISTED && html("li", { class: "faint" }, `Filter to see the other ${found.length - LISTED}.`);
    fill(list, [...found.slice(0, LISTED).map(offered), more]);
  }
  filter.oninput = refill;
  if (decisions.length === 0 || discriminants.length === 0) filter.value = "";
  refill();

  const losers = defeats.map(({ marks, count }) =>
    html("p", { class: "faint" }, `${counted(count, "loses", "lose")} by `, isolated(marks.join(" or ")), "."),
  );
  const hint =
    discriminants.length > 0
      ? "Click what is right. A dot marks what holds of the analysis on show."
      : "Nothing tells them apart.";
  return card(
    "Choices",
    "",
    decisions.length > 0 && html("ul", { class: "decisions" }, decisions.map(made)),
    decisions.length > 0 &&
      html("p", { id: "remaining" }, `${counted(remaining, "analysis remains", "analyses remain")}.`),
    Number(remaining) > 1 && html("p", { class: "faint" }, hint),
    (filter.value !== "" || list.childElementCount > 8) && filter,
    list,
    losers,
  );
}

/**
 * @param {HTMLElement} within
 * @param {number[]} ids Those of the analysis on show.
 */
export function markHeld(within, ids) {
  for (const item of within.querySelectorAll("[data-id]")) {
    item.classList.toggle("held", ids.includes(Number(item.getAttribute("data-id"))));
  }
}
