import { markup } from './markup.js';

/** A page that embeds the results may set these colours on an ancestor. */
export const RESULTS_STYLE = markup`.dpboot { container-type: inline-size; overflow-wrap: anywhere;
  --mark: var(--dpboot-accent, #2a72b5); --faint: color-mix(in srgb, currentColor 14%, transparent);
  --soft: var(--dpboot-quiet, color-mix(in srgb, currentColor 72%, transparent)); }
.dpboot section { margin-top: 0.5em; }
.dpboot section:has(h3) { margin-top: 1.6em; }
.dpboot .alone tr:not(.axis) > .plot { height: 8em; }
.dpboot h3 { margin: 0; font-size: 1.05em; break-after: avoid; }
.dpboot p { margin: 0.4em 0 0; }
.dpboot .note { color: var(--soft); font-size: 0.85em; }
.dpboot .key { margin-top: 1em; break-before: avoid; break-inside: avoid; }
.dpboot h3 + .note { margin-top: 0; break-after: avoid; }
.dpboot .caution { padding: 0.5em 0.8em; border-left: 3px solid #d9822b; background: #d9822b1f; font-size: 0.875em; }
.dpboot table { width: 100%; table-layout: fixed; border-collapse: collapse; font-size: 0.9em; line-height: 1.3; }
.dpboot :is(th, td) { box-sizing: border-box; padding: 0.55em 0 0.55em 0.6em; border: 0; text-align: right; white-space: normal; }
.dpboot thead :is(th, td) { border-bottom: 1px solid var(--soft); color: var(--soft); font-size: 0.85em; font-weight: 500; vertical-align: bottom; overflow-wrap: normal; }
.dpboot tbody th { padding: 0.55em 1em 0.55em 0; font-weight: 500; text-align: left; }
.dpboot tbody tr:not(.axis) { border-bottom: 1px solid var(--faint); }
.dpboot tbody td { font-variant-numeric: tabular-nums; }
.dpboot thead td.name { width: 20%; padding-left: 0; text-align: left; overflow-wrap: anywhere; }
.dpboot thead .estimate { width: 11%; }
.dpboot thead .range { width: 19%; }
.dpboot thead .standardError { width: 11%; }
.dpboot thead .pValue { width: 9%; }
.dpboot td.estimate { font-weight: 650; }
.dpboot small { display: block; color: var(--soft); font-size: 0.85em; font-weight: 400; }
.dpboot td.plot { position: relative; padding: 0; }
.dpboot .plot > svg { position: absolute; inset: 0; width: 100%; height: 100%; }
.dpboot .axis td { height: 1.9em; padding: 0; }
.dpboot svg { overflow: visible; }
.dpboot text { fill: var(--soft); font-size: 0.8em; text-anchor: middle; }
.dpboot .grid { stroke: var(--faint); }
.dpboot .reference { stroke: var(--soft); stroke-dasharray: 3 2; }
.dpboot .density { fill: var(--mark); fill-opacity: 0.4; }
.dpboot .bar { fill: var(--mark); fill-opacity: 0.55; }
.dpboot .interval { fill: none; stroke: currentColor; stroke-width: 1.75; }
.dpboot circle.estimate { fill: currentColor; }
.dpboot figure { display: block; margin: 0.8em 0 0.4em; break-inside: avoid; }
.dpboot .curve { display: block; box-sizing: border-box; width: 100%; height: 16em; padding: 0.5em 1.5em 2.8em 4em; }
.dpboot .value { text-anchor: end; dominant-baseline: middle; }
.dpboot .band { fill: var(--series); fill-opacity: 0.16; }
.dpboot .trace { fill: none; stroke: var(--series); stroke-width: 1.75; vector-effect: non-scaling-stroke; }
.dpboot .point { fill: var(--series); }
.dpboot figcaption { display: flex; flex-wrap: wrap; gap: 0 1.2em; color: var(--soft); font-size: 0.85em; }
.dpboot figcaption svg { width: 1.8em; height: 0.7em; margin-right: 0.4em; }
.dpboot .series-0 { --series: var(--mark); }
.dpboot .series-1 { --series: #d9731a; stroke-dasharray: 7 3; }
.dpboot .series-2 { --series: #1a9c78; stroke-dasharray: 2 3; }
.dpboot .series-3 { --series: #c0609e; stroke-dasharray: 8 3 2 3; }
.dpboot .series-4 { --series: #9a8a1e; stroke-dasharray: 13 4; }
.dpboot .series-5 { --series: #848b94; stroke-dasharray: 4 4; }
.dpboot tr { break-inside: avoid; }
.dpboot .axis { break-before: avoid; }
@container (width < 38em) {
  .dpboot :is(table, tbody) { display: block; }
  .dpboot thead { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
  .dpboot tbody tr { display: flex; flex-wrap: wrap; gap: 0.1em 0.9em; padding-top: 0.5em; }
  .dpboot tbody :is(th, td) { padding: 0; text-align: left; }
  .dpboot tbody th { flex: 1 0 55%; font-weight: 650; }
  .dpboot td.estimate { flex: 1 0 36%; text-align: right; }
  .dpboot td:is(.range, .standardError, .pValue)::before { content: attr(data-label) ' '; color: var(--soft); }
  .dpboot .range small::before { content: 'OR '; }
  .dpboot :is(td:empty, .bare) { display: none; }
  .dpboot td.plot { order: 1; flex: 0 0 calc(100% - 2em); height: 1.9em; margin: 0 1em; }
  .dpboot tbody tr:has(.bare) { padding-bottom: 0.5em; }
  .dpboot tbody .axis { padding: 0; }
  .dpboot figure + table .quantiles :is(.plot, .axis) { display: none; }
  .dpboot figure + table .quantiles tr { padding-bottom: 0.5em; }
}
`;

export const PAGE_STYLE = markup`:root { color-scheme: light dark; --page: #fff; --ink: #1c2127; --dpboot-quiet: #58616b; --dpboot-accent: #17629e; }
@media screen and (prefers-color-scheme: dark) {
  :root { --page: #14171b; --ink: #e6e9ec; --dpboot-quiet: #a2abb5; --dpboot-accent: #7ab8ec; }
}
body { margin: 0; background: var(--page); color: var(--ink); font: 1rem/1.55 -apple-system, 'Segoe UI', Roboto, Arial, sans-serif; }
main { max-width: 58rem; margin: 0 auto; padding: min(2.5rem, 5vw) 1.1rem 4rem; overflow-wrap: anywhere; }
.unseen { position: absolute; clip-path: inset(50%); }
header p { margin: 0.2em 0; color: var(--dpboot-quiet); }
h1 { margin: 0; font-size: clamp(1.35em, 5vw, 1.7em); line-height: 1.25; }
h2 { margin: 2em 0 0.5em; font-size: 1.2em; break-after: avoid; }
pre { padding: 0.7em 0.9em; background: #8881; font-size: 0.875em; white-space: pre-wrap; break-inside: avoid; }
@page { margin: 18mm 16mm; }
@media print {
  body { font-size: 10pt; }
  main { max-width: none; padding: 0; }
  section:not(.long) { break-inside: avoid; }
}
`;
