// A document's pages. Each loads as it comes into sight: a picture under a layer of boxes and words.

import { say } from "./app.js";

const PICTURE_WIDTHS = [800, 1200, 1600, 2400, 3200];
const ZOOMS = [0.5, 0.75, 1, 1.25, 1.5, 2, 3, 4];
const LEGIBLE_WIDTH = 760;

export class Viewer {
  #zoom = 1;
  #inSight = new Set();
  #journeys = 0;
  #layers = new Map(); // for each sheet, what was asked for and its arrival
  #found = { words: "", matches: [], at: -1, more: false };
  #focus = "";

  constructor(root, extras) {
    this.root = root;
    this.extras = extras; // gives the page's own highlights, as query parameters
    this.scroller = root.querySelector(".scroller");
    this.sheets = [...root.querySelectorAll(".sheet")];
    this.marks = root.dataset.marks.split(" ").filter(Boolean);
    const observer = new IntersectionObserver((entries) => this.#seen(entries), {
      root: this.scroller,
      rootMargin: "50% 0px",
    });
    this.sheets.forEach((sheet) => observer.observe(sheet));
    this.#listen();
    if (this.marks.length) this.show(root.dataset.opensAt, this.marks[0]);
  }

  async show(page, span) {
    this.#focus = span;
    const highlight = await this.#reach(page, `.mark[data-span="${span}"]`);
    if (!highlight || this.#focus !== span) return;
    // In a narrow pane the page's margins give way, but never the ends of its lines.
    const sheet = this.sheets[page - 1];
    const text = sheet.querySelector(".words");
    const share = text.getBoundingClientRect().width / sheet.offsetWidth;
    const legible = Math.min(LEGIBLE_WIDTH / this.scroller.clientWidth, 0.99 / share);
    if (this.#zoom === 1 && legible > 1.05) this.#setZoom(legible);
    this.#centre(highlight);
  }

  refresh() {
    this.#inSight.forEach((sheet) => this.#load(sheet));
  }

  #part(selector) {
    return this.root.querySelector(selector);
  }

  #listen() {
    const pageNumber = this.#part("[data-page-number]");
    const search = this.#part("[type=search]");
    this.root.addEventListener("click", ({ target }) => {
      const { zoom, match } = target.closest("button")?.dataset ?? {};
      if (zoom) this.#stepZoom(Number(zoom));
      if (match) this.#stepMatch(Number(match));
    });
    pageNumber.addEventListener("change", () => this.#turnTo(this.sheets[pageNumber.value - 1]));
    search.addEventListener("input", () => search.value || this.#find(""));
    search.addEventListener("keydown", ({ key, shiftKey }) => {
      if (key !== "Enter") return;
      if (search.value === this.#found.words) this.#stepMatch(shiftKey ? -1 : 1);
      else this.#find(search.value);
    });
    this.scroller.addEventListener("scroll", () => {
      const middle = this.scroller.scrollTop + this.scroller.clientHeight / 2;
      const current = this.sheets.findLast((sheet) => sheet.offsetTop <= middle);
      if (current && document.activeElement !== pageNumber) pageNumber.value = current.dataset.page;
    });
  }

  #seen(entries) {
    for (const { target, isIntersecting } of entries) this.#inSight[isIntersecting ? "add" : "delete"](target);
    this.refresh();
  }

  #load(sheet) {
    const address = `${this.root.dataset.url}pages/${sheet.dataset.page}`;
    const needed = sheet.offsetWidth * Math.max(devicePixelRatio, 1.5);
    const width = PICTURE_WIDTHS.find((each) => each >= needed) ?? PICTURE_WIDTHS.at(-1);
    const picture = sheet.querySelector("img") ?? sheet.appendChild(Object.assign(new Image(), { alt: "" }));
    if (width > (picture.dataset.width ?? 0)) picture.src = `${address}.png?width=${(picture.dataset.width = width)}`;

    const marks = [...new Set([...this.marks, this.#focus])].filter(Boolean).map((span) => ["mark", span]);
    const query = String(new URLSearchParams([...marks, ...this.extras(this), ["find", this.#found.words]]));
    if (this.#layers.get(sheet)?.query !== query) {
      this.#layers.set(sheet, { query, arrived: this.#fetchLayer(sheet, address, query) });
    }
    return this.#layers.get(sheet).arrived;
  }

  async #fetchLayer(sheet, address, query) {
    const layer = await (await fetched(`${address}/?${query}`))?.text();
    if (this.#layers.get(sheet)?.query !== query) return;
    if (layer) sheet.querySelector("svg").outerHTML = layer;
    else this.#layers.delete(sheet);
  }

  #turnTo(sheet) {
    if (sheet) this.scroller.scrollTop = sheet.offsetTop - 8;
  }

  async #reach(page, selector) {
    const sheet = this.sheets[page - 1];
    if (!sheet) return null;
    const journey = ++this.#journeys;
    if (!this.#inSight.has(sheet)) this.#turnTo(sheet);
    this.refresh();
    await this.#load(sheet);
    if (journey !== this.#journeys) return null; // a slow page must not pull the reader back
    this.root.querySelectorAll(".current").forEach((each) => each.classList.remove("current"));
    const highlight = sheet.querySelector(selector);
    highlight?.classList.add("current");
    return highlight;
  }

  #centre(highlight) {
    const parts = [highlight, highlight.ownerSVGElement.querySelector(".words"), this.scroller];
    const [box, text, frame] = parts.map((each) => each.getBoundingClientRect());
    const across = text.width <= this.scroller.clientWidth ? text : box;
    this.scroller.scrollBy(
      across.left - frame.left - (this.scroller.clientWidth - across.width) / 2,
      box.top - frame.top - Math.max(16, (frame.height - box.height) / 2.5),
    );
  }

  #stepZoom(step) {
    const larger = ZOOMS.find((zoom) => zoom > this.#zoom);
    const smaller = ZOOMS.findLast((zoom) => zoom < this.#zoom);
    this.#setZoom(step === 0 ? 1 : ((step > 0 ? larger : smaller) ?? this.#zoom));
  }

  #setZoom(zoom) {
    const { scrollTop, scrollLeft, scrollHeight, scrollWidth, clientHeight, clientWidth } = this.scroller;
    this.#zoom = zoom;
    this.#part(".sheets").style.width = `${zoom * 100}%`;
    this.#part("[data-zoom-level]").textContent = `${Math.round(zoom * 100)}%`;
    this.scroller.scrollTo(
      ((scrollLeft + clientWidth / 2) / scrollWidth) * this.scroller.scrollWidth - clientWidth / 2,
      ((scrollTop + clientHeight / 2) / scrollHeight) * this.scroller.scrollHeight - clientHeight / 2,
    );
    this.refresh();
  }

  async #find(words) {
    const answer = await fetched(`${this.root.dataset.url}find/?${new URLSearchParams({ find: words })}`);
    if (!answer) return;
    this.#found = { ...(await answer.json()), words, at: -1 };
    this.root.querySelectorAll("[data-match]").forEach((button) => (button.hidden = this.#found.matches.length < 2));
    this.#part("output").value = words && "No match";
    this.refresh();
    this.#stepMatch(1);
  }

  async #stepMatch(step) {
    const { matches, at, more } = this.#found;
    if (!matches.length) return;
    this.#found.at = (at + step + matches.length) % matches.length;
    this.#part("output").value = `${this.#found.at + 1} of ${matches.length}${more ? "+" : ""}`;
    const { page, span } = matches[this.#found.at];
    const highlight = await this.#reach(page, `.match[data-span="${span}"]`);
    if (highlight) this.#centre(highlight);
  }
}

async function fetched(address) {
  const answer = await fetch(address).catch(() => null);
  if (answer?.ok && !answer.redirected) return answer;
  say("Part of the document could not be loaded. Reload the page to try again.");
  return null;
}
