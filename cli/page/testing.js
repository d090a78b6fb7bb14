// The Test tab: runs a test file, and lists its sentences.

import { Task, call } from "./api.js";
import { button, counted, fill, html, isolated, onSubmit, part, report } from "./dom.js";

/** @import { Verdict } from "./types.d.ts" */
/** @typedef {{ text: string } | { bytes: number[] }} Contents */

const choice = part("test-file", HTMLSelectElement);
const upload = part("upload", HTMLInputElement);
const progress = part("progress", HTMLProgressElement);
const [line, table, rows] = [part("tested"), part("results"), part("rows")];
const task = new Task(line);
/**
 * The files that were opened from the page.
 * @type {Map<HTMLOptionElement, Contents>}
 */
const opened = new Map();
/** @type {(sentence: string) => void} */
let open;
let hasRun = false;

/** @param {Verdict} verdict */
function drawRow({ record, faults }) {
  const { input, passed, optimal, unoptimal, expected = record.earlier } = record;
  const signs = `${record.skimmed ? "~" : ""}${record.ungrammatical ? "*" : ""}`;
  const result = passed ? (expected ? "passed" : "no count to compare") : faults.join("; ");
  return html(
    "tr",
    { class: passed ? "passed" : "failed" },
    html("td", {}, String(record.line)),
    html(
      "td",
      {},
      button({ class: "link words" }, isolated(input), () => open(input)),
    ),
    html("td", {}, expected),
    html("td", {}, optimal !== undefined && `${signs}${optimal}${unoptimal ? `+${unoptimal}` : ""}`),
    html("td", {}, result),
  );
}

/** @param {boolean} isRunning */
function setRunning(isRunning) {
  progress.hidden = part("stop").hidden = !isRunning;
}

function run() {
  const [option] = choice.selectedOptions;
  if (!option) return;
  hasRun = true;
  setRunning(true);
  progress.removeAttribute("value");
  report(line, "busy", "Running…");
  task.run(
    async (signal) => {
      let [from, failed, total, version] = [0, 0, 1, /** @type {number | undefined} */ (undefined)];
      fill(rows, []);
      while (from < total) {
        const slice = await call("test", { file: option.value, ...opened.get(option), from, version }, signal);
        ({ total, version } = slice);
        for (const verdict of slice.results) rows.append(drawRow(verdict));
        from += slice.results.length;
        failed += slice.results.filter(({ record }) => !record.passed).length;
        [progress.max, progress.value, table.hidden] = [total, from, false];
        const tally = `: ${from - failed} passed, ${failed} failed.`;
        report(
          line,
          failed > 0 ? "bad" : "good",
          from < total && `${from} of `,
          html("b", {}, counted(total, "sentence")),
          tally,
        );
      }
      setRunning(false);
    },
    () => setRunning(false),
  );
}

/**
 * @param {string} name
 * @param {Contents} [contents]
 */
function add(name, contents) {
  const option = html("option", { value: name }, name);
  if (contents) opened.set(option, contents);
  choice.append(option);
  choice.hidden = part("run").hidden = false;
  return option;
}

/**
 * What is not plain UTF-8 is left for the server to decode, as it does any file.
 * @param {Uint8Array} bytes
 * @returns {Contents}
 */
function contentsOf(bytes) {
  const text = new TextDecoder().decode(bytes);
  return text.includes("\0") || text.includes("\uFFFD") ? { bytes: [...bytes] } : { text };
}

/**
 * Runs the file again, by a new grammar.
 * @param {string[]} files Those that the server has.
 */
export function refresh(files) {
  for (const name of files) if (![...choice.options].some((option) => option.value === name)) add(name);
  if (hasRun) run();
}

/** @param {(sentence: string) => void} opener Shows the analyses of a sentence. */
export function start(opener) {
  open = opener;
  choice.hidden = part("run").hidden = true;
  onSubmit("test-form", run);
  part("stop").addEventListener("click", () => {
    task.stop();
    hasRun = false;
    setRunning(false);
    line.append(" Stopped.");
    part("run").focus();
  });
  part("choose").addEventListener("click", () => upload.click());
  upload.addEventListener("change", async () => {
    const file = upload.files?.item(0);
    if (!file) return;
    add(file.name, contentsOf(new Uint8Array(await file.arrayBuffer()))).selected = true;
    upload.value = "";
    run();
  });
  const only = part("only-failures", HTMLInputElement);
  only.addEventListener("change", () => table.classList.toggle("only-failures", only.checked));
}
