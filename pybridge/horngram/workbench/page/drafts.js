// What the browser keeps, each under its own key, so that no tab writes what it has not changed:
//   edit:KEY    {base, text}, an edit of the file KEY as it was when its text was `base`
//   choices:KEY the sentence and its settings, for the grammar KEY
// The key of a file is its full path. A grammar without a file has OWN and its name.

export const OWN = "own:";
const unstored = new Map();

// Says whether the value will survive a reload. Null removes it.
export function store(key, value) {
  try {
    if (value) localStorage.setItem(key, JSON.stringify(value));
    else localStorage.removeItem(key);
    unstored.delete(key);
  } catch {
    unstored.set(key, value);
  }
  window.onbeforeunload = unstored.size ? (event) => event.preventDefault() : null;
  return !unstored.has(key);
}

export function stored(key) {
  try {
    return unstored.has(key) ? unstored.get(key) : JSON.parse(localStorage.getItem(key));
  } catch {
    return null;
  }
}

function names(prefix) {
  const keys = new Set([...Object.keys(localStorage), ...unstored.keys()]);
  return [...keys].filter((key) => key.startsWith(prefix) && stored(key)).map((key) => key.slice(prefix.length));
}

export const ownNames = () => names(`edit:${OWN}`).sort();
export const suiteKey = (grammarKey) => `suite of ${grammarKey}`;

// Makes a grammar without a file, and says whether it will survive a reload.
export function storeOwn(name, { text, suite, sentence }) {
  return [
    store(`edit:${OWN}${name}`, { base: null, text }),
    store(`edit:${suiteKey(OWN + name)}`, suite ? { base: "", text: suite } : null),
    store(`choices:${OWN}${name}`, { sentence }),
  ].every(Boolean);
}

// A draft that is kept under a bare name may be of any folder's file, so it gets no file.
export function adoptBareDrafts(taken) {
  for (const name of names("draft:")) {
    const draft = stored(`draft:${name}`);
    if (draft.text === draft.base) continue;
    store(`draft:${name}`, null);
    storeOwn(freeName(name, [...taken, ...ownNames()]), draft);
  }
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
