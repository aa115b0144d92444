import { DIALECTS } from './dialects.js';
import type { Run } from './relation.js';
import { textRows, unreliable } from './result.js';

const { clickhouse } = DIALECTS;

const OVERFLOWS = 'read group_by sort result timeout set join transfer distinct'
  .split(' ')
  .map((name) => `${name}_overflow_mode`);

/** The values under which a query sees every row once, and gives its whole result. */
const SAFE_SETTINGS = new Map<string, string>([
  ...[...OVERFLOWS, 'read_overflow_mode_leaf', 'timeout_overflow_mode_leaf'].map(
    (name) => [name, 'throw'] as const,
  ),
  ...[
    'limit',
    'offset',
    'skip_unavailable_shards',
    'parallel_replicas_count',
    'use_query_cache',
    'empty_result_for_aggregation_by_empty_set',
    'do_not_merge_across_partitions_select_final',
    // Both take it that no group, and so no person, lies on two shards.
    'distributed_group_by_no_merge',
    'optimize_skip_unused_shards',
  ].map((name) => [name, '0'] as const),
  ['apply_deleted_mask', '1'],
]);

/**
 * Runs each query with safe settings, whatever the URL or the user's profile has. All that this
 * version knows are set, since system.settings can hide `limit`, and shards have their own profiles.
 */
export async function withSafeSettings(run: Run): Promise<Run> {
  const names = ['readonly', ...SAFE_SETTINGS.keys()].map((name) => clickhouse.text(name));
  // One row, which no limit can shorten.
  const result = await run(
    "SELECT arrayStringConcat(groupArray(concat(name, '=', value)), ' ') AS settings " +
      `FROM system.settings WHERE name IN (${names.join(', ')})`,
  );
  const rows = textRows(result, ['settings']);
  if (!rows) return run;
  const current = new Map(
    (rows.at(0)?.[0] ?? '').split(' ').map((pair) => pair.split('=') as [string, string]),
  );
  if (!current.has('readonly')) {
    throw unreliable(
      "ClickHouse cuts results short. Take offset and the overflow modes out of the URL and the user's profile",
    );
  }
  const known = [...SAFE_SETTINGS].filter(([name]) => current.has(name));
  if (current.get('readonly') !== '1') {
    const clause = known.map(
      ([name, value]) => `${name} = ${value === 'throw' ? "'throw'" : value}`,
    );
    return (sql) => run(`${sql} SETTINGS ${clause.join(', ')}`);
  }
  const wrong = known.find(([name, value]) => current.get(name) !== value);
  if (!wrong) return run;
  throw unreliable(
    `ClickHouse has ${wrong[0]}=${current.get(wrong[0])}, under which rows can be left out or counted twice, and readonly=1 forbids a change. Set it to ${wrong[1]}, or give the user readonly=2`,
  );
}
