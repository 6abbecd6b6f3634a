// Pictures and the chart of spans, each with a button that saves it.

import { button, download, element } from "./elements.js";

function figure(title, svg, content) {
  const name = title.match(/[\p{L}\d_-]+/u)?.[0].toLowerCase() ?? "picture";
  const save = button("Save", () => download(`${name}.svg`, svg));
  save.ariaLabel = `Save the picture: ${title}`;
  return element("figure", {}, element("figcaption", {}, title, save), element("div", {}, content));
}

export function picture([title, source]) {
  const svg = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
  svg.role = "img";
  svg.ariaLabel = title;
  return figure(title, source, svg);
}

// `kept` has the keys of the bars that a parse must have, and `toggle` is given one.
export function chart({ words, bars, narrows, svg }, isAccepted, kept, toggle) {
  const rows = Math.max(0, ...bars.map((bar) => bar.row + 1));
  const placed = (cell, row, [start, end]) => {
    cell.style.gridArea = `${rows - row} / ${start + 1} / auto / ${end + 1}`;
    return cell;
  };
  const cells = ({ label, ranges, row, share }) => {
    const key = JSON.stringify([label, ranges]);
    const covered = ranges.map((range) => words.slice(...range).join(" ")).join(" … ");
    return ranges.map((range) => {
      const cell = button(element("span", {}, `${label} ${share}`.trim()), () => toggle(key));
      cell.dataset.key = key;
      cell.disabled = !narrows;
      cell.className = share ? "partial" : "";
      cell.ariaPressed = kept.includes(key);
      cell.ariaLabel = cell.title = `${label} over ${covered}${share && `, in ${share}`}`;
      return placed(cell, row, range);
    });
  };
  const leaves = words.map((word, n) => placed(element("span", { className: "word" }, word), -1, [n, n + 1]));
  const hint = narrows ? ": choose a span to keep only the parses that have it" : "";
  const grid = element("div", { className: "spans", dir: "auto" }, ...leaves, ...bars.flatMap(cells));
  return figure(isAccepted ? `Chart${hint}` : "Chart of what was built", svg, grid);
}
