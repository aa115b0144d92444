import { areaY, binX, dot, gridY, line, rectY, ruleX, ruleY } from '@observablehq/plot';
import { describeStatistic, type Interval, isStudyRelease, type Release } from 'dpboot';
import { COLOUR, createChart, figure, legend } from '../../ui/chart.js';
import { box, element, fill, note } from '../../ui/element.js';
import { axisNumber, count, digits, percent } from '../../ui/numbers.js';
import type { Made } from '../tasks/data-tasks.js';
import type { Choice, Density, Interpretation } from '../tasks/interpret.js';

const HEIGHT = 220;
/** The square-root rule sets the number of bins, up to this many. */
const MOST_BINS = 40;
/** An axis label is cut to what fits at phone width. */
const LABEL_LENGTH = 36;
/** Beyond these peaks, the density's ticks fit their margin only with an exponent. */
const PLAIN_PEAKS = { least: 0.005, most: 10_000 };

/** The last cell of shares, which is often empty and so a poor one to open on. */
const REST = '(other)';

function valueAxis({ statistic, parameters }: Release, name: string) {
  const label = parameters.length === 1 ? describeStatistic(statistic) : `Estimate for ${name}`;
  const cut = label.length > LABEL_LENGTH ? `${label.slice(0, LABEL_LENGTH - 1)}…` : label;
  return { label: cut, tickFormat: axisNumber };
}

/** The interval's ends, within the picture where an end is open or far off. */
function visibleEnds({ lower, upper }: Interval, density: Density): [number, number] {
  const [first, last] = [density[0][0], density.at(-1)![0]];
  const reach = last - first;
  return [Math.max(lower, first - reach), Math.min(upper, last + reach)];
}

/** One parameter's noisy replicates, beside the distribution that its interval is cut from. */
export function createDistributionCard(onChoice: () => void) {
  const choice = element('select', { 'aria-label': 'Parameter drawn', class: 'history' });
  choice.addEventListener('input', onChoice);
  const [noisy, clean] = [createChart(HEIGHT), createChart(HEIGHT)];
  const [noisyNote, cleanNote] = [note(), note()];
  const cleanLegend = box('');
  const node = element(
    'section',
    { class: 'card', 'aria-label': 'Distributions' },
    box('spread', element('h2', {}, 'From noisy resamples to an interval'), choice),
    box(
      'columns',
      figure(
        'What was released',
        legend(['Noisy estimates', COLOUR.neutral, 'block']),
        noisy.node,
        noisyNote,
      ),
      figure('What the interval is cut from', cleanLegend, clean.node, cleanNote),
    ),
  );
  let listed: Made['release'] | undefined;
  let choices: (Choice & { readonly release: Release })[] = [];

  function drawNoisy(release: Release, name: string): void {
    const { values } = release.parameters.find((parameter) => parameter.name === name)!;
    noisy.node.hidden = !values;
    if (!values) return fill(noisyNote, 'The release holds no values for this parameter.');
    const thresholds = Math.min(MOST_BINS, Math.ceil(Math.sqrt(release.replicates)));
    noisy.draw(`Histogram of the noisy estimates of ${name}`, {
      x: valueAxis(release, name),
      y: { label: 'Resamples' },
      marks: [
        gridY({ ticks: 5 }),
        rectY(values.replicates, {
          ...binX({ y: 'count' }, { thresholds }),
          fill: COLOUR.neutral,
        }),
        ruleY([0]),
      ],
    });
    fill(
      noisyNote,
      `${count(release.replicates)} estimates, each from ${count(release.resampleSize)} of the people, `,
      `plus noise with a standard deviation of ${digits(values.noiseSd)}.`,
    );
  }

  function drawClean(release: Release, interval: Interval, density: Density | string): void {
    clean.node.hidden = cleanLegend.hidden = typeof density === 'string';
    if (typeof density === 'string') return fill(cleanNote, density);
    const [from, to] = visibleEnds(interval, density);
    const inside = density.filter(([value]) => value >= from && value <= to);
    const peak = Math.max(...density.map(([, height]) => height));
    const bar = -0.09 * peak;
    const ink = { stroke: COLOUR.ink, strokeWidth: 2 };
    const isPlain = peak > PLAIN_PEAKS.least && peak < PLAIN_PEAKS.most;
    const tickFormat = (height: number): string =>
      isPlain || height === 0 ? axisNumber(height) : Number(height.toPrecision(3)).toExponential();
    clean.draw(`Confidence distribution of ${interval.name}, with its interval`, {
      x: valueAxis(release, interval.name),
      marginLeft: 64,
      y: { label: 'Density', domain: [2 * bar, 1.04 * peak], tickFormat },
      marks: [
        gridY({ ticks: 5 }),
        areaY(inside, { x: '0', y: '1', fill: COLOUR.accent, fillOpacity: 0.18 }),
        line(density, { stroke: COLOUR.accent, strokeWidth: 2 }),
        ruleY([0]),
        ruleY([bar], { x1: from, x2: to, ...ink }),
        ruleX([from, to], { y1: 1.45 * bar, y2: 0.55 * bar, ...ink }),
        dot([[interval.estimate, bar]], { r: 4, fill: COLOUR.ink }),
      ],
    });
    fill(
      cleanLegend,
      legend(['Confidence', COLOUR.accent], [`${percent(interval.level)} interval`, COLOUR.ink]),
    );
    fill(
      cleanNote,
      `The ${interval.method} method’s confidence distribution. The interval holds `,
      `${percent(interval.level)} of it.`,
    );
  }

  return {
    node,
    /** The chosen parameter, which for a release not seen before is its last. None may be resampled. */
    choiceIn(made: Made['release']): Choice | undefined {
      if (made !== listed) {
        const questions = isStudyRelease(made) ? made.questions : [{ name: '', release: made }];
        choices = questions.flatMap(({ release }, question) =>
          release.replicates === 0
            ? []
            : release.parameters.map(({ name }) => ({ release, question, parameter: name })),
        );
        const label = ({ question, parameter }: Choice): string =>
          [questions[question].name, parameter].filter(Boolean).join(': ');
        fill(choice, ...choices.map((one) => element('option', {}, label(one))));
        choice.selectedIndex = Math.max(
          0,
          choices.findLastIndex(({ parameter }) => parameter !== REST),
        );
        choice.hidden = choices.length === 1;
        listed = made;
      }
      const chosen = choices.at(choice.selectedIndex);
      return chosen && { question: chosen.question, parameter: chosen.parameter };
    },
    show(chosen: Interpretation['chosen']): void {
      node.hidden = !chosen;
      if (!chosen) return;
      const { release } = choices[choice.selectedIndex];
      drawNoisy(release, chosen.interval.name);
      drawClean(release, chosen.interval, chosen.density);
    },
  };
}
