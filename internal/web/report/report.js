// The pages are shown by the style sheet alone. This script adds the search, and opens whatever hides a link's target.
(() => {
  const mostResults = 100;
  const box = document.getElementById("search");
  const results = document.getElementById("results");
  let index = null;

  // Cells and actions have no spaces between them in textContent.
  function wordsOf(element) {
    const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
    const words = [];
    while (walker.nextNode()) words.push(walker.currentNode.data);
    return words.join(" ").replace(/\s+/g, " ").trim();
  }

  function buildIndex() {
    const wanted = "h2, .written :is(h4, p, li, tbody tr), .checks tbody tr, .rows tbody tr";
    return [...document.querySelectorAll(`.page:not(#found) :is(${wanted})`)]
      .filter((element) => !element.closest(".intro"))
      .map((element) => ({ element, text: wordsOf(element), page: element.closest(".page").dataset.title }))
      .map((entry) => ({ ...entry, folded: `${entry.page} ${entry.text}`.toLowerCase() }));
  }

  function resultFor({ element, text, page }, number, words) {
    element.id ||= `found-${number}`;
    const item = document.createElement("li");
    const link = item.appendChild(document.createElement("a"));
    link.href = `#${encodeURIComponent(element.id)}`;
    link.textContent = page;
    const start = Math.max(text.toLowerCase().indexOf(words[0]) - 80, 0);
    const excerpt = (start > 0 ? "…" : "") + text.slice(start, start + 260);
    const pattern = new RegExp(`(${words.map((word) => word.replace(/[^\p{L}\p{N}]/gu, (sign) => `\\u{${sign.codePointAt(0).toString(16)}}`)).join("|")})`, "iu");
    excerpt.split(pattern).forEach((piece, i) => {
      item.appendChild(document.createElement(i % 2 ? "mark" : "span")).textContent = piece;
    });
    return item;
  }

  function search() {
    const words = box.value.toLowerCase().split(/\s+/).filter(Boolean);
    document.body.classList.toggle("searching", words.length > 0);
    if (words.length === 0) return;
    index ??= buildIndex();
    const found = [...index.entries()].filter(([, entry]) => words.every((word) => entry.folded.includes(word)));
    found.sort(([, a], [, b]) => (b.element.tagName === "H2") - (a.element.tagName === "H2"));
    const cut = found.length > mostResults ? `; these are the first ${mostResults}` : "";
    document.getElementById("count").textContent = `${found.length} found${cut}`;
    results.replaceChildren(...found.slice(0, mostResults).map(([number, entry]) => resultFor(entry, number, words)));
    scrollTo(0, 0);
  }

  function reveal() {
    document.body.classList.remove("searching");
    const target = document.querySelector(":target");
    for (let fold = target?.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
    target?.scrollIntoView();
    const page = target?.closest(".page");
    for (const link of document.querySelectorAll("nav a")) {
      const current = decodeURIComponent(link.hash.slice(1)) === (page?.dataset.owner ?? page?.id ?? "summary");
      link.classList.toggle("current", current);
      for (let fold = current && link.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
    }
  }

  function printOnly(only) {
    document.body.classList.toggle("print-one", only);
  }

  document.body.classList.add("scripted");
  box.addEventListener("input", search);
  box.addEventListener("focus", search);
  addEventListener("hashchange", reveal);
  addEventListener("load", reveal);
  // A link to the place that is already the target changes no address.
  document.addEventListener("click", ({ target }) => target.closest("a[href^='#']") && setTimeout(reveal));
  document.addEventListener("keydown", (event) => {
    if (event.key === "/" && event.target !== box) {
      event.preventDefault();
      box.select();
    } else if (event.key === "Escape") {
      box.blur();
      reveal();
    }
  });
  document.getElementById("print").addEventListener("click", () => {
    printOnly(true);
    print();
  });
  addEventListener("afterprint", () => printOnly(false));
})();
