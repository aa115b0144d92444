// An A/B test on an event log, in a process of its own, so that the peak memory is that work's.
import { confidenceIntervals, privateBootstrap, ratio } from 'dpboot';
import { readTable } from 'dpboot/node';

export interface EventsMeasure {
  readonly people: number;
  readonly ms: number;
  readonly cpuMs: number;
  readonly peakMegabytes: number;
}

const [start, cpuStart] = [performance.now(), process.cpuUsage()];
const statistic = ratio({
  person: 'user',
  derive: { c: 'sum(clicks)', v: 'sum(views)' },
  where: 'device != "robot"',
  numerator: { column: 'c', bounds: [0, 50] },
  denominator: { column: 'v', bounds: [0, 500] },
  by: 'arm',
  groups: ['old', 'new'],
  compare: 'relative',
});
const table = await readTable(process.argv[2], { columns: statistic.columns });
const release = privateBootstrap(table, statistic, { privacy: { epsilon: 1, delta: 1e-6 } });
confidenceIntervals(release);

const { user, system } = process.cpuUsage(cpuStart);
const measure: EventsMeasure = {
  people: release.n,
  ms: performance.now() - start,
  cpuMs: (user + system) / 1000,
  peakMegabytes: process.resourceUsage().maxRSS / 1024,
};
console.log(JSON.stringify(measure));
