// The lines of the grammar that a message names. What it quotes is the user's text, and names none.

import { goTo } from "./editor.js";
import { element } from "./elements.js";

const mentions = (message) => [...message.matchAll(/"(?:[^"\\]|\\.)*"|\bline (\d+)/g)].filter((found) => found[1]);

export const namedLines = (message) => mentions(message).map((found) => Number(found[1]));

export function lineLink(text, line, column) {
  const onclick = (event) => {
    event.preventDefault();
    goTo(line, column);
  };
  return element("a", { href: `#line-${line}`, onclick }, text);
}

export function linked(message) {
  const parts = [];
  let done = 0;
  for (const found of mentions(message)) {
    parts.push(message.slice(done, found.index), lineLink(found[0], Number(found[1])));
    done = found.index + found[0].length;
  }
  return [...parts, message.slice(done)];
}
