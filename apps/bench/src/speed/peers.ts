import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { columnsOf, PEER_RESAMPLES, type Workload } from './workloads.js';

// Debian's own Python comes first, since its packages serve no other.
const PYTHONS = ['/usr/bin/python3', 'python3'];

const PEERS = {
  SciPy: {
    programs: PYTHONS,
    probe: ['-c', 'import scipy; print(scipy.__version__)'],
    script: 'scipy_bootstrap.py',
    install: 'apt-get install python3-scipy',
  },
  pandas: {
    programs: PYTHONS,
    probe: ['-c', 'import pandas; print(pandas.__version__)'],
    script: 'pandas_read.py',
    install: 'apt-get install python3-pandas',
  },
  R: {
    programs: ['Rscript'],
    probe: ['-e', 'library(boot); cat(format(getRversion()))'],
    script: 'boot.R',
    install: 'apt-get install r-cran-boot',
  },
};

export type Peer = keyof typeof PEERS;

// These pin OpenBLAS to an older processor, which would slow the peers unfairly.
const env = { ...process.env, OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined };

const located = new Map<Peer, ReturnType<typeof search>>();

function locate(peer: Peer): ReturnType<typeof search> {
  if (!located.has(peer)) located.set(peer, search(peer));
  return located.get(peer);
}

export function isInstalled(peer: Peer): boolean {
  return locate(peer) !== undefined;
}

function runScript(peer: Peer, args: readonly (string | number)[]): number {
  const script = join(import.meta.dirname, '../../peers', PEERS[peer].script);
  const { program } = locate(peer) as { program: string };
  return Number(execFileSync(program, [script, ...args.map(String)], { env, encoding: 'utf8' }));
}

function search(peer: Peer): { program: string; version: string } | undefined {
  for (const program of PEERS[peer].programs) {
    const { status, stdout } = spawnSync(program, PEERS[peer].probe, { env, encoding: 'utf8' });
    if (status === 0) return { program, version: stdout.trim() };
  }
  return undefined;
}

/** Each peer's version, or how to install it. */
export function describePeers(): string[] {
  return (Object.keys(PEERS) as Peer[]).map(
    (peer) => `${peer} ${locate(peer)?.version ?? `is not installed (${PEERS[peer].install})`}`,
  );
}

/** The peer's median time in milliseconds on the same data, or `null` if it is not installed. */
export function timePeer(peer: Peer, workload: Workload, repeats: number): number | null {
  if (!isInstalled(peer)) return null;
  const folder = mkdtempSync(join(tmpdir(), 'dpboot-peer-'));
  try {
    for (const [name, values] of Object.entries(columnsOf(workload))) {
      writeFileSync(join(folder, name), values);
    }
    return runScript(peer, [
      folder,
      workload.replicates ?? PEER_RESAMPLES,
      repeats,
      workload.model,
    ]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The milliseconds that pandas takes to read one column of a CSV file. */
export function timePandas(path: string, column: string): number {
  return runScript('pandas', [path, column]);
}
