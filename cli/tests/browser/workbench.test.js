// The workbench as a grammar writer uses it, in a headless browser.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { launch, open } from "./workbench.js";

let browser;
before(async () => (browser = await launch()));
after(() => browser?.close());

const english = (t) => open(t, browser, "testsuites/english", "english.lfg", "sentences.lfg");
const scripts = (t) => open(t, browser, "cli/tests/browser/scripts", "scripts.lfg");
const attached = (count) => `Ada sees the owl${" near the mouse".repeat(count)}.`;

test("a parse has linked figures, and can be exported", async (t) => {
  const { page, parse, texts, shoot } = await english(t);
  await parse("The owl tries to catch a mouse.", "1 analysis");
  assert.deepEqual(await texts(".tree .word"), ["the", "owl", "tries", "to", "catch", "a", "mouse", "."]);
  assert.match((await texts(".arguments li")).join("|"), /catch.*SUBJ owl.*OBJ mouse|catch.*OBJ mouse.*SUBJ owl/);
  assert.ok((await texts(".lattice .tag-edge")).some((text) => text.includes("+Pres3Sg")));

  await page.hover(".tree .word:has-text('owl')");
  assert.match((await texts(".unit.lit")).join(), /^PRED‘owl’|[^’]PRED‘owl’/);
  assert.deepEqual(await texts(".tag.lit"), ["1", "1"]);
  await shoot("parse");
  await page.hover(".f-structure .value:has-text('mouse')");
  assert.deepEqual(await texts(".word.lit"), ["a", "mouse"]);

  await page.check("#morphemes");
  assert.ok((await texts(".tree .word")).includes("+Pres3Sg"));
  for (const [name, start] of Object.entries({ SVG: "<svg", LaTeX: "\\documentclass", Prolog: "fstructure(" })) {
    const [download] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name }).click()]);
    const text = readFileSync(await download.path(), "utf8");
    assert.ok(text.includes(start) && text.includes("mouse"), name);
  }
});

test("thousands of analyses are stepped through, and narrowed to one", async (t) => {
  const { page, parse, sees, shoot } = await english(t);
  const total = async () => Number((await page.textContent("#total")).replaceAll(",", ""));
  await parse("Ada sees the owl near the mouse near Ben.", "1 optimal analysis and 4 others");
  await page.hover(".tree .word:has-text('owl')");
  await shoot("choices");
  await parse(attached(8), "4,861 others");
  await page.fill("#rank", "4862");
  await page.press("#rank", "Enter");
  await sees("#standing", "Loses by NounAttachment");

  for (let decisions = 1; (await total()) > 1; decisions++) {
    const [before, count] = [await total(), await page.textContent(".keep .count")];
    const [kept, drops] = [Number(count.replaceAll(",", "")), decisions === 1];
    await page.click(drops ? ".drop" : ".keep");
    await sees(`.decisions li:nth-child(${decisions})`);
    assert.equal(await total(), drops ? before - kept : kept);
  }
  await sees("#remaining", "1 analysis remains");
  await page.click(".decisions li:last-child button");
  await sees("#remaining", "analyses remain");
});

test("the keyboard reaches the analyses, the nodes and the generator", async (t) => {
  const { page, sees, texts, shoot } = await english(t);
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await page.keyboard.type(attached(1));
  await press("Enter");
  await sees("#standing", "Optimal");
  await press("Escape", "]");
  await sees("#standing", "Loses");
  for (let tabs = 0; tabs < 40 && (await texts(".node:focus")).length === 0; tabs++) await press("Tab");
  await press("ArrowDown", "ArrowDown");
  assert.deepEqual(await texts(".word.lit"), ["Ada"]);
  await press("Enter");
  assert.match((await texts(".unit:focus")).join(), /‘Ada’/);

  await press("e");
  await sees(".strings li", attached(1));
  await page.fill("#fstructure", (await page.inputValue("#fstructure")).replace("TENSE pres", "TENSE past"));
  await press("Control+Enter");
  await sees(".strings li", "Ada saw the owl near the mouse.");
  await shoot("generate");
  await page.fill("#fstructure", "[PRED\n");
  await press("Control+Enter");
  await sees("#generated", "f-structure:1");
});

test("a failure shows its stage, and a violated constraint is red with its source", async (t) => {
  const { page, parse, sees, texts, shoot } = await english(t);
  await parse("The owls hunts.", "no tree has a well-formed f-structure");
  await sees(".row.violated", /NUM.*≠/);
  await sees(".evidence mark", "(^ NUM)=pl");
  for (const selector of [".evidence mark", ".row.violated .value"]) {
    const colour = await page
      .locator(selector)
      .first()
      .evaluate((own) => own.ownerDocument.defaultView.getComputedStyle(own).color);
    const [red, green, blue] = colour.match(/\d+/g).map(Number);
    assert.ok(red > 2 * green && red > 2 * blue, colour);
  }
  await shoot("failure");
  await page.emulateMedia({ colorScheme: "dark" });
  await shoot("failure-dark");
  await page.click(".evidence .place:has-text('lexicon.lfg')");
  await sees("#source .here");
  assert.match((await texts("#source .here")).join(), /\+Pl|\+Pres3Sg/);
  await shoot("source");
  await page.keyboard.press("Escape");

  await sees(".repair .message", "is the wrong form here");
  await page.click(".repair button:has-text('The owls hunt.')");
  await sees("#verdict", "1 analysis");

  await parse("The the owl hunts.", "the words make no tree");
  await sees(".repair .message", "does not belong here");
  await sees(".pieces", "hunts");
  await shoot("no-tree");
  await parse("NP: the mouze", "a word is unknown");
  await page.getByRole("button", { name: "mouse", exact: true }).click();
  await sees("#verdict", "1 analysis as NP");
});

