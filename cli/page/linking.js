// Lights all that stands for one f-structure, whether the pointer or the keyboard is on it.
// `data-unit` is the number of an element's f-structure. Keys move among those with `data-stop`, their depth.

const MARGIN = 20;

/**
 * @param {ParentNode} within
 * @param {string} selector
 */
function all(within, selector) {
  return /** @type {(HTMLElement | SVGElement)[]} */ ([...within.querySelectorAll(selector)]);
}

/** @param {EventTarget | null} target */
function unitAt(target) {
  return target instanceof Element ? target.closest("[data-unit]")?.getAttribute("data-unit") : undefined;
}

/**
 * The stop that an arrow leads to: the mother, the next in reading order, or a neighbour of the same depth.
 * @param {(HTMLElement | SVGElement)[]} stops
 * @param {number} at
 * @param {string} key
 */
function neighbour(stops, at, key) {
  const depth = Number(stops[at].dataset.stop);
  const [before, after] = [stops.slice(0, at).reverse(), stops.slice(at + 1)];
  if (key === "ArrowDown") return after[0];
  if (key === "ArrowUp") return before.find((stop) => Number(stop.dataset.stop) < depth);
  if (key !== "ArrowLeft" && key !== "ArrowRight") return undefined;
  const isForward = (key === "ArrowRight") !== (stops[at].closest(".mirrored") !== null);
  return (isForward ? after : before).find((stop) => Number(stop.dataset.stop) <= depth);
}

/**
 * Scrolls the pane of `element` until its start shows, and leaves the page where it is.
 * @param {Element} element
 */
export function reveal(element) {
  const pane = element.closest(".pane");
  if (!pane) return;
  const [own, frame] = [element.getBoundingClientRect(), pane.getBoundingClientRect()];
  const needed = (/** @type {number} */ start, /** @type {number} */ end) => Math.min(start, Math.max(end, 0));
  const top = needed(own.top - frame.top - MARGIN, own.bottom - frame.bottom + MARGIN);
  pane.scrollBy({ top, left: needed(own.left - frame.left - MARGIN, own.right - frame.right + MARGIN) });
}

/**
 * Makes each card of a new figure one stop for Tab.
 * @param {HTMLElement} figure
 */
export function addStops(figure) {
  for (const card of all(figure, ".card"))
    all(card, "[data-stop]").forEach((stop, at) => (stop.tabIndex = at > 0 ? -1 : 0));
}

/** @param {HTMLElement} figure */
export function link(figure) {
  /** @param {EventTarget | null} target */
  function light(target) {
    const unit = unitAt(target);
    for (const element of all(figure, "[data-unit]")) element.classList.toggle("lit", element.dataset.unit === unit);
  }

  /**
   * From a matrix to its first node, and from anything else to its matrix.
   * @param {Element} from
   */
  function cross(from) {
    const kind = from.closest("[data-unit]")?.matches(".unit") ? ".node" : ".unit";
    return all(figure, kind).find((element) => element.dataset.unit === unitAt(from));
  }

  /** @param {Event} event */
  function point({ target }) {
    light(target);
    const matrix = figure.querySelector(".unit.lit");
    if (matrix && target instanceof Element && !matrix.closest(".card")?.contains(target)) reveal(matrix);
  }

  figure.addEventListener("pointerover", point);
  figure.addEventListener("pointerleave", () => light(figure.querySelector(":focus")));
  figure.addEventListener("focusin", point);
  figure.addEventListener("focusout", () => light(null));
  figure.addEventListener("click", ({ target }) => {
    if (target instanceof Element && target.closest(".tag, .node, .word, .predicate")) cross(target)?.focus();
  });
  figure.addEventListener("keydown", (event) => {
    const stops = all(figure.querySelector(".card:focus-within") ?? figure, "[data-stop]");
    const at = stops.findIndex((stop) => stop === event.target);
    if (at < 0) return;
    if (event.key === "Enter" || event.key.startsWith("Arrow")) event.preventDefault();
    (event.key === "Enter" ? cross(stops[at]) : neighbour(stops, at, event.key))?.focus();
  });
}
