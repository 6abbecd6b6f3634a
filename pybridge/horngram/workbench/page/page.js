// The page's state, and its questions to the server.

import * as drafts from "./drafts.js";
import * as editor from "./editor.js";
import { button, byId, download, element } from "./elements.js";
import { chart, picture } from "./pictures.js";

const PAUSE_MILLISECONDS = { text: 400, sentence: 120 };
const LONGEST_CHECKED = 100_000;
const state = { name: null, origin: {}, view: "parse", number: 0, kept: [], isChecked: false };
let offered = [];
let turn = 0;
let queue = Promise.resolve();
let pause;

const value = (id) => byId(id).value;
const all = (selector) => [...document.querySelectorAll(selector)];
const draft = () => ({ text: value("text"), suite: value("suite"), sentence: value("sentence") });

async function ask(action, fields = {}) {
  try {
    const response = await fetch(action, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ grammar: state.name, ...fields }),
    });
    return response.ok ? await response.json() : { error: response.statusText };
  } catch {
    return { error: "The server has stopped. Your text is still here: save a copy." };
  }
}

function question() {
  return {
    ...draft(),
    own: state.origin.own,
    number: state.number,
    kept: state.kept.map((key) => JSON.parse(key)),
    tokenize: byId("tokenize").checked,
    linearization: value("linearization"),
    longest: Number(value("longest")),
    semantics: value("semantics"),
  };
}

// The server answers one question at a time, so those that typing has outdated are never put.
function refresh(changes = {}) {
  Object.assign(state, { number: 0 }, changes);
  clearTimeout(pause);
  const own = ++turn;
  const answer = async (action, show) => {
    const found = own === turn && (await ask(action, question()));
    if (own === turn) show(found);
  };
  for (const tab of all("[data-action]")) tab.ariaPressed = tab.dataset.action === state.view;
  for (const part of all("[data-view]")) part.hidden = part.dataset.view !== state.view;
  byId("shown").ariaBusy = true;
  queue = queue
    .then(async () => {
      await answer(state.view, showAnswer);
      await answer("next", showFollowing);
      if (state.isChecked || value("text").length > LONGEST_CHECKED) return;
      await answer("check", showProblems);
      state.isChecked = own === turn;
    })
    .catch(console.error);
}

function showAnswer(answer) {
  if (answer.line) showProblems(answer);
  else if (answer.findings) showProblems(answer);
  else if (answer.abilities && byId("error").textContent) showProblems({});
  if (answer.abilities) showAbilities(answer);
  if (answer.semantics) byId("semantics").value = answer.semantics.replaceAll("?", "");
  const focused = document.activeElement.dataset.key;
  const isAccepted = answer.status === "accepted";
  byId("shown").ariaBusy = false;
  byId("headline").className = answer.error ? "rejected" : (answer.status ?? "");
  byId("headline").textContent = answer.line ? "The grammar has an error." : (answer.error ?? answer.headline ?? "");
  byId("output").textContent = answer.text ?? "";
  byId("results").replaceChildren(...(answer.results ?? []).map(result));
  byId("pictures").replaceChildren(...(answer.pictures ?? []).map(picture));
  byId("chart").replaceChildren(answer.chart ? chart(answer.chart, isAccepted, state.kept, toggle) : "");
  byId("chart").className = answer.more || state.number || state.kept.length ? "first" : "";
  byId("number").textContent = isAccepted ? `parse ${state.number + 1}` : "";
  byId("previous").disabled = !isAccepted || state.number === 0;
  byId("next").disabled = !answer.more;
  if (focused) all("[data-key]").find((cell) => cell.dataset.key === focused)?.focus();
  // A linearization that an edit has renamed would block every answer.
  if (answer.error && !answer.line && !answer.abilities) byId("linearization").replaceChildren();
}

function showAbilities({ abilities, linearizations, linearization }) {
  for (const tab of all("[data-optional]")) tab.hidden = !abilities.includes(tab.dataset.action);
  const chooser = byId("linearization");
  chooser.hidden = linearizations.length < 2;
  if (linearizations.join() === [...chooser.options].map((option) => option.text).join()) return;
  // The usual one has no value, so that the grammar is not loaded again for it.
  const usual = linearization ?? linearizations[0];
  const option = (name) => new Option(name, name === usual ? "" : name, false, name === usual);
  chooser.replaceChildren(...linearizations.map(option));
}

function showProblems({ error, line, column, message, findings = [] }) {
  const item = (at, text, place) => element("li", {}, button(text, () => at && editor.goTo(at, place)));
  const located = findings.filter(([at]) => at).sort((a, b) => b[1].startsWith("warn") - a[1].startsWith("warn"));
  const remark = (text) => text.replace(/^warning: line \d+: /, "");
  const warnings = located.map(([at, text]) => ({ line: at, message: remark(text), kind: "warning" }));
  editor.mark(line ? [{ line, message, kind: "error" }] : warnings);
  byId("error").textContent = line ? error.split("\n")[0] : "";
  const items = line ? [[line, `Go to line ${line}`, column]] : findings;
  byId("findings").replaceChildren(...items.map((own) => item(...own)));
}