test("a save reloads the grammar, and an error leaves the last good one", async (t) => {
  const { page, parse, sees, edit, shoot } = await english(t);
  await parse("The owl sleeps the mouse.", "No analysis");
  edit("lexicon.lfg", "sleep    V XLE @(INTRANSITIVE %stem).", "sleep    V XLE @(TRANSITIVE %stem).");
  await sees("#verdict", "1 analysis");

  await page.click("#test-tab");
  await page.click("#run");
  await sees("#tested", /^\d+ sentences: \d+ passed, [1-9]\d* failed/);
  await shoot("test");
  await page.click(".failed button:has-text('The mice slept.')");
  await sees("#rank-name", "Near miss");
  const lacks = page.locator(".fault", { hasText: "lacks its OBJ" });
  for (let steps = 0; steps < 4 && (await lacks.count()) === 0; steps++) await page.click("#next");
  await sees(".row.violated", "OBJmissing");

  await parse(attached(2), "4 others");
  await page.click(".keep");
  await sees("#remaining");
  const remaining = await page.textContent("#remaining");
  edit("rules.lfg", "ROOT -->", "X --> Y: (^ A=b.\nROOT -->");
  await sees("#diagnostics .quote", "(^ A=b.");
  await sees("#diagnostics", "The last good grammar is still in use.");
  await page.click("#next");
  assert.equal(await page.inputValue("#rank"), "2");
  await shoot("error");
  edit("lexicon.lfg", "see      V XLE", "see      V XLE (^ SENSE)=sight");
  edit("lexicon.lfg", "@(TRANSITIVE %stem).", "@(INTRANSITIVE %stem).");
  edit("rules.lfg", "X --> Y: (^ A=b.\n", "");
  await sees(".f-structure", "SENSEsight");
  assert.equal(await page.textContent("#remaining"), remaining);
  await page.click("#test-tab");
  await sees("#tested", /^\d+ sentences: \d+ passed, 0 failed/);
  edit("lexicon.lfg", "@(WEATHER %stem)", "@(WETHER %stem)");
  await sees("#diagnostics details[open]", "WETHER");
});

test("markup in a word or a grammar stays text", async (t) => {
  const { page, parse, sees, edit } = await scripts(t);
  const isInert = async () =>
    assert.equal(await page.locator("main :is(img, i, u, script), bdi b, code b, li b:not(:has(bdi))").count(), 0);
  await parse("<b>owls</b> hunt", "1 analysis");
  for (const selector of [".tree .word", ".lattice"]) await sees(selector, "<b>owls</b>");
  for (const selector of [".f-structure", ".arguments"]) await sees(selector, "<i>owl</i>");
  await sees(".f-structure .row", "<u><img>");
  await page.click("#edit");
  await sees(".strings", "<b>owls</b> hunt");
  const buffer = Buffer.from("\uFEFF<script>hunt</script> (1! 0 0 0)\r", "utf16le");
  await page.setInputFiles("#upload", { name: "<img>.lfg", mimeType: "text/plain", buffer });
  await page.click("#test-tab");
  await sees(".failed", "<script>hunt</script>");
  await isInert();

  await page.click(".failed button");
  await sees(".fault", "<script>hunt</script>");
  await isInert();
  await parse("owl hunt", "well-formed");
  await sees(".evidence .quote", "<img src=x> </code><b>bold</b>");
  edit("scripts.lfg", "hunt V *", "hunt V * ) <img src=y>");
  await sees("#diagnostics .quote", "<img src=y>");
  await page.click("#diagnostics .place");
  await sees("#source", "</code><b>bold</b>");
  await isInert();
});

test("a sentence that runs from right to left is drawn so, and a projection has its own card", async (t) => {
  const { page, parse, sees, shoot } = await scripts(t);
  await parse("ינשוף צד עכבר", "1 analysis");
  for (const selector of [".tree .word", ".edge"]) {
    const [first, second] = await Promise.all([0, 1].map((at) => page.locator(selector).nth(at).boundingBox()));
    assert.ok(first.x > second.x, selector);
  }
  await sees(".projection", "RELhunting");
  await page.hover(".projection .value:has-text('hunting')");
  await sees(".f-structure .tag.lit");
  await shoot("scripts");
});

test("words in the wrong order can be exchanged", async (t) => {
  const { page, parse, sees, edit } = await scripts(t);
  edit("scripts.lfg", "NOUNS -->", "AB --> { A B | B A: (^ F)=y (^ G)=y (^ H)=y }.\nNOUNS -->");
  edit("scripts.lfg", "hunt V", "a A * (^ F)=x (^ G)=x (^ H)=x.\nb B * .\nc B * (^ PRED)='c' (^ F)=y.\nhunt V");
  await parse("AB: c a", "well-formed");
  await sees("#side", "a c has one fault");
  await parse("AB: b a", "well-formed");
  await sees("#side", "It would parse as a b");
  await page.getByRole("button", { name: "a b" }).click();
  await sees("#verdict", "1 analysis as AB");
});

test("a sentence that parses only as fragments has both its analysis and its failure", async (t) => {
  const { page, parse, sees } = await scripts(t);
  await parse("owl owl", "1 analysis as NOUNS. As the root category, the words make no tree.");
  await sees(".f-structure", "SECOND");
  await page.getByRole("button", { name: "Show why" }).click();
  await sees("#side", "The rules expect V");
  await page.getByRole("button", { name: "Show the analyses" }).click();
  await sees(".tree", "NOUNS");
});
