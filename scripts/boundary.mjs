// The privacy boundary, as folders under `packages/`.

/** They may see private rows, or what is computed from them before noise. */
export const PRIVATE = [
  'data/src',
  'mechanisms/src/expressions',
  'mechanisms/src/people',
  'mechanisms/src/tables',
  'mechanisms/src/statistics',
  'mechanisms/src/quantiles',
  'mechanisms/src/capping',
  'mechanisms/src/assembly',
  'mechanisms/src/running',
  'mechanisms/src/noise',
  'mechanisms/src/node',
  'regression/src',
  'dpboot/src/check',
];

/** Planning, the release format, intervals and reports. They may import nothing from those. */
export const PUBLIC = [
  'mechanisms/src/definitions',
  'mechanisms/src/cdf',
  'mechanisms/src/planning',
  'mechanisms/src/release',
  'deconv/src',
  'dpboot/src/wording',
  'dpboot/src/report',
];
