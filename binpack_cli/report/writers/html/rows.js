// Sorts, filters and pages the table of all rows. Only one page is in the document, which keeps 60,000 rows quick.
"use strict";
(() => {
  const PAGE = 250;
  const PRINTED = 2000;
  const find = (selector) => document.querySelector("#rows " + selector);
  const headers = [...document.querySelectorAll("#rows th")];
  const textOf = (cell) => (Array.isArray(cell) ? cell[0] : cell);
  const rows = JSON.parse(find("#data").textContent).map((cells) => ({
    cells,
    words: cells.map(textOf).join(" ").toLowerCase(),
  }));
  const collator = new Intl.Collator(undefined, { numeric: true });
  let matching = rows;
  let start = 0;

  function draw(count = PAGE) {
    const shown = matching.slice(start, start + count);
    find("tbody").replaceChildren(...shown.map(rowElement));
    const total = matching.length.toLocaleString("en");
    const range = shown.length ? `Rows ${start + 1} to ${start + shown.length} of ${total}` : "No rows";
    find("#shown").textContent = range + (matching.length < rows.length ? " that match" : "");
    find("#previous").disabled = start === 0;
    find("#next").disabled = start + count >= matching.length;
    find(".wide").scrollTop = 0;
  }

  function rowElement(row) {
    const element = document.createElement("tr");
    row.cells.forEach((cell, column) => {
      const target = element.insertCell();
      target.textContent = textOf(cell);
      target.className = headers[column].className;
      target.classList.toggle("best", Array.isArray(cell) && cell[0].endsWith("†"));
    });
    return element;
  }

  function filter() {
    const wanted = find("#filter").value.toLowerCase().split(/\s+/);
    matching = rows.filter((row) => wanted.every((word) => row.words.includes(word)));
    start = 0;
    draw();
  }

  // In a column of numbers, a cell without one comes last in either direction.
  function sortBy(header, column) {
    const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    headers.forEach((each) => each.removeAttribute("aria-sort"));
    header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    rows.sort(({ cells: one }, { cells: other }) => {
      const [a, b] = [one[column], other[column]];
      if (Array.isArray(a) !== Array.isArray(b)) return Array.isArray(a) ? -1 : 1;
      return sign * (Array.isArray(a) ? a[1] - b[1] : collator.compare(a, b));
    });
    filter();
  }

  function turn(pages) {
    start += pages * PAGE;
    draw();
  }

  headers.forEach((header, column) => header.addEventListener("click", () => sortBy(header, column)));
  find("#filter").addEventListener("input", filter);
  find("#previous").addEventListener("click", () => turn(-1));
  find("#next").addEventListener("click", () => turn(1));
  addEventListener("beforeprint", () => draw(PRINTED));
  addEventListener("afterprint", () => draw());
  draw();
})();
