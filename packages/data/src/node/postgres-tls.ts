import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { checkServerIdentity, type ConnectionOptions, type SecureVersion } from 'node:tls';
import { showValue } from '@dpboot/numeric';
import { badSetting, type PostgresSettings } from './postgres-settings.js';

/** For each of libpq's modes, whether its attempts use TLS. */
const MODES = new Map([
  ['disable', [false]],
  ['allow', [false, true]],
  ['prefer', [true, false]],
  ['require', [true]],
  ['verify-ca', [true]],
  ['verify-full', [true]],
]);

/** The connections to try in turn, `false` being plain text, as libpq's `sslmode` has them. */
export function tlsAttempts(settings: PostgresSettings): (ConnectionOptions | false)[] {
  const { sslrootcert, requiressl, sslnegotiation, channel_binding } = settings;
  const trustsSystem = sslrootcert === 'system';
  const needsTls =
    requiressl === '1' || sslnegotiation === 'direct' || channel_binding === 'require';
  const given =
    settings.sslmode ?? (trustsSystem ? 'verify-full' : needsTls ? 'require' : 'prefer');
  // The driver's own word for encryption without a check.
  const mode = given === 'no-verify' ? 'require' : given;
  const attempts = MODES.get(mode);
  if (!attempts) {
    throw badSetting(
      `sslmode must be one of ${[...MODES.keys()].join(', ')}, got ${showValue(mode)}`,
    );
  }
  if (trustsSystem && mode !== 'verify-full') {
    throw badSetting('sslrootcert=system needs sslmode=verify-full');
  }
  const host = settings.host ?? settings.hostaddr ?? 'localhost';
  if (mode === 'disable' || (settings.hostaddr ?? host).startsWith('/')) return [false];

  const ca = trustsSystem ? undefined : fileOf(settings, 'sslrootcert', 'root.crt');
  // Anybody can have a certificate from a public authority, so only the name would tell.
  if (mode === 'verify-ca' && !ca) {
    throw badSetting("sslmode=verify-ca needs the authority's certificate. Set sslrootcert");
  }
  const cert = fileOf(settings, 'sslcert', 'postgresql.crt');
  const options: ConnectionOptions = {
    ca,
    crl: ca && fileOf(settings, 'sslcrl', 'root.crl'),
    cert,
    key: cert && fileOf(settings, 'sslkey', 'postgresql.key'),
    passphrase: settings.sslpassword,
    minVersion: settings.ssl_min_protocol_version as SecureVersion | undefined,
    maxVersion: settings.ssl_max_protocol_version as SecureVersion | undefined,
    // Given a root certificate, every mode checks the issuer.
    rejectUnauthorized: mode === 'verify-full' || ca !== undefined,
    checkServerIdentity: (_, certificate) =>
      mode === 'verify-full' ? checkServerIdentity(host, certificate) : undefined,
  };
  return attempts
    .filter((isEncrypted) => isEncrypted || !needsTls)
    .map((isEncrypted) => isEncrypted && options);
}

/** The file that a setting names, or else libpq's default file if there is one. */
function fileOf(settings: PostgresSettings, key: string, name: string): Buffer | undefined {
  const folder =
    process.platform === 'win32'
      ? join(process.env.APPDATA ?? homedir(), 'postgresql')
      : join(homedir(), '.postgresql');
  const path = settings[key] ?? join(folder, name);
  if (settings[key] === undefined && !existsSync(path)) return undefined;
  try {
    return readFileSync(path);
  } catch {
    throw badSetting(`cannot read ${showValue(path)}, the file for ${key}`);
  }
}
