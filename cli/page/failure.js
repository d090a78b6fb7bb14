// Says why a sentence has no analysis.

import { button, card, html, isolated, prose } from "./dom.js";
import { link, quote } from "./source.js";

/** @import { BadWord, Evidence, Fault, Reading, Span, Study } from "./types.d.ts" */

export const HEADLINES = {
  parsed: "",
  unknown_word: "a word is unknown",
  tags: "no sublexical rule accepts the tags of a word",
  no_tree: "the words make no tree",
  no_fstructure: "no tree has a well-formed f-structure",
};

/** @param {Evidence} evidence */
function drawEvidence({ value, morpheme, rule, category, words, origin }) {
  const source = rule
    ? [isolated(`${category} in the rule for ${rule}`), ", over "]
    : morpheme
      ? [isolated(morpheme), " in "]
      : [];
  const calls = (origin?.calls ?? []).map((call) => html("li", {}, link(call), ` ${call.kind} `, isolated(call.name)));
  return html(
    "li",
    {},
    html(
      "p",
      {},
      value !== undefined && html("b", {}, isolated(value)),
      value === undefined ? "On " : " from ",
      source,
      isolated(words, "words"),
    ),
    origin && quote(origin, origin.schema),
    origin && html("ul", { class: "calls" }, html("li", {}, link(origin)), calls),
  );
}

/**
 * @param {string} kind
 * @param {string} message
 */
function drawMessage(kind, message) {
  return html(
    "p",
    { class: "message" },
    html("span", { class: "pill", "data-tone": "bad" }, kind),
    " ",
    prose(message),
  );
}

/** @param {Fault} fault */
function drawFault({ kind, message, evidence }) {
  const list = html("ul", { class: "evidence" }, evidence.map(drawEvidence));
  return html("div", { class: "fault" }, drawMessage(kind, message), list);
}

/** @param {string[]} expected */
function expectation(expected) {
  return expected.length > 0 && html("p", { class: "faint" }, "The rules expect ", isolated(expected.join(", ")), ".");
}

/** @param {Reading} reading */
function drawReading({ morphemes, accepted, expected }) {
  const parts = morphemes.flatMap(({ form }, at) => [html(at === accepted ? "mark" : "span", {}, isolated(form)), " "]);
  const culprit = morphemes.at(accepted);
  const cause = !culprit
    ? "It ends too soon."
    : culprit.categories.length > 0
      ? "The marked one cannot come next."
      : "The marked one has no entry.";
  return html("div", {}, html("code", { class: "quote" }, parts), html("p", {}, cause), expectation(expected));
}

/**
 * @param {BadWord} word
 * @param {(span: Span, spelling: string) => void} respell
 */
function drawBadWord({ span, words, near, readings }, respell) {
  const spellings = near.flatMap((spelling) => [
    " ",
    button({}, isolated(spelling, "words"), () => respell(span, spelling)),
  ]);
  const cause = readings.length > 0 ? " makes no word of any category." : " has no entry and no analysis.";
  return html(
    "div",
    { class: "fault" },
    html("p", { class: "message" }, isolated(words, "words"), cause),
    near.length > 0 && html("p", {}, "Perhaps", spellings),
    readings.map(drawReading),
  );
}

/** @param {Study} study */
function drawNoTree({ pieces = [], next, expected = [] }) {
  if (!next && pieces.length === 0) return html("p", {}, "The tokenizer makes no tokens of it.");
  const stop = next
    ? ["Reading from the start stops at ", isolated(next.words, "words"), "."]
    : "The sentence ends too soon.";
  const items = pieces.map(({ words, categories }) =>
    html("li", {}, isolated(words, "words"), " ", isolated(categories.join(", "), "attribute")),
  );
  return [
    html("div", { class: "fault" }, html("p", { class: "message" }, stop), expectation(expected)),
    html("h3", {}, "The largest constituents"),
    html("ul", { class: "pieces" }, items),
  ];
}

/** @typedef {(sentence: string) => HTMLElement} Offer Makes a button that parses another sentence. */

/**
 * @param {Study} study
 * @param {Offer} offer
 */
function drawRepairs({ repairs = [] }, offer) {
  const [best, ...others] = repairs;
  if (!best) return undefined;
  return html(
    "div",
    { class: "fault repair" },
    best.changes.map(({ kind, message }) => drawMessage(kind, message)),
    html("p", {}, "It would parse as ", offer(best.sentence)),
    others.map(({ sentence }) => html("p", { class: "faint" }, "Or as ", offer(sentence))),
  );
}

/**
 * @param {Study} study
 * @param {Offer} offer
 */
function drawTransposition({ transposition }, offer) {
  if (!transposition) return undefined;
  const rest = transposition.remaining ? [" has one fault: ", prose(transposition.remaining)] : [" has no fault."];
  return html(
    "div",
    { class: "fault" },
    html("p", { class: "message" }, "Two words may be in the wrong order."),
    html("p", {}, offer(transposition.sentence), rest),
  );
}

/**
 * @param {Study} study
 * @param {number} rank That of the near miss on show.
 * @param {(span: Span, spelling: string) => void} respell
 */
export function drawFailure(study, rank, respell) {
  const length = new TextEncoder().encode(study.sentence).length;
  /** @type {Offer} */
  const offer = (other) => button({ class: "link" }, isolated(other, "words"), () => respell([0, length], other));
  return card(
    "Why it fails",
    "wrong",
    study.bad_words?.map((word) => drawBadWord(word, respell)),
    drawRepairs(study, offer) ?? drawTransposition(study, offer),
    study.stage === "no_tree" && drawNoTree(study),
    study.misses?.at(rank)?.faults.map(drawFault),
    study.misses?.length === 0 && html("p", {}, "No tree was found that comes near to being well-formed."),
    study.cut_short && html("p", { class: "faint" }, "The search was cut short, so there may be nearer misses."),
  );
}
