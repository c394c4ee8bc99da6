// Behaviour that any page asks for with data attributes.

const all = (selector, root = document) => [...root.querySelectorAll(selector)];

export function on(type, selector, handle) {
  document.addEventListener(type, (event) => {
    const element = event.target.closest?.(selector);
    if (element) handle(element, event);
  });
}

export function say(text, tone = "error") {
  const notice = Object.assign(document.createElement("p"), { className: `notice ${tone}`, textContent: text });
  document.getElementById("messages").replaceChildren(notice);
}

// Keys: data-key="j" presses or focuses its element, and data-key="g q" is a sequence.

const TYPING = "textarea, select, input:not([type=radio], [type=checkbox], [type=file])";
const keysOff = document.getElementById("keys-off");
let prefix = "";

if (keysOff) {
  keysOff.checked = localStorage.keysOff === "true";
  keysOff.addEventListener("change", () => (localStorage.keysOff = keysOff.checked));
}

function stepThroughRows(step) {
  const rows = all("[data-row]");
  const current = rows.findIndex((row) => row.closest("tr, li").contains(document.activeElement));
  rows[Math.max(0, current + step)]?.focus();
}

function press(key) {
  const target = all("[data-key]").find((element) => element.dataset.key === key && !element.disabled);
  if (target) {
    target.focus();
    if (!target.matches(TYPING)) target.click();
  } else if (key === "/") document.querySelector("[type=search]")?.focus();
  else if (key === "j" || key === "k") stepThroughRows(key === "j" ? 1 : -1);
  else if (key === "x") document.activeElement.closest("tr")?.querySelector("[type=checkbox]")?.click();
  else return false;
  return true;
}

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") {
    all(".menu[open]").forEach((menu) => (menu.open = false));
    if (event.target.matches(TYPING)) event.target.blur();
  }
  const modified = event.ctrlKey || event.metaKey || event.altKey;
  if (modified && event.key === "Enter") event.target.form?.requestSubmit();
  if (modified || event.defaultPrevented || event.target.matches(TYPING) || keysOff?.checked) return;
  if (document.querySelector("dialog[open]")) return;
  const key = prefix + event.key;
  prefix = key === "g" ? "g " : "";
  if (press(key)) event.preventDefault();
});

// Controls

on("click", "[data-opens]", (button) => document.getElementById(button.dataset.opens).showModal());
on("click", "[data-closes]", (button) => button.closest("dialog").close());
on("change", "[data-submits]", (input) => input.form.requestSubmit());
on("change", "[data-ticks]", (box) => {
  all(`[name="${box.dataset.ticks}"]`).forEach((each) => (each.checked = box.checked));
});
document.addEventListener("click", (event) => {
  all(".menu[open]").forEach((menu) => (menu.open = menu.contains(event.target)));
});

on("click", "[data-adds-tier]", (button) => {
  const tiers = button.closest("form").querySelector(".tiers tbody");
  const row = tiers.lastElementChild.cloneNode(true);
  const number = tiers.children.length;
  all(".errorlist", row).forEach((errors) => errors.remove());
  for (const input of all("input", row)) {
    const label = input.previousElementSibling;
    input.name = input.name.replace(/\d+$/, number);
    label.htmlFor = input.id = `id_${input.name}`;
    label.textContent = label.textContent.replace(/\d+/, number + 1);
    input.value = "";
    ["aria-invalid", "aria-describedby"].forEach((name) => input.removeAttribute(name));
  }
  tiers.append(row);
  row.querySelector("input").focus();
});

const faulty = document.querySelector("[aria-invalid=true]");
faulty?.closest("details")?.setAttribute("open", "");
faulty?.focus();

// Background requests

document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (new URL(detail.xhr.responseURL).pathname.startsWith("/accounts/login/")) {
    detail.shouldSwap = false;
    say("You have been signed out. Reload the page to sign in again.");
  }
  // A live region holds still while someone is picking rows or typing in it.
  const inUse = `[type=checkbox]:checked, :is(${TYPING}):focus, dialog[open]`;
  if (detail.target.id === "live" && detail.target.querySelector(inUse)) detail.shouldSwap = false;
});
for (const failure of ["htmx:responseError", "htmx:sendError"]) {
  document.addEventListener(failure, ({ detail }) => {
    if (detail.elt.id !== "live") say("That did not work. Reload the page and try again.");
  });
}
