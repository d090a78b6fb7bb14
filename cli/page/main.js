// Joins the tabs to one another, to the keyboard and to the grammar.

import { part } from "./dom.js";
import * as generating from "./generating.js";
import { follow } from "./grammar.js";
import * as parsing from "./parsing.js";
import * as testing from "./testing.js";

const TABS = ["parse", "generate", "test"];

/** @param {string} chosen */
function select(chosen) {
  for (const name of TABS) {
    part(name).hidden = name !== chosen;
    part(`${name}-tab`).ariaSelected = String(name === chosen);
  }
  part(`${chosen}-tab`).focus();
}

function type() {
  select("parse");
  part("sentence").focus();
}

/** @param {string} sentence */
function open(sentence) {
  type();
  parsing.parse(sentence);
}

function edit() {
  const compact = parsing.compact();
  if (compact === undefined) return;
  select("generate");
  generating.edit(compact);
}

/** Opens the sentence after the address's `#`. */
function openAddress() {
  const sentence = new URLSearchParams(`s=${location.hash.slice(1)}`).get("s");
  if (sentence) open(sentence);
}

const showKeys = () => part("keys", HTMLDialogElement).showModal();

/** @type {Map<string, () => void>} */
const KEYS = new Map([
  ["/", type],
  ["[", () => parsing.step(-1)],
  ["]", () => parsing.step(1)],
  ["e", edit],
  ["?", showKeys],
]);

TABS.forEach((name, at) => {
  KEYS.set(String(at + 1), () => select(name));
  part(`${name}-tab`).addEventListener("click", () => select(name));
  part(`${name}-tab`).addEventListener("keydown", ({ key }) => {
    if (key === "ArrowLeft") select(TABS[(at + TABS.length - 1) % TABS.length]);
    if (key === "ArrowRight") select(TABS[(at + 1) % TABS.length]);
  });
});

document.addEventListener("keydown", (event) => {
  const { target, key } = event;
  // Some layouts make brackets with AltGr, which counts as Ctrl and Alt together.
  if (event.isComposing || event.metaKey || (event.ctrlKey && !event.altKey) || document.querySelector("dialog[open]"))
    return;
  if (target instanceof HTMLElement && target.matches("textarea, select, input:not([type=checkbox])")) {
    if (key === "Escape") target.blur();
  } else if (KEYS.has(key)) {
    event.preventDefault();
    KEYS.get(key)?.();
  }
});

part("edit").addEventListener("click", edit);
part("show-keys").addEventListener("click", showKeys);
addEventListener("hashchange", openAddress);
generating.start(open);
testing.start(open);

let isFirst = true;
follow((grammar) => {
  if (isFirst) openAddress();
  else parsing.refresh();
  isFirst = false;
  generating.refresh();
  testing.refresh(grammar.test_files);
});
