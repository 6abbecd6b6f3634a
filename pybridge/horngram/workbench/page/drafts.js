// Drafts, kept in the browser. A draft has text, suite and sentence, and either the `base` text
// of the server's grammar that it began as, or else `own`.

const PREFIX = "draft:";
const unstored = new Map();

// Says whether the draft will survive a reload.
export function store(name, draft) {
  try {
    localStorage.setItem(PREFIX + name, JSON.stringify(draft));
    unstored.delete(name);
  } catch {
    unstored.set(name, draft);
  }
  window.onbeforeunload = unstored.size ? (event) => event.preventDefault() : null;
  return !unstored.has(name);
}

export function stored(name) {
  try {
    return unstored.get(name) ?? JSON.parse(localStorage.getItem(PREFIX + name));
  } catch {
    return null;
  }
}

export function discard(name) {
  unstored.delete(name);
  localStorage.removeItem(PREFIX + name);
}

export function ownNames() {
  const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
  const names = [...keys.map((key) => key.slice(PREFIX.length)), ...unstored.keys()];
  return [...new Set(names)].filter((name) => stored(name)?.own).sort();
}

export function freeName(wanted, taken) {
  let name = wanted;
  for (let n = 2; taken.includes(name); n++) name = wanted.replace(/(\.[^.]*)?$/, `-${n}$1`);
  return name;
}

// As the commands read a file: by its byte-order mark, or as UTF-8, or else as Windows-1252.
export async function fileText(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const marked = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.slice(0, 2).join()];
  try {
    return new TextDecoder(marked ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}
