// Joins the viewers to the page beside them: its quotes, its answer form and its choice of highlights.

import { on } from "./app.js";
import { Viewer } from "./viewer.js";
import { offsets, selectedWords, textOf } from "./words.js";

const all = (selector) => [...document.querySelectorAll(selector)];
const viewers = new WeakMap();
const refreshAll = () => all(".viewer").forEach((root) => viewers.get(root).refresh());

const firstField = (part) => part?.querySelector("[name$=price_0]") ?? part?.querySelector("input, select");

function extras({ root }) {
  const picked = all(".cited input").map(({ value }) => value.split(":"));
  return [
    ...all("[data-highlights]:checked").map(({ value }) => ["field", value]),
    ...picked.filter(([sha256]) => sha256 === root.dataset.document).map(([, span]) => ["picked", span]),
  ];
}

function startViewers() {
  for (const root of all(".viewer")) if (!viewers.has(root)) viewers.set(root, new Viewer(root, extras));
}

startViewers();
document.addEventListener("htmx:afterSwap", startViewers);
on("change", "[data-highlights]", refreshAll);

// A quote shows its words in place, in a viewer that has its document or is given it.
async function showWords({ document: sha256, page, span }) {
  const viewer = () => document.querySelector(`.viewer[data-document="${sha256}"]`);
  const chooser = all("[data-chooses-document]").at(-1);
  if (!viewer() && chooser) {
    const address = `${chooser.getAttribute("hx-get")}&document=${sha256}`;
    await htmx.ajax("get", address, { target: chooser.closest(".pane"), swap: "outerHTML" });
  }
  viewers.get(viewer())?.show(page, span);
}

on("click", "a[data-document]", (link, event) => {
  const fits = `[data-chooses-document], .viewer[data-document="${link.dataset.document}"]`;
  if (event.ctrlKey || event.metaKey || event.shiftKey || !document.querySelector(fits)) return;
  event.preventDefault();
  showWords(link.dataset);
});
on("change", "[name=choice][data-document]", (choice) => showWords(choice.dataset));

// Selected words

document.addEventListener("selectionchange", () => {
  const words = selectedWords();
  for (const bar of all(".selection")) {
    const button = bar.querySelector("button");
    bar.hidden = !bar.parentElement.contains(words[0] ?? null);
    button.dataset.key = bar.hidden ? "" : "e";
    if (bar.hidden) continue;
    bar.querySelector("q").textContent = textOf(words);
    bar.dataset.evidence = `${bar.parentElement.dataset.document}:${offsets(words[0])[0]}-${offsets(words.at(-1))[1]}`;
  }
});

on("mousedown", ".selection", (_, event) => event.preventDefault()); // keeps the selection
on("click", "[data-use]", (button) => {
  const bar = button.closest(".selection");
  const cited = document.querySelector(".cited");
  if (!cited) {
    location.assign(`${bar.parentElement.dataset.url}terms/new/?evidence=${bar.dataset.evidence}`);
    return;
  }
  const entry = document.getElementById("cited-entry").content.cloneNode(true);
  entry.querySelector("input").value = bar.dataset.evidence;
  entry.querySelector("blockquote").textContent = bar.querySelector("q").textContent;
  cited.append(entry);
  getSelection().removeAllRanges();
  document.querySelector("[name=choice][value=term]")?.click();
  firstField(cited.form.querySelector(".term-value")).focus();
  refreshAll();
});
on("click", "[data-uncites]", (button) => {
  const cited = button.closest(".cited");
  button.closest(".entry").remove();
  cited.focus();
  refreshAll();
});

// The answer form

function showChoice() {
  const chosen = document.querySelector("[name=choice]:checked");
  for (const part of all("[data-shown-for]")) part.hidden = !part.dataset.shownFor.split(" ").includes(chosen?.value);
  for (const note of all("[data-optional]")) note.hidden = !chosen || "needsReason" in chosen.dataset;
}

showChoice();
const corrected = all("[name=choice]").find(({ value }) => value === new URLSearchParams(location.search).get("correct"));
if (corrected?.dataset.document) showWords(corrected.dataset);
if (corrected && document.activeElement === document.body) firstField(document.querySelector(".term-value"))?.focus();

on("change", "[name=choice]", showChoice);
on("click", "[name=choice]", (choice, event) => {
  showChoice();
  // A shortcut leads on to what the choice still needs. Arrow keys stay among the choices.
  if (event.isTrusted) return;
  const needed = firstField(choice.closest(".choice").querySelector(".form"));
  (needed ?? ("needsReason" in choice.dataset ? choice.form.elements.reason : null))?.focus();
});
on("keydown", "[name=choice]", (choice, event) => {
  if (event.key !== "Enter" || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  choice.form.requestSubmit();
});
