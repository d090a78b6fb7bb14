// Calls the server's routes.

import { isolated, report } from "./dom.js";

/** @import { Routes } from "./types.d.ts" */

/**
 * Keeps the digits of a count that a number would round.
 * @param {string} _key
 * @param {unknown} value
 * @param {{ source?: string }} [context]
 */
function exact(_key, value, context) {
  return typeof value === "number" && !Number.isSafeInteger(value) ? (context?.source ?? value) : value;
}

/**
 * Throws the server's message if it refuses, or has no result.
 * @template {keyof Routes} R
 * @param {R} route
 * @param {object} [body]
 * @param {AbortSignal} [signal]
 * @returns {Promise<Routes[R]>}
 */
export async function call(route, body, signal) {
  const post = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(`api/${route}`, { ...post, signal }).catch(() => {
    throw new Error("the server does not answer");
  });
  const answer = JSON.parse(await response.text(), exact);
  signal?.throwIfAborted();
  if ((answer.status ?? "ok") !== "ok") throw new Error(answer.message.replace(/^error: /, ""));
  return answer;
}

/** Work of which only the latest matters, with the line that says how it went. */
export class Task {
  #controller = new AbortController();
  #line;

  /** @param {HTMLElement} line */
  constructor(line) {
    this.#line = line;
  }

  stop() {
    this.#controller.abort();
  }

  /**
   * @param {(signal: AbortSignal) => Promise<void>} work
   * @param {() => void} [onFailure]
   */
  async run(work, onFailure) {
    this.stop();
    const { signal } = (this.#controller = new AbortController());
    try {
      await work(signal);
    } catch (error) {
      if (signal.aborted) return;
      report(this.#line, "bad", "No result: ", isolated(error instanceof Error ? error.message : String(error)));
      onFailure?.();
    }
  }
}
