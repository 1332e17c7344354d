// Lists the texts in the products' pictures and the block diagrams that are shrunk, cut off or printed over another.
(() => {
  for (const page of document.querySelectorAll(".page.machine, .page:has(.checks)")) page.style.display = "block";
  const pictures = [...document.querySelectorAll('.page.machine svg, svg[aria-label^="Block diagram"]')];
  const problems = pictures.length === 0 ? ["there are no pictures"] : [];
  const shared = (a, b, from, to) => Math.min(a[to], b[to]) - Math.max(a[from], b[from]);
  for (const picture of pictures) {
    const frame = picture.getBoundingClientRect();
    const report = (problem) => problems.push(`${picture.ariaLabel}: ${problem}`);
    if (frame.width < 0.9 * picture.width.baseVal.value) report("too wide for the page");
    const texts = [...picture.querySelectorAll("text")].map((e) => ({ words: e.textContent, box: e.getBoundingClientRect() }));
    texts.forEach(({ words, box }, i) => {
      if (shared(box, frame, "left", "right") < box.width - 1 || shared(box, frame, "top", "bottom") < box.height - 1) report(`${words} is cut off`);
      for (const other of texts.slice(0, i)) {
        if (shared(box, other.box, "left", "right") > 1 && shared(box, other.box, "top", "bottom") > 2) report(`${words} covers ${other.words}`);
      }
    });
  }
  return problems;
})();
