// The Parse tab: a sentence, the decisions that narrow its analyses, and the one on show.

import { Task, call } from "./api.js";
import { carryOver, drawChoices, markHeld } from "./choices.js";
import { button, counted, digits, fill, html, isRightToLeft, isolated, onSubmit, part, report } from "./dom.js";
import { HEADLINES, drawFailure } from "./failure.js";
import { clearFigure, showFigure } from "./figure.js";
import { drawLattices } from "./lattice.js";

/** @import { Chosen, Span, Study } from "./types.d.ts" */
/** @import { Decision } from "./choices.js" */

/**
 * What is on show. `study` has the analyses from the rank `from` on.
 * @typedef {{ input: string, decisions: Decision[], study: Study, from: number, rank: number, showsMisses: boolean }} View
 */

/** How many analyses are fetched at a time, and how many the server will count down to. */
const [WINDOW, MAX_RANK] = [10, 100_000];
const EXTENSIONS = new Map([
  ["svg", "svg"],
  ["latex", "tex"],
  ["prolog", "pl"],
]);

const field = part("sentence", HTMLInputElement);
const rankField = part("rank", HTMLInputElement);
const morphemes = part("morphemes", HTMLInputElement);
const [verdict, side] = [part("verdict"), part("side")];
const [task, exporting] = [new Task(verdict), new Task(verdict)];

/** @type {View | undefined} */
let view;
/** The last sentence that was asked for, whether or not it had a result. */
let asked = "";
/** While it is being parsed, the old view is still to be seen, but cannot be stepped through or narrowed. */
let isLoading = false;

/**
 * @param {string} sentence
 * @param {Decision[]} decisions
 * @param {number} [version]
 */
function query(sentence, decisions, version) {
  const ids = (/** @type {boolean} */ holds) =>
    decisions.filter((own) => own.holds === holds).map((own) => own.discriminant.id);
  return { sentence, version, require: ids(true), forbid: ids(false) };
}

/** @param {View} shown */
function total({ study, showsMisses }) {
  return showsMisses ? study.miss_figures.length : (study.remaining ?? 0);
}

/**
 * The rank that is nearest to `rank` among `count`.
 * @param {number} rank
 * @param {number | string} count
 */
function within(rank, count) {
  return Math.max(0, Math.min(rank, Number(count) - 1, MAX_RANK - 1));
}

/** @param {View} shown */
function figureOf({ study, from, rank, showsMisses }) {
  return showsMisses ? study.miss_figures.at(rank) : study.figures.at(rank - from);
}

/**
 * `base` with the analyses around `rank` of those that `decisions` leave.
 * @param {View} base
 * @param {Decision[]} decisions
 * @param {number} rank
 * @param {AbortSignal} signal
 * @returns {Promise<View>}
 */
async function fetchView(base, decisions, rank, signal) {
  const from = rank - (rank % WINDOW);
  const study = await call(
    "parse",
    { ...query(base.input, decisions, base.study.version), from, count: WINDOW },
    signal,
  );
  if (study.figures.length === 0 && from > 0) return fetchView(base, decisions, 0, signal);
  return { ...base, decisions, study, from, rank: within(rank, study.remaining ?? 0) };
}

/** @param {Chosen} chosen */
function standing({ loss, analysis }) {
  const marks = analysis.marks.length > 0 && isolated(`Marks: ${[...new Set(analysis.marks)].join(", ")}`, "faint");
  if (!loss) return [html("span", { class: "pill", "data-tone": "good" }, "Optimal"), marks];
  const cause = loss.preference ? `for want of ${loss.marks.join(" or ")}` : `by ${loss.marks.join(" and ")}`;
  return [
    html("span", { class: "pill" }, "Loses ", isolated(cause)),
    isolated(`It has ${loss.own}, and the best has ${loss.best}`, "faint"),
  ];
}

/** @param {View} shown */
function showVerdict(shown) {
  const { optimal, unoptimal, ungrammatical, skimmed, category, stage } = shown.study;
  if (optimal === 0) return report(verdict, "bad", html("b", {}, "No analysis"), `: ${HEADLINES[stage]}.`);
  const swap = () => show({ ...shown, rank: shown.showsMisses ? shown.from : 0, showsMisses: !shown.showsMisses });
  report(
    verdict,
    "good",
    html(
      "b",
      {},
      unoptimal === 0
        ? counted(optimal, "analysis", "analyses")
        : counted(optimal, "optimal analysis", "optimal analyses"),
    ),
    unoptimal !== 0 && ` and ${counted(unoptimal, "other")}`,
    category && isolated(` as ${category}`),
    ungrammatical && ", marked as ungrammatical",
    skimmed && ", after skimming",
    stage === "parsed" ? "." : `. As the root category, ${HEADLINES[stage]}. `,
    stage !== "parsed" && button({ class: "link" }, shown.showsMisses ? "Show the analyses" : "Show why", swap),
  );
}

/** @param {Decision[]} decisions */
function decide(decisions) {
  const base = view;
  if (!base || isLoading) return;
  report(verdict, "busy", "Narrowing…");
  task.run(async (signal) => {
    show(await fetchView(base, decisions, 0, signal));
    // The button that was pressed is gone.
    const next = side.querySelector(".keep") ?? side.querySelector(".decisions li:last-child button");
    if (next instanceof HTMLElement) next.focus({ preventScroll: true });
  });
}

