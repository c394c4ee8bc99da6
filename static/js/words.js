// Selecting whole words on a page, by mouse, touch or keyboard. It is the browser's own selection.

import { on } from "./app.js";

const wordsIn = (root) => [...root.querySelectorAll(".words text")];
export const offsets = (element) => element.dataset.span.split("-").map(Number);

let anchor = null; // the word that a selection grows from
let head = null;

export function selectedWords() {
  const selection = getSelection();
  const viewer = selection.anchorNode?.parentElement?.closest(".viewer");
  if (!viewer || selection.isCollapsed) return [];
  const range = selection.getRangeAt(0);
  const onlyTouched = (text) =>
    (text === range.endContainer && range.endOffset === 0) ||
    (text === range.startContainer && range.startOffset === text.length);
  return wordsIn(viewer).filter(({ firstChild: text }) => text && range.intersectsNode(text) && !onlyTouched(text));
}

export const textOf = (words) => words.map((word) => word.textContent).join(" ");

function select(from, to) {
  [anchor, head] = [from, to];
  const [first, last] = [from, to].sort((one, other) => offsets(one)[0] - offsets(other)[0]);
  getSelection().setBaseAndExtent(first.firstChild, 0, last.firstChild, last.firstChild.length);
}

function nearestWord({ target, clientX: x, clientY: y }) {
  let [nearest, least] = [null, Infinity];
  for (const word of wordsIn(target.closest(".sheet"))) {
    const { left, right, top, bottom } = word.getBoundingClientRect();
    // A word on the pointer's own line beats a closer one on the next.
    const distance = Math.max(left - x, x - right, 0) + 20 * Math.max(top - y, y - bottom, 0);
    if (distance < least) [nearest, least] = [word, distance];
  }
  return nearest;
}

// Left to itself, a browser selects half the page when the pointer crosses a gap between words.
let dragged = null;

on("mousedown", ".sheet", (sheet, event) => {
  if (event.button !== 0) return;
  event.preventDefault();
  const scroller = sheet.closest(".scroller");
  const word = nearestWord(event);
  scroller.focus({ preventScroll: true });
  dragged = word && { scroller, word: event.shiftKey && scroller.contains(anchor) ? anchor : word };
  if (word && (event.shiftKey || event.detail > 1)) select(dragged.word, word);
  else getSelection().removeAllRanges();
});
on("mousemove", ".sheet", (sheet, event) => {
  const word = dragged?.scroller.contains(sheet) && nearestWord(event);
  if (word) select(dragged.word, word);
});
document.addEventListener("mouseup", () => (dragged = null));

function startingWord(scroller, words) {
  const highlight = scroller.querySelector(".current");
  const { top } = scroller.getBoundingClientRect();
  const marked = highlight && words.find((word) => offsets(word)[1] > offsets(highlight)[0]);
  return marked ?? words.find((word) => word.getBoundingClientRect().top > top);
}

on("keydown", ".scroller", (scroller, event) => {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (event.key === "Escape") getSelection().removeAllRanges();
  if (!step || event.altKey || event.metaKey) return;
  event.preventDefault();
  const words = wordsIn(scroller);
  const started = scroller.contains(head) && selectedWords().length > 0;
  const word = started ? words[words.indexOf(head) + step] : startingWord(scroller, words);
  if (!word) return;
  select(started && event.shiftKey ? anchor : word, word);
  word.scrollIntoView({ block: "nearest", inline: "nearest" });
});

document.addEventListener("copy", (event) => {
  const words = selectedWords();
  if (!words.length) return;
  event.clipboardData.setData("text/plain", textOf(words));
  event.preventDefault();
});
