// From an independent implementation of Wang, Cheng and Awan's accounting, made before this one.
// Google's dp_accounting, fed the same profiles, agrees with each ε to 1e-4 relative or better.

/** Events, each with pairs of δ and ε. */
export const COMPOSITIONS = [
  {
    event: {
      kind: 'repeat',
      times: 20,
      of: { kind: 'bootstrap', n: 10000, of: { kind: 'gaussian', mu: 0.19887035 } },
    },
    points: [
      [0.001, 3.91749],
      [1e-6, 7.19325],
      [1e-9, 10.4497],
    ],
  },
  {
    event: {
      kind: 'repeat',
      times: 100,
      of: { kind: 'bootstrap', n: 10000, of: { kind: 'gaussian', mu: 0.088937526 } },
    },
    points: [
      [0.001, 3.34091],
      [1e-6, 5.3675],
      [1e-9, 7.00246],
    ],
  },
  {
    event: {
      kind: 'repeat',
      times: 2000,
      of: { kind: 'bootstrap', n: 10000, of: { kind: 'gaussian', mu: 0.019887035 } },
    },
    points: [
      [0.001, 3.16975],
      [1e-6, 4.9384],
      [1e-9, 6.24659],
    ],
  },
  {
    event: {
      kind: 'repeat',
      times: 500,
      of: { kind: 'bootstrap', n: 10000, of: { kind: 'gaussian', mu: 0.019887035 } },
    },
    points: [
      [0.001, 1.36775],
      [1e-6, 2.28978],
      [1e-9, 2.97028],
    ],
  },
  {
    event: {
      kind: 'repeat',
      times: 180,
      of: { kind: 'bootstrap', n: 10000, of: { kind: 'gaussian', mu: 0.019887035 } },
    },
    points: [
      [0.001, 0.746177],
      [1e-6, 1.32707],
      [1e-9, 1.76035],
    ],
  },
  {
    event: {
      kind: 'repeat',
      times: 20,
      of: { kind: 'bootstrap', n: 10000, of: { kind: 'gaussian', mu: 0.019887035 } },
    },
    points: [
      [0.001, 0.205577],
      [1e-6, 0.453662],
      [1e-9, 0.666762],
    ],
  },
  {
    event: {
      kind: 'repeat',
      times: 5,
      of: { kind: 'bootstrap', n: 5, of: { kind: 'gaussian', mu: 0.4472136 } },
    },
    points: [
      [0.001, 5.77793],
      [1e-6, 11.3102],
      [1e-9, 16.4309],
    ],
  },
  {
    event: {
      kind: 'repeat',
      times: 50,
      of: { kind: 'bootstrap', n: 50, of: { kind: 'gaussian', mu: 0.14142136 } },
    },
    points: [
      [0.001, 4.05768],
      [1e-6, 6.6905],
      [1e-9, 8.99442],
    ],
  },
  {
    event: {
      kind: 'repeat',
      times: 10000,
      of: { kind: 'bootstrap', n: 10000, m: 500, of: { kind: 'gaussian', mu: 0.2 } },
    },
    points: [
      [0.001, 3.55334],
      [1e-6, 5.47901],
      [1e-9, 6.90054],
    ],
  },
  {
    event: {
      kind: 'repeat',
      times: 200,
      of: { kind: 'bootstrap', n: 1000, of: { kind: 'laplace', epsilon: 0.05 } },
    },
    points: [
      [0.001, 2.33855],
      [1e-6, 3.72217],
      [1e-9, 4.73308],
    ],
  },
  {
    event: {
      kind: 'repeat',
      times: 1000,
      of: { kind: 'subsample', n: 10000, m: 100, of: { kind: 'gaussian', mu: 1.0 } },
    },
    points: [
      [0.001, 1.46932],
      [1e-6, 2.51285],
      [1e-9, 3.38739],
    ],
  },
  {
    event: {
      kind: 'compose',
      events: [
        { kind: 'gaussian', mu: 0.7 },
        {
          kind: 'repeat',
          times: 1000,
          of: { kind: 'bootstrap', n: 10000, m: 500, of: { kind: 'gaussian', mu: 0.4 } },
        },
        { kind: 'laplace', epsilon: 0.25 },
      ],
    },
    points: [
      [0.001, 3.40898],
      [1e-6, 5.29873],
      [1e-9, 7.21952],
    ],
  },
];
