import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import type { Size } from '../harness/experiment.js';
import { count } from '../harness/table.js';
import { type Benchmark, duration, REPEATS, verdict } from './benchmark.js';
import type { Measure } from './data-process.js';
import { type Peer, timePeer } from './peers.js';
import { type Workload, WORKLOADS } from './workloads.js';

const SHRINK: Record<Size, number> = { tiny: 100, default: 1, full: 1 };
/** A peer's run can take a minute, so it is repeated less. */
const PEER_REPEATS: Record<Size, number> = { tiny: 1, default: 1, full: 3 };

function timeRelease(workload: Workload, threads: number, repeats: number): Measure {
  const script = join(import.meta.dirname, 'release-process.js');
  const request = JSON.stringify({ workload, threads, repeats });
  return JSON.parse(execFileSync(process.execPath, [script, request]).toString()) as Measure;
}

/** A release with its interval, on one thread and on all, beside its peers and at ten times n. */
export const releaseBenchmarks = Object.entries(WORKLOADS).map(([name, planned]): Benchmark => ({
  name,
  title: planned.title,
  run(size, threads) {
    const workload = { ...planned, n: planned.n / SHRINK[size] };
    const one = timeRelease(workload, 1, REPEATS[size]);
    const all = timeRelease(workload, threads, REPEATS[size]);
    const tenfold = timeRelease({ ...workload, n: 10 * workload.n }, 1, size === 'full' ? 3 : 1);
    const peers = Object.entries(workload.targets).map(([peer, target]) => {
      const ms = timePeer(peer as Peer, workload, PEER_REPEATS[size]);
      return { peer, target, ms };
    });
    const rows = peers.map(({ peer, target, ms }) => [
      `${workload.title}, n = ${count(workload.n)}`,
      duration(one.ms),
      duration(all.ms),
      `${Math.round(one.peakMegabytes)} MB`,
      `${(tenfold.ms / one.ms).toFixed(1)}×`,
      ms === null ? `${peer} is not installed` : `${peer}, ${duration(ms)}`,
      ms === null ? '' : [one, all].map((ours) => `${(ms / ours.ms).toFixed(1)}×`).join(' / '),
      ms === null ? '' : verdict(`${target}×`, ms / Math.min(one.ms, all.ms) >= target, size),
    ]);
    const head = [
      'Work',
      '1 thread',
      'All threads',
      'Peak',
      'At 10n',
      'Peer',
      'Faster by',
      'Target',
    ];
    return { head, rows, data: { workload, one, all, tenfold, peers } };
  },
}));
