// Quotes the grammar's sources: one line in place, and the lines around it in a dialog.

import { Task, call } from "./api.js";
import { button, fill, html, isolated, part } from "./dom.js";

/** @import { Place } from "./types.d.ts" */

const lines = part("source-lines");
const task = new Task(lines);

/** @param {Place} place */
function open({ file, line }) {
  fill(part("source-name"), [isolated(`${file}:${line}`)]);
  delete fill(lines, []).dataset.tone;
  part("source", HTMLDialogElement).showModal();
  task.run(async (signal) => {
    const excerpt = await call("source", { file, line }, signal);
    const items = excerpt.lines.map((text, at) => html("li", { class: excerpt.first + at === line && "here" }, text));
    fill(lines, [html("ol", { start: excerpt.first }, items)]);
    lines.querySelector(".here")?.scrollIntoView({ block: "center" });
  });
}

/**
 * A link to a line.
 * @param {Place} place
 */
export function link(place) {
  const name = place.file.split(/[/\\]/).at(-1);
  return button({ class: "link place", title: place.file }, isolated(`${name}:${place.line}`), () => open(place));
}

/**
 * A line with `marked` marked, or else the word at the place's column.
 * @param {Place} place
 * @param {string} [marked]
 */
export function quote({ source_line, column }, marked) {
  const letters = [...source_line];
  const [before, rest] = [letters.slice(0, column - 1).join(""), letters.slice(column - 1).join("")];
  // A schema may go on to the next line.
  const whole = marked && (rest.startsWith(marked) ? marked : rest);
  const own = whole || (/^\S*/.exec(rest)?.[0] ?? "");
  return html(
    "code",
    { class: "quote", dir: "ltr" },
    before.trimStart(),
    html("mark", {}, own || " "),
    rest.slice(own.length),
  );
}
