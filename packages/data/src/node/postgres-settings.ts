import { DpbootError, showValue } from '@dpboot/numeric';
import type { ClientConfig } from 'pg';
import { percentDecoded } from './passwords.js';

/** A connection's settings, by their names in libpq. */
export type PostgresSettings = Readonly<Partial<Record<string, string>>>;

/** An address that drops packets would otherwise be waited for without end. */
const CONNECT_SECONDS = 30;

/** libpq's settings that are followed, with the variables that give their defaults. */
const VARIABLES: Readonly<Record<string, string>> = {
  host: 'PGHOST',
  hostaddr: 'PGHOSTADDR',
  port: 'PGPORT',
  dbname: 'PGDATABASE',
  user: 'PGUSER',
  options: 'PGOPTIONS',
  application_name: 'PGAPPNAME',
  connect_timeout: 'PGCONNECT_TIMEOUT',
  channel_binding: 'PGCHANNELBINDING',
  gssencmode: 'PGGSSENCMODE',
  sslmode: 'PGSSLMODE',
  requiressl: 'PGREQUIRESSL',
  sslnegotiation: 'PGSSLNEGOTIATION',
  sslrootcert: 'PGSSLROOTCERT',
  sslcrl: 'PGSSLCRL',
  sslcert: 'PGSSLCERT',
  sslkey: 'PGSSLKEY',
  ssl_min_protocol_version: 'PGSSLMINPROTOCOLVERSION',
  ssl_max_protocol_version: 'PGSSLMAXPROTOCOLVERSION',
};
/** The driver's own, in milliseconds. */
const TIMEOUTS = [
  'statement_timeout',
  'query_timeout',
  'lock_timeout',
  'idle_in_transaction_session_timeout',
];
const KNOWN = new Set([...Object.keys(VARIABLES), ...TIMEOUTS, 'password', 'sslpassword', 'ssl']);
/** Settings of libpq, drivers and poolers that change neither what is read nor who can see it. */
const HARMLESS =
  /^(?:(?:keepalives\w*|tcp_user_timeout|client_encoding|fallback_application_name|target_session_attrs|load_balance_hosts|sslcompression|sslsni|uselibpqcompat|pgbouncer|connection_limit|pool_timeout|supa)=|schema=public$)/;

export function badSetting(problem: string): DpbootError {
  return new DpbootError('INVALID_ARGUMENT', problem, { argument: 'source' });
}

/** Reads a URL as libpq does: its query first, then its other parts, then the environment. */
export function postgresSettings(source: string, environment: PostgresSettings): PostgresSettings {
  // libpq allows a user with no host, for a socket.
  const text = source.replace(/^([^/]*\/\/[^/?#]*@)\//, '$1none/');
  const url = new URL(text);
  const parts = {
    host: text === source ? url.hostname.replace(/^\[(.*)\]$/, '$1') : '',
    port: url.port,
    dbname: url.pathname.slice(1),
    user: url.username,
    password: url.password,
  };
  const given = new Map(Object.entries(parts).map(([key, part]) => [key, percentDecoded(part)]));
  for (const [key, value] of url.searchParams) {
    if (KNOWN.has(key)) given.set(key, value);
    else if (!HARMLESS.test(`${key}=${value}`)) {
      throw badSetting(
        `the URL has the setting ${showValue(key)}, which would be ignored. Leave it out, and name the database in the path and the schema with the table`,
      );
    }
  }
  if (environment.PGSERVICE && !(given.get('host') && given.get('dbname'))) {
    throw badSetting('PGSERVICE is set, but is not read. Put the host and the database in the URL');
  }
  const settings = Object.fromEntries([...given].filter(([, value]) => value !== ''));
  // The driver's spelling. libpq too takes ssl=true for sslmode=require.
  if (settings.ssl) settings.sslmode ??= /^(?:0|false)$/.test(settings.ssl) ? 'disable' : 'require';
  for (const [key, variable] of Object.entries(VARIABLES)) {
    const value = environment[variable];
    if (value) settings[key] ??= value;
  }
  if (settings.gssencmode === 'require') {
    throw badSetting('gssencmode=require is not supported. Encrypt with sslmode instead');
  }
  return settings;
}

/** The driver's options, but for TLS. It looks for a missing password in PGPASSWORD and .pgpass. */
export function clientConfig(settings: PostgresSettings): ClientConfig {
  const whole = (key: string): number | undefined => {
    const value = settings[key];
    if (value === undefined || /^\d+$/.test(value)) return value ? Number(value) : undefined;
    throw badSetting(`${key} must be a whole number, got ${showValue(value)}`);
  };
  const { hostaddr, host, dbname, user, password, options, application_name } = settings;
  const driverOnly = {
    ...Object.fromEntries(TIMEOUTS.map((key) => [key, whole(key)])),
    enableChannelBinding: settings.channel_binding === 'require',
    sslnegotiation: settings.sslnegotiation,
  } as ClientConfig;
  return {
    ...driverOnly,
    host: hostaddr ?? host,
    port: whole('port'),
    database: dbname,
    user,
    password,
    options,
    application_name,
    fallback_application_name: 'dpboot',
    connectionTimeoutMillis: 1000 * (whole('connect_timeout') ?? CONNECT_SECONDS),
  };
}
