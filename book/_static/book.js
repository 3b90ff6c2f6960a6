// The theme lets Tab reach a box that scrolls, but measures the boxes only when the window is
// resized. A box that was folded away has not been measured.
document.addEventListener("toggle", () => window.dispatchEvent(new Event("resize")), true);

// Paper is white, and the dark theme's ink would be too pale on it.
window.addEventListener("beforeprint", () => {
  const root = document.documentElement.dataset, theme = root.theme;
  root.theme = "light";
  window.addEventListener("afterprint", () => { root.theme = theme; }, { once: true });
});

document.addEventListener("DOMContentLoaded", () => {
  // The contents list follows the scroll.
  const links = [...document.querySelectorAll(".bd-sidebar-secondary .toc-h2 > a")];
  const follow = () => {
    const top = (link) => document.getElementById(link.hash.slice(1)).getBoundingClientRect().top;
    const here = links.findLast((link) => top(link) < innerHeight / 3);
    for (const link of links) link.classList.toggle("fo-here", link === here);
  };
  addEventListener("scroll", follow, { passive: true });

  // Where a table's rows stack, each cell shows the name of its column.
  for (const cell of document.querySelectorAll("table.table td")) {
    if (cell.textContent) cell.dataset.column = cell.closest("table").rows[0].cells[cell.cellIndex].textContent;
  }

  // A box that is too wide says on which side there is more, and Tab reaches it.
  const cue = (box) => {
    const more = box.scrollWidth - box.clientWidth - box.scrollLeft > 2;
    box.classList.toggle("fo-more-right", more);
    box.classList.toggle("fo-more-left", !more && box.scrollLeft > 2);
    if (more) box.tabIndex = 0;
  };
  const boxes = document.querySelectorAll("div.math, .pst-scrollable-table-container, .output:has(> table)");
  for (const box of boxes) box.addEventListener("scroll", () => cue(box), { passive: true });

  // Formulas are broken for one width, so set them again when that changes.
  const article = document.querySelector("article.bd-article") ?? document.body;
  let width = article.clientWidth, timer;
  const settle = async () => {
    await window.MathJax?.startup?.promise;
    if (width !== (width = article.clientWidth) && window.MathJax?.startup) {
      await MathJax.startup.document.rerenderPromise(MathJax._.core.MathItem.STATE.METRICS);
    }
    boxes.forEach(cue);
  };
  new ResizeObserver(() => { clearTimeout(timer); timer = setTimeout(settle, 150); }).observe(article);
});
