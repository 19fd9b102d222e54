// Sends forms without leaving the page, so that a refusal or a stopped server loses nothing that was typed.
"use strict";

const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const working = document.getElementById("working");
const STOPPED =
  "qualcheck does not answer. It may have been stopped: start it again, and open the address that it prints. " +
  "No file was left half written, and what you typed is still here.";
const dropped = new Map(); // by drop zone: [name, file]
const edited = new Set();
let isBusy = false;

async function ask(address, body) {
  try {
    const method = body ? "POST" : "GET";
    const response = await fetch(address, { method, body, headers: { Accept: "application/json" } });
    return await response.json();
  } catch {
    return { problems: [STOPPED] };
  }
}

async function outcomeOf(state, isShown = true) {
  while (state.job) {
    if (isShown) {
      working.hidden = false;
      working.querySelector("span").textContent = state.title ?? "Working";
      working.querySelector("progress").value = state.share ?? 0;
    }
    state = await ask(`/jobs/${state.job}`);
  }
  if (isShown) working.hidden = true;
  return state;
}

function listOf(texts) {
  return texts.map((text) => Object.assign(document.createElement("li"), { textContent: text }));
}

function showProblems(problems, before) {
  const box = Object.assign(document.createElement("div"), { className: "problems sent", tabIndex: -1 });
  box.setAttribute("role", "alert");
  box.appendChild(document.createElement("ul")).append(...listOf(problems));
  before.before(box);
  box.focus({ preventScroll: true });
  box.scrollIntoView({ block: "center" });
}

function fieldsOf(form, submitter) {
  const fields = new FormData(form, submitter);
  for (const zone of all(".drop", form)) {
    const name = zone.querySelector("input").name;
    for (const [path, file] of dropped.get(zone) ?? []) fields.append(name, file, path);
  }
  return fields;
}

function isTooLarge(fields) {
  return [...fields.values()].reduce((sum, each) => sum + (each.size ?? 0), 0) > document.body.dataset.largestUpload;
}

async function send(form, submitter) {
  const fields = fieldsOf(form, submitter);
  const answer = form.querySelector(".answer");
  all(".problems.sent").forEach((each) => each.remove());
  const limit = `${document.body.dataset.largestUpload / 2 ** 20} MiB`;
  const outcome = isTooLarge(fields)
    ? { problems: [`These files are larger than the limit of ${limit}. Nothing was added.`] }
    : await outcomeOf(await ask(form.getAttribute("action") ?? location.pathname, fields));
  all("[type=password]", form).forEach((each) => (each.value = ""));
  if (outcome.next) {
    edited.clear();
    const next = new URL(outcome.next, location);
    const isSamePage = next.pathname + next.search === location.pathname + location.search;
    if (isSamePage) history.replaceState(null, "", next);
    isSamePage ? location.reload() : location.assign(next);
    return true;
  }
  answer?.replaceChildren(); // it would be of other figures
  if (outcome.problems) {
    showProblems(outcome.problems, form.querySelector(".actions") ?? form);
  } else {
    answer.innerHTML = outcome.html; // made and escaped by the server's templates
    answer.scrollIntoView({ block: answer.offsetHeight > innerHeight / 2 ? "start" : "nearest" });
  }
  return false;
}

document.addEventListener("submit", async (event) => {
  event.preventDefault();
  const { target: form, submitter } = event;
  const isOtherEdited = [...edited].some((each) => each !== form);
  const question = isOtherEdited
    ? "You have changed both the form and the text. Save only this one, and lose the other change?"
    : submitter?.dataset.confirm;
  if (isBusy || (question && !confirm(question))) return;
  isBusy = true;
  document.body.setAttribute("aria-busy", "true");
  isBusy = await send(form, submitter);
  document.body.setAttribute("aria-busy", isBusy);
});

