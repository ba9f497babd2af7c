// The page's own style and script. The page loads nothing else, and reads well without the script.
import { createHash } from "node:crypto";
import { type Content, Html, markup } from "./html.js";

const STYLE = `
:root { --navy: #1f3552; --pale: #e9eef5; --rule: #c9d1dc; --grey: #525c69; }
* { box-sizing: border-box; }
body { margin: 0 auto; padding: 1rem; max-width: 62rem; font: 1rem/1.45 Calibri, Carlito, system-ui, sans-serif; color: #1b1f24; background: #fff; overflow-wrap: break-word; }
h1, h2, h3, caption, figcaption { color: var(--navy); }
h1 { margin: 0.5rem 0 0; font-size: 1.7rem; }
h2 { margin-top: 2.5rem; border-bottom: 2px solid var(--navy); }
a { color: #14509c; }
code { font: 0.78rem ui-monospace, Consolas, monospace; color: var(--grey); overflow-wrap: anywhere; }
:focus-visible { outline: 3px solid #d98a00; outline-offset: 1px; }
.muted { color: var(--grey); margin: 0.2rem 0; }
.status { margin: 0.6rem 0; padding: 0.5rem 0.8rem; font-weight: bold; color: #fff; background: #1e7449; print-color-adjust: exact; }
.status.needs_review { background: #ffc845; color: #000; }
.status.failed { background: #b3261e; }
.status.replaced { background: var(--pale); color: var(--grey); }
.notice { position: sticky; top: 0; z-index: 1; max-height: 9rem; overflow-y: auto; }
.notice div { padding: 0.4rem 0.8rem; font-size: 0.9rem; line-height: 1.3; background: #fff2cc; print-color-adjust: exact; }
.notice.superseded div { background: #6a1b7a; color: #fff; }
.notice p { margin: 0.1rem 0; }
.notice p:first-child { font-weight: bold; }
html:has(.notice) { scroll-padding-top: 9rem; }
.bad { color: #b3261e; font-weight: bold; }
nav ul { display: flex; flex-wrap: wrap; gap: 0.2rem 1.2rem; padding: 0; list-style: none; }
.scroll { overflow-x: auto; margin: 1rem 0; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
caption, figcaption { text-align: left; font-weight: bold; padding-bottom: 0.2rem; }
th, td { padding: 0.2rem 0.5rem; line-height: 1.3; border-bottom: 1px solid var(--rule); text-align: left; vertical-align: top; }
tbody th { font-weight: normal; min-width: 9rem; }
thead th { color: var(--grey); font-size: 0.9rem; border-bottom: 1px solid var(--navy); }
.figures td, .figures thead th + th { text-align: right; }
.amount, .negative { white-space: nowrap; }
.amount { padding-right: 0.3em; }
.total > * { font-weight: bold; background: var(--pale); print-color-adjust: exact; }
.template a { display: block; color: inherit; text-decoration: none; }
.template tr:not(.total) th[scope="row"] { padding-left: 1.3rem; }
.template tbody tr:hover a, .template a:focus { color: #14509c; text-decoration: underline; }
details { scroll-margin-top: 0.6rem; border-bottom: 1px solid var(--rule); }
summary { display: flex; gap: 0.5rem; padding: 0.35rem 0.5rem; cursor: pointer; list-style: none; }
summary::-webkit-details-marker { display: none; }
summary::before { content: "▸"; color: var(--grey); }
details[open] > summary::before { content: "▾"; }
summary > :first-child { flex: 1; min-width: 0; }
.line > summary { font-weight: bold; }
.line[open] > summary { background: var(--pale); }
.line > :not(summary) { margin-left: 1.2rem; }
.step:last-child { border: 0; }
.step[open] > summary { color: var(--navy); font-weight: bold; }
.step > :not(summary) { margin-left: 1.2rem; font-size: 0.95rem; }
blockquote { margin: 0.6rem 0; padding: 0.4rem 0.8rem; border-left: 4px solid var(--navy); background: var(--pale); white-space: pre-wrap; }
figure { margin: 1.2rem 0; break-inside: avoid; }
.three { display: grid; grid-template-columns: repeat(auto-fit, minmax(16rem, 1fr)); gap: 0 2rem; }
.bars { display: grid; grid-template-columns: fit-content(42%) minmax(3rem, 1fr) max-content; gap: 0 0.6rem; align-items: center; font-size: 0.9rem; }
.bars svg { width: 100%; height: 1.4rem; }
.figure { text-align: right; font-variant-numeric: tabular-nums; }
line { stroke: var(--grey); }
.balance { fill: var(--navy); } .gain { fill: #2e8b7a; } .loss { fill: #c8553d; } .expected { fill: #8d9aab; }
@media screen and (max-width: 40rem) {
  body { padding: 0.6rem; font-size: 0.95rem; }
  .line > :not(summary), .step > :not(summary) { margin-left: 0.3rem; }
  .stacks tr { display: flex; flex-wrap: wrap; border-bottom: 1px solid var(--rule); }
  .stacks tr > * { flex: 1 1 0; padding: 0.1rem 0.15rem; border: 0; font-size: 0.8rem; }
  .stacks tr > :first-child, .template .stacks tr:not(.total) th[scope="row"] { flex-basis: 100%; padding-left: 0.15rem; font-size: inherit; }
  td code { white-space: nowrap; }
}
@media print {
  html { font-size: 9pt; }
  th, td { padding: 0.08rem 0.5rem; line-height: 1.2; }
  body { max-width: none; padding: 0; }
  nav, .on-screen, .step .sources, .nil > :not(summary, blockquote), .subtotal > :not(summary) { display: none; }
  h2 { break-before: page; margin-top: 0; }
  section:first-child h2 { break-before: auto; margin-top: 1rem; }
  h3, summary, caption { break-after: avoid; }
  .scroll { overflow: visible; margin: 0.5rem 0; }
  .scroll:has(.figures), tr { break-inside: avoid; }
  a { color: inherit; text-decoration: none; }
  summary::before { display: none; }
  /* A table's heading is repeated on every page, and unlike a fixed box it covers nothing. */
  body:has(.notice) { display: table; table-layout: fixed; width: 100%; }
  .notice { display: table-header-group; position: static; overflow: visible; break-inside: avoid; }
  .notice div { margin-bottom: 0.6rem; }
}
`;

