// The Generate tab: an f-structure to edit, and its strings.

import { Task, call } from "./api.js";
import { button, counted, fill, html, isolated, onSubmit, part, prose, report } from "./dom.js";

/** An escaped character, a JSON string, a semantic form, or any other character. */
const TOKEN = /`.|"(?:\\.|[^"\\])*"|'(?:`.|"(?:\\.|[^"\\])*"|[^'])*'|./gsu;

const editor = part("fstructure", HTMLTextAreaElement);
const [line, strings] = [part("generated"), part("strings")];
const task = new Task(line);
/** @type {(sentence: string) => void} */
let open;
let hasRun = false;

/**
 * A line of the compact form with one attribute or member to a line. Only white space changes.
 * @param {string} compact
 */
function indent(compact) {
  /** @type {{ isSet: boolean, column: number, spaces: number }[]} */
  const brackets = [];
  let text = "";
  for (const [token] of compact.matchAll(TOKEN)) {
    const inner = brackets.at(-1);
    const breaks = token === " " && inner && (inner.isSet || ++inner.spaces % 2 === 0);
    text += breaks ? `\n${" ".repeat(inner.column)}` : token;
    if (token === "[" || token === "{") {
      brackets.push({ isSet: token === "{", column: text.length - text.lastIndexOf("\n") - 1, spaces: 0 });
    } else if (token === "]" || token === "}") brackets.pop();
  }
  return text;
}

function generate() {
  const list = (/** @type {string} */ id) => [part(id, HTMLInputElement).value.trim()].filter(Boolean);
  hasRun = true;
  report(line, "busy", "Generating…");
  task.run(
    async (signal) => {
      const result = await call(
        "generate",
        { fstructure: editor.value, add: list("add"), remove: list("remove") },
        signal,
      );
      const { count, infinite, packed, reasons = [] } = result;
      const isCut = infinite || result.strings.length !== count;
      const summary = infinite ? "Infinitely many strings" : count === 0 ? "No string" : counted(count, "string");
      report(line, count === 0 ? "bad" : "good", html("b", {}, summary), isCut ? ", the shortest first." : ".");
      const item = (/** @type {string} */ text) =>
        html(
          "li",
          { dir: "auto" },
          button({ class: "link words", title: "Parse it" }, text, () => open(text)),
        );
      fill(strings, [
        ...reasons.map(({ message }) =>
          html("div", { class: "fault" }, html("p", { class: "message" }, prose(message))),
        ),
        count !== 1 && packed ? html("code", { class: "quote" }, isolated(packed)) : undefined,
        html("ul", { class: "strings" }, result.strings.map(item)),
      ]);
    },
    () => fill(strings, []),
  );
}

/** @param {string} compact */
export function edit(compact) {
  editor.value = compact
    .split("\n")
    .map((own) => (own.startsWith("%") ? own : indent(own)))
    .join("\n");
  editor.setSelectionRange(0, 0);
  editor.focus();
  editor.scrollTo(0, 0);
  generate();
}

/** Generates again, by a new grammar. */
export function refresh() {
  if (hasRun) generate();
}

/** @param {(sentence: string) => void} opener Shows the analyses of a string. */
export function start(opener) {
  open = opener;
  onSubmit("generate-form", generate);
  editor.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) generate();
  });
}