/**
 * @param {Span} span In bytes of the sentence.
 * @param {string} spelling
 */
function respell([start, end], spelling) {
  if (!view) return;
  const { study } = view;
  const [bytes, decoder] = [new TextEncoder().encode(study.sentence), new TextDecoder()];
  const category = study.input.slice(0, study.input.length - study.sentence.length);
  parse(category + decoder.decode(bytes.slice(0, start)) + spelling + decoder.decode(bytes.slice(end)));
  field.focus();
}

/** @param {View} shown */
function show(shown) {
  const { study, decisions, from, rank, showsMisses } = shown;
  const isSameChoice = view?.decisions === decisions && view.showsMisses === showsMisses;
  view = shown;
  showVerdict(shown);
  if (showsMisses) fill(side, [drawFailure(study, rank, respell)]);
  else if (!isSameChoice)
    fill(side, [(decisions.length > 0 || study.remaining !== 1) && drawChoices(study, decisions, decide)]);

  const figure = figureOf(shown);
  const [chosen, miss] = showsMisses
    ? [undefined, study.misses?.at(rank)]
    : [study.analyses?.at(rank - from), undefined];
  markHeld(side, chosen?.discriminants ?? []);
  part("study").hidden = false;
  part("toolbar").hidden = !figure;
  if (!figure) return clearFigure();
  fill(part("rank-name"), [showsMisses ? "Near miss" : "Analysis"]);
  fill(part("total"), [digits(total(shown))]);
  fill(
    part("standing"),
    chosen ? standing(chosen) : [html("span", { class: "pill", "data-tone": "bad" }, "Ill-formed")],
  );
  rankField.value = String(rank + 1);
  part("previous").ariaDisabled = String(rank === 0);
  part("next").ariaDisabled = String(within(rank + 1, total(shown)) === rank);
  const tree = (morphemes.checked && (chosen?.analysis ?? miss)?.tree) || figure.tree;
  showFigure({ ...figure, tree }, miss?.faults ?? [], isRightToLeft(study.sentence));
}

/** @param {number} wanted */
function goTo(wanted) {
  const base = view;
  if (!base || isLoading || !Number.isInteger(wanted)) return;
  const rank = within(wanted, total(base));
  const isAtHand = base.showsMisses || (rank >= base.from && rank < base.from + WINDOW);
  if (!isAtHand) report(verdict, "busy", "Fetching…");
  task.run(async (signal) => show(isAtHand ? { ...base, rank } : await fetchView(base, base.decisions, rank, signal)));
}

/** @param {number} distance */
export function step(distance) {
  if (view) goTo(view.rank + distance);
}

/**
 * @param {string} input
 * @param {View} [old] The same sentence by an earlier grammar, whose place is kept as far as it can be.
 */
function load(input, old) {
  [asked, isLoading] = [input, true];
  report(verdict, "busy", "Parsing…");
  const clear = () => {
    [view, isLoading] = [undefined, false];
    part("study").hidden = true;
  };
  task.run(async (signal) => {
    const [study, lattices] = await Promise.all([
      call("parse", { sentence: input, count: WINDOW }, signal),
      call("tokens", { sentence: input }, signal),
    ]);
    /** @type {View} */
    let fresh = { input, decisions: [], study, from: 0, rank: 0, showsMisses: study.optimal === 0 };
    if (old && !old.showsMisses && !fresh.showsMisses && (old.decisions.length > 0 || old.rank > 0)) {
      fresh = await fetchView(fresh, carryOver(old.decisions, study.discriminants ?? []), old.rank, signal);
    }
    fill(part("tokens"), [drawLattices(lattices, isRightToLeft(study.sentence))]);
    isLoading = false;
    show(fresh);
  }, clear);
}

/** @param {string} input */
export function parse(input) {
  field.value = input;
  history.replaceState(null, "", `#${encodeURIComponent(input.toWellFormed())}`);
  if (input.trim() !== "") load(input);
}

/** Parses the sentence again, by a new grammar. */
export function refresh() {
  if (asked !== "") load(asked, view?.input === asked ? view : undefined);
}

/** The f-structure on show, in the compact form. */
export function compact() {
  return view && figureOf(view)?.compact;
}

/** @param {string} format */
function save(format) {
  if (!view) return;
  const { input, decisions, study, rank, showsMisses } = view;
  const own = { ...query(input, decisions, study.version), from: showsMisses ? 0 : rank };
  exporting.run(async (signal) => {
    const { text } = await call(
      "export",
      { query: own, format, miss: showsMisses ? rank : undefined, morphemes: morphemes.checked },
      signal,
    );
    const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
    html("a", { href, download: `${showsMisses ? "miss" : "analysis"}-${rank + 1}.${EXTENSIONS.get(format)}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
}

onSubmit("parse-form", () => parse(field.value));
part("previous").addEventListener("click", () => step(-1));
part("next").addEventListener("click", () => step(1));
rankField.addEventListener("change", () => goTo(rankField.valueAsNumber - 1));
morphemes.addEventListener("change", () => view && show(view));
for (const own of part("exports").querySelectorAll("button")) own.addEventListener("click", () => save(own.value));