const SCRIPT = `
function reveal(hash) {
  const target = hash && document.getElementById(hash.slice(1));
  if (!target || target.tagName !== "DETAILS") return;
  for (let panel = target; panel; panel = panel.parentElement.closest("details")) panel.open = true;
  const steps = target.querySelectorAll("details");
  if (steps.length === 1) steps[0].open = true;
  target.scrollIntoView();
  target.firstElementChild.focus({ preventScroll: true });
}
addEventListener("click", (event) => {
  const link = event.target.closest("a");
  if (link) setTimeout(() => reveal(link.hash));
});
addEventListener("hashchange", () => reveal(location.hash));
reveal(location.hash);
let closed = [];
addEventListener("beforeprint", () => {
  closed = [...document.querySelectorAll("details:not([open])")];
  for (const panel of closed) panel.open = true;
});
addEventListener("afterprint", () => {
  for (const panel of closed) panel.open = false;
});
`;

const allowed = (source: string): string =>
  `'sha256-${createHash("sha256").update(source).digest("base64")}'`;

export function page(title: string, body: Content): string {
  return `${
    markup`<!doctype html>
    <html lang="en"><head><meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${allowed(STYLE)}; script-src ${allowed(SCRIPT)}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${title}</title><style>${new Html(STYLE)}</style></head>
    <body>${body}<script>${new Html(SCRIPT)}</script></body></html>`.markup
  }\n`;
}
