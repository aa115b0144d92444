import { markup } from './markup.js';

export const STYLE = markup`<style>
:root { color-scheme: light dark; --page: #fdfdfb; --ink: #1c2127; --quiet: #58616b; --rule: #d9dcdf;
  --accent: #17629e; --caution: #8a4b00; --caution-page: #fdf3e1; }
@media screen and (prefers-color-scheme: dark) {
  :root { --page: #14171b; --ink: #e6e9ec; --quiet: #a2abb5; --rule: #363d45;
    --accent: #7ab8ec; --caution: #f2bd6b; --caution-page: #2c2415; }
}
body { margin: 0; background: var(--page); color: var(--ink); font: 16px/1.55 system-ui, sans-serif; }
main { max-width: 46rem; margin: 0 auto; padding: 2.5rem 1.25rem 4rem; overflow-wrap: break-word; }
h1 { margin: 0.2rem 0; font-size: 1.7rem; line-height: 1.25; }
h2 { margin: 2.5rem 0 0.6rem; font-size: 1.15rem; }
.quiet, dt, thead th { color: var(--quiet); }
header p { margin: 0.2rem 0; }
.caution { padding: 0.6rem 0.9rem; border-left: 4px solid var(--caution); background: var(--caution-page); }
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 0.45rem 0 0.45rem 1rem; border-bottom: 1px solid var(--rule); text-align: right; }
th:first-child { padding-left: 0; text-align: left; }
thead th { font-size: 0.85rem; font-weight: 500; vertical-align: bottom; }
.plots { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(19rem, 100%), 1fr)); gap: 1.5rem; }
figure { max-width: 32rem; margin: 0; break-inside: avoid; }
figcaption { font-weight: 600; }
svg { display: block; width: 100%; overflow: visible; font-size: 11px; }
svg text { fill: var(--quiet); text-anchor: middle; }
.axis { stroke: var(--quiet); fill: none; }
.density { fill: var(--accent); fill-opacity: 0.18; stroke: var(--accent); stroke-width: 1.25; }
.interval { stroke: var(--ink); stroke-width: 2.5; }
.estimate { fill: var(--ink); stroke: var(--page); stroke-width: 1.5; }
dl { display: grid; grid-template-columns: fit-content(45%) minmax(0, 1fr); gap: 0.3rem 1.5rem; }
dd { margin: 0; }
</style>`;
