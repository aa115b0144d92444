import { gridY, ruleX, ruleY } from '@observablehq/plot';
import { COLOUR, createChart } from '../ui/chart.js';
import { box, element, fill, note } from '../ui/element.js';
import { axisNumber, digits, percent } from '../ui/numbers.js';
import { figures } from '../ui/table.js';
import { covers, type Ends, score, type Score } from './score.js';

/** What the three panels share, so that they can be compared by eye. */
export interface Frame {
  readonly truth: number;
  readonly level: number;
  readonly samples: number;
  readonly domain: Ends;
}

const HEIGHT = 184;

const VERDICTS: Record<Score['verdict'], (level: string) => string> = {
  'too few': () => 'Too few samples to judge',
  short: (level) => `Falls short of ${level}`,
  consistent: (level) => `Consistent with ${level}`,
  above: (level) => `Above ${level}: wider than needed`,
};

/** One method's intervals, a vertical line for each sample, beside its running score. */
export function createMethodPanel(title: string, description: string) {
  const chart = createChart(HEIGHT);
  const scores = box('fields');
  const node = element(
    'section',
    { class: 'method', 'aria-label': title },
    box('fields', box('', element('h3', {}, title), note(description)), scores),
    chart.node,
  );

  function show(intervals: readonly Ends[], { truth, level, samples, domain }: Frame): void {
    const { coverage, meanWidth, verdict } = score(intervals, truth, level);
    const isEmpty = intervals.length === 0;
    fill(
      scores,
      figures([
        ['Covered', isEmpty ? '–' : `${(100 * coverage).toFixed(1)}%`],
        ['Mean width', isEmpty ? '–' : digits(meanWidth, 2)],
      ]),
      element(
        'p',
        { class: `tag ${verdict === 'short' ? 'warning' : ''}` },
        VERDICTS[verdict](percent(level)),
      ),
    );
    chart.draw(`${title}: an interval for each sample, against the true mean`, {
      marginTop: 6,
      x: { label: 'Sample', domain: [0, samples + 1] },
      y: { label: 'Mean', domain, ticks: 4, tickFormat: axisNumber },
      marks: [
        gridY({ ticks: 4 }),
        ruleX(intervals, {
          x: (_, index) => index + 1,
          y1: '0',
          y2: '1',
          stroke: (ends: Ends) => (covers(ends, truth) ? COLOUR.accent : COLOUR.contrast),
          strokeOpacity: (ends: Ends) => (covers(ends, truth) ? 0.55 : 1),
          strokeWidth: Math.min(3, Math.max(0.75, (0.55 * chart.node.clientWidth) / samples)),
        }),
        ruleY([truth], { stroke: COLOUR.ink }),
      ],
      color: { type: 'identity' },
      opacity: { type: 'identity' },
    });
  }

  return { node, show };
}
