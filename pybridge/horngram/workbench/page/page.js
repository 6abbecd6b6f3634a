"use strict";

const PAUSE_MILLISECONDS = 500;
const byId = (id) => document.getElementById(id);
const drafts = new Map();
let chosen = null;
let number = 0;
let newest = 0;
let pause;

function element(tag, text = "") {
  const made = document.createElement(tag);
  made.textContent = text;
  return made;
}

function draft() {
  return { text: byId("text").value, suite: byId("suite").value, sentence: byId("sentence").value };
}

async function ask(action, fields) {
  try {
    const response = await fetch(action, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ grammar: chosen, ...fields }),
    });
    return response.ok ? await response.json() : { error: response.statusText };
  } catch {
    return { error: "The server has stopped. Your text is still here: save a copy." };
  }
}

function markLine(line) {
  const lines = line ? byId("text").value.split("\n") : [];
  const shown = (text, n) => (n + 1 === line ? [element("mark", text || " "), "\n"] : [text + "\n"]);
  byId("marks").replaceChildren(...lines.flatMap(shown), "\n");
  followScrolling();
}

function followScrolling() {
  byId("marks").scrollTo(byId("text").scrollLeft, byId("text").scrollTop);
}

function picture([title, source]) {
  const frame = element("div");
  frame.append(new DOMParser().parseFromString(source, "image/svg+xml").documentElement);
  return [element("h2", title), frame];
}

async function run(action, wanted = 0) {
  const turn = ++newest;
  number = wanted;
  clearTimeout(pause);
  byId("headline").textContent = "Working…";
  const answer = await ask(action, { ...draft(), number, tokenize: byId("tokenize").checked });
  if (turn !== newest) return;
  byId("error").textContent = answer.line ? answer.error : "";
  byId("headline").textContent = answer.line ? "The grammar has an error." : (answer.error ?? answer.headline ?? "");
  byId("pictures").replaceChildren(...(answer.pictures ?? []).flatMap(picture));
  byId("output").textContent = answer.text ?? "";
  byId("number").textContent = answer.pictures ? `parse ${number + 1}` : "";
  byId("previous").disabled = !answer.pictures || number === 0;
  byId("next").disabled = !answer.more;
  markLine(answer.line);
}

// Edits are kept while another grammar is looked at.
async function open() {
  if (chosen !== null) drafts.set(chosen, draft());
  chosen = byId("grammar").value;
  const opened = drafts.get(chosen) ?? (await ask("open"));
  for (const id of ["text", "suite", "sentence"]) byId(id).value = opened[id] ?? "";
  await run(opened.sentence ? "parse" : "check");
}

function save() {
  const link = element("a");
  link.href = URL.createObjectURL(new Blob([byId("text").value]));
  link.download = chosen;
  link.click();
}

async function start() {
  const names = await (await fetch("grammars")).json();
  byId("grammar").append(...names.map((name) => element("option", name)));
  byId("grammar").onchange = open;
  byId("save").onclick = save;
  byId("tokenize").onchange = () => run("parse");
  byId("previous").onclick = () => run("parse", number - 1);
  byId("next").onclick = () => run("parse", number + 1);
  byId("text").onscroll = followScrolling;
  byId("text").oninput = () => {
    window.onbeforeunload = (event) => event.preventDefault();
    clearTimeout(pause);
    pause = setTimeout(() => run(byId("sentence").value ? "parse" : "check"), PAUSE_MILLISECONDS);
  };
  byId("form").onsubmit = (event) => {
    event.preventDefault();
    run("parse");
  };
  for (const button of document.querySelectorAll("[data-action]")) {
    button.onclick = () => run(button.dataset.action);
  }
  await open();
}

start();
