// Starts a workbench on a copy of a grammar, and opens its page in the Chromium that is on the PATH.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
const BINARY = resolve(ROOT, process.env.AMBIGRAM ?? "target/debug/ambigram");
const OFFLINE = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"];

export function launch() {
  const folders = process.env.PATH.split(delimiter);
  const paths = ["chromium", "chromium-browser"].flatMap((name) => folders.map((folder) => join(folder, name)));
  const executablePath = paths.find(existsSync);
  assert.ok(executablePath, "there is no chromium on the PATH");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--no-first-run", ...OFFLINE] });
}

/** The test fails if the page throws, breaks its security policy, or asks for anything from elsewhere. */
export async function open(test, browser, original, ...files) {
  const folder = mkdtempSync(join(tmpdir(), "ambigram-"));
  cpSync(join(ROOT, original), folder, { recursive: true });
  const options = { cwd: folder, stdio: ["ignore", "pipe", "ignore"] };
  const server = spawn(BINARY, ["serve", ...files, "--port", "0", "--format", "jsonl"], options);
  const page = await browser.newPage({ viewport: { width: 1360, height: 860 } });
  const problems = [];
  test.after(async () => {
    await page.close();
    server.kill();
    rmSync(folder, { recursive: true });
    assert.deepEqual(problems, []);
  });

  const first = await createInterface(server.stdout)[Symbol.asyncIterator]().next();
  assert.ok(!first.done, "the server did not start");
  const { url } = JSON.parse(first.value);
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => /policy|trusted/i.test(message.text()) && problems.push(message.text()));
  page.on("request", (request) => request.url().includes(url) || problems.push(request.url()));
  await page.goto(url);

  const sees = (selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
  await sees("#grammar-status", "Compiled");
  return {
    page,
    sees,
    texts: (selector) => page.locator(selector).allTextContents(),
    async parse(sentence, verdict) {
      await page.fill("#sentence", sentence);
      await page.press("#sentence", "Enter");
      await sees("#verdict", verdict);
    },
    edit(file, old, replacement) {
      const text = readFileSync(join(folder, file), "utf8");
      assert.ok(text.includes(old), `${file} has no ${old}`);
      writeFileSync(join(folder, file), text.replace(old, replacement));
    },
    /** Saves a picture if SCREENSHOTS names a folder. */
    async shoot(name) {
      if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
    },
  };
}
