// Questions to the server. None throws: a failure is an answer with an `error`.

const STOPPED = "The server has stopped. Your drafts are kept, and the page goes on when it is back.";
const REFUSALS = {
  400: "The server cannot read this: it has no such grammar, or the text has a broken character.",
  413: "This text is too large for the workbench.",
};

export async function ask(path, fields) {
  const posted = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(fields) };
  try {
    const response = await fetch(path, fields && posted);
    return response.ok ? await response.json() : { error: REFUSALS[response.status] ?? response.statusText };
  } catch {
    return { error: STOPPED };
  }
}
