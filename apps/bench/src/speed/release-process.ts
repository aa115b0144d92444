// Times one workload in a process of its own, so that the peak memory is that workload's.
import { confidenceIntervals, privateBootstrap, privateBootstrapAsync } from 'dpboot';
import { createThreadPool } from 'dpboot/node';
import { quantile } from '../harness/summary.js';
import { columnsOf, optionsOf, statisticOf, type Workload } from './workloads.js';

const { workload, threads, repeats } = JSON.parse(process.argv[2]) as {
  workload: Workload;
  threads: number;
  repeats: number;
};
const data = columnsOf(workload);
const statistic = statisticOf(workload);
const pool = threads > 1 ? createThreadPool(threads) : undefined;

const times = [];
// The first half warms the process.
for (let repeat = 0; repeat < 2 * repeats; repeat++) {
  const options = optionsOf(workload, repeat);
  const start = performance.now();
  const release = pool
    ? await privateBootstrapAsync(data, statistic, { ...options, threads: pool })
    : privateBootstrap(data, statistic, options);
  confidenceIntervals(release, { level: 0.9, method: workload.method });
  times.push(performance.now() - start);
}
const peakMegabytes = process.resourceUsage().maxRSS / 1024;
console.log(JSON.stringify({ ms: quantile(times.slice(repeats), 0.5), peakMegabytes }));