document.addEventListener("input", ({ target }) => {
  if (target.form?.matches("[data-keep]")) edited.add(target.form);
  target.form?.querySelector(".answer")?.replaceChildren();
});
addEventListener("beforeunload", (event) => edited.size && event.preventDefault());
addEventListener("pageshow", (event) => event.persisted && location.reload());
working.querySelector("button").addEventListener("click", () => ask("/cancel", new FormData()));

document.addEventListener("click", ({ target }) => {
  if (!target.matches("[data-focus]")) return;
  const column = document.querySelector(".cells .open select") ?? document.querySelector(".cells .unused select");
  const field = document.getElementsByName(target.dataset.focus)[0] ?? column ?? document.querySelector(".cells select");
  if (!field) return;
  field.closest("details")?.setAttribute("open", "");
  field.focus();
});

for (const type of ["mouseover", "focusin"]) {
  document.addEventListener(type, ({ target }) => {
    const point = target.closest?.("[data-device]");
    if (point) point.closest("figure").querySelector(".pointed").textContent = point.textContent;
  });
}

async function filesUnder(entry) {
  const call = (method, on) => new Promise((resolve, reject) => method.call(on, resolve, reject));
  if (entry.isFile) return [[entry.fullPath.slice(1), await call(entry.file, entry)]];
  const reader = entry.createReader();
  const found = [];
  for (let batch; (batch = await call(reader.readEntries, reader)).length; ) {
    for (const each of batch) found.push(...(await filesUnder(each)));
  }
  return found;
}

function take(zone, files) {
  const takesSeveral = zone.querySelector("input").multiple;
  const kept = takesSeveral ? [...(dropped.get(zone) ?? []), ...files] : files.slice(0, 1);
  dropped.set(zone, kept);
  const names = kept.map(([name]) => name);
  const list = zone.querySelector("ul");
  list.replaceChildren(...listOf(names.length > 8 ? [...names.slice(0, 7), `and ${names.length - 7} more`] : names));
  if (!kept.length) return;
  const clear = Object.assign(document.createElement("button"), { type: "button", textContent: "Clear" });
  clear.addEventListener("click", () => dropped.delete(zone) && take(zone, []));
  list.appendChild(document.createElement("li")).append(clear);
}

for (const zone of all(".drop")) {
  zone.addEventListener("change", ({ target }) => {
    take(zone, [...target.files].map((file) => [file.webkitRelativePath || file.name, file]));
    target.value = "";
  });
  // Anywhere on the page, or the browser would leave it to show the file.
  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    zone.classList.add("over");
  });
  document.addEventListener("dragleave", () => zone.classList.remove("over"));
  document.addEventListener("drop", async (event) => {
    event.preventDefault();
    zone.classList.remove("over");
    const items = [...event.dataTransfer.items].filter((item) => item.kind === "file");
    const found = items.map((item) => {
      const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
      return entry ? filesUnder(entry) : [[file.name, file]];
    });
    take(zone, (await Promise.all(found)).flat());
  });
}

async function start() {
  const waiting = document.querySelector("[data-job]");
  if (waiting) {
    const outcome = await outcomeOf({ job: waiting.dataset.job });
    if (outcome.problems?.[0] === STOPPED) showProblems(outcome.problems, waiting.nextElementSibling);
    else location.reload();
  }
  const here = document.getElementById("here") ?? document.querySelector("tr.marked, form:not(.fresh) .wrong");
  const box = here?.closest(".scroll");
  if (box && here.id !== "here") box.scrollTop = here.offsetTop - box.clientHeight / 2;
  else here?.scrollIntoView({ block: "center" });
  if (!box) here?.querySelector("input, select")?.focus({ preventScroll: true });
  for (const cell of all("[data-fill]")) {
    const outcome = await outcomeOf(await ask(cell.dataset.fill, new FormData()), false);
    if (outcome.html) cell.innerHTML = outcome.html;
    else cell.textContent = "Not checked";
  }
}

addEventListener("load", start);