function showFollowing({ words = [], after, note }) {
  const chosen = (word) => () => {
    useSentence(`${after} ${word} `.trimStart());
    byId("sentence").focus();
  };
  byId("following").replaceChildren(...words.map((word) => button(word, chosen(word))));
  if (note) byId("following").append(element("small", {}, note));
}

function result(sentence) {
  return element("li", { dir: "auto" }, button(sentence || "ε", () => useSentence(sentence)));
}

function useSentence(sentence) {
  byId("sentence").value = sentence;
  keep();
  refresh({ view: "parse", kept: [] });
}

function toggle(key) {
  const others = state.kept.filter((own) => own !== key);
  refresh({ kept: state.kept.includes(key) ? others : [...others, key] });
}

function keep() {
  if (drafts.store(state.name, { ...draft(), ...state.origin })) return;
  byId("notice").textContent = "The browser has no room for this draft: save a copy before you leave.";
}

function edited(id, changes) {
  keep();
  turn++;
  Object.assign(state, changes);
  clearTimeout(pause);
  pause = setTimeout(() => refresh({ kept: [] }), PAUSE_MILLISECONDS[id]);
}

async function open(name) {
  const own = drafts.ownNames().filter((other) => !offered.includes(other));
  const stored = drafts.stored(name);
  const file = own.includes(name) ? null : await ask("open", { grammar: name });
  const isEdited = stored && stored.text !== stored.base;
  const isStale = file && stored && stored.base !== file.text;
  const opened = stored && (isEdited || !isStale) ? stored : file;
  state.name = sessionStorage.chosen = name;
  state.origin = file ? { base: opened.base ?? file.text } : { own: true };
  byId("grammar").replaceChildren(...[...own, ...offered].map((other) => new Option(other)));
  byId("grammar").value = name;
  byId("notice").textContent = isStale && isEdited ? "This is your draft. The file has changed since; discard the draft to see it." : "";
  byId("shown").scrollTo(0, 0);
  editor.show(name, opened.text ?? "");
  for (const id of ["suite", "sentence", "semantics"]) byId(id).value = opened[id] ?? "";
  for (const id of ["linearization", "error", "findings", "following"]) byId(id).replaceChildren();
  refresh({ view: opened.sentence ? "parse" : "check", kept: [], isChecked: false });
}

function add(wanted, { text, sentence = "" }) {
  const name = drafts.freeName(wanted, [...offered, ...drafts.ownNames()]);
  drafts.store(name, { text, sentence, suite: "", own: true });
  return open(name);
}

function discard() {
  if (!confirm(`Discard your draft of ${state.name}?`)) return;
  drafts.discard(state.name);
  open(state.origin.own ? offered[0] : state.name);
}

function listenToFiles(starters) {
  const kinds = Object.entries(starters).map(([kind, { title }]) => new Option(`${title} (.${kind})`, kind));
  byId("kind").append(...kinds);
  byId("grammar").onchange = () => open(value("grammar"));
  byId("new").onclick = () => byId("starter").showModal();
  byId("create").onclick = () => add(`untitled.${value("kind")}`, starters[value("kind")]);
  byId("open").onclick = () => byId("file").click();
  byId("file").onchange = async ({ target }) => {
    const [file] = target.files;
    if (file) await add(file.name, { text: await drafts.fileText(file) });
    target.value = "";
  };
  byId("save").onclick = () => download(state.name, value("text"));
  byId("discard").onclick = discard;
}

function listenToEdits() {
  const viewOfSentence = () => (["translate", "trees", "asp"].includes(state.view) ? state.view : "parse");
  byId("text").addEventListener("input", () => edited("text", { isChecked: false }));
  byId("sentence").oninput = () => edited("sentence", { view: viewOfSentence() });
  byId("suite").oninput = () => (state.view === "suite" ? edited("text") : keep());
  for (const id of ["longest", "semantics"]) byId(id).oninput = () => edited("text");
  for (const id of ["tokenize", "linearization"]) byId(id).onchange = () => refresh({ kept: [] });
  byId("previous").onclick = () => refresh({ number: state.number - 1 });
  byId("next").onclick = () => refresh({ number: state.number + 1 });
  for (const tab of all("[data-action]")) tab.onclick = () => refresh({ view: tab.dataset.action });
  byId("form").onsubmit = (event) => {
    event.preventDefault();
    refresh({ view: viewOfSentence(), kept: [] });
  };
  document.onkeydown = (event) => {
    const id = (event.ctrlKey || event.metaKey) && { Enter: "parse", s: "save" }[event.key];
    if (!id) return;
    event.preventDefault();
    byId(id).click();
  };
}

const fetched = async (path) => (await fetch(path)).json();
offered = await fetched("grammars");
listenToFiles(await fetched("starters.json"));
listenToEdits();
await open([...offered, ...drafts.ownNames()].includes(sessionStorage.chosen) ? sessionStorage.chosen : offered[0]);
