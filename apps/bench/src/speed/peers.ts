import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { columnsOf, PEER_RESAMPLES, type Workload } from './workloads.js';

const PEERS = {
  SciPy: {
    // Debian's own Python comes first, since its packages serve no other.
    programs: ['/usr/bin/python3', 'python3'],
    probe: ['-c', 'import scipy; print(scipy.__version__)'],
    script: 'scipy_bootstrap.py',
    install: 'apt-get install python3-scipy',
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

function locate(peer: Peer): { program: string; version: string } | undefined {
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
  const found = locate(peer);
  if (!found) return null;
  const folder = mkdtempSync(join(tmpdir(), 'dpboot-peer-'));
  try {
    for (const [name, values] of Object.entries(columnsOf(workload))) {
      writeFileSync(join(folder, name), values);
    }
    const script = join(import.meta.dirname, '../../peers', PEERS[peer].script);
    const args = [script, folder, workload.replicates ?? PEER_RESAMPLES, repeats, workload.model];
    return Number(execFileSync(found.program, args.map(String), { env, encoding: 'utf8' }));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
