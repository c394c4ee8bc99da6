// Files may be dropped anywhere on the page.

const form = document.querySelector(".drop");
const input = form.querySelector("[type=file]");
const progress = form.querySelector("progress");
const holdsFiles = (event) => event.dataTransfer.types.includes("Files");

document.addEventListener("dragover", (event) => {
  if (!holdsFiles(event)) return;
  event.preventDefault();
  form.classList.add("ready");
});
document.addEventListener("dragleave", () => form.classList.remove("ready"));
document.addEventListener("drop", (event) => {
  if (!holdsFiles(event)) return;
  event.preventDefault();
  form.classList.remove("ready");
  input.files = event.dataTransfer.files;
  form.requestSubmit();
});
form.addEventListener("htmx:xhr:progress", ({ detail }) => {
  progress.hidden = false;
  if (detail.total) progress.value = detail.loaded / detail.total;
});
form.addEventListener("htmx:afterRequest", () => {
  progress.hidden = true;
  form.reset();
});
