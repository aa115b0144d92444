import { defineConfig } from 'vite';

// The page may load its own files and connect to nothing. The worker comes from a blob, because
// only then does it inherit this policy, and it is the worker that holds the data.
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "font-src 'self'",
  "img-src 'self'",
  'worker-src blob:',
  "connect-src 'none'",
  "form-action 'none'",
  "base-uri 'none'",
].join('; ');

// The development server needs a socket and inline styles, so only the built site has the policy.
const contentSecurityPolicy = {
  name: 'content-security-policy',
  apply: 'build',
  transformIndexHtml: () => [
    { tag: 'meta', attrs: { 'http-equiv': 'Content-Security-Policy', content: POLICY } },
  ],
};

export default defineConfig({
  base: './',
  plugins: [contentSecurityPolicy],
  // A worker that comes from a blob has no address from which to load a second piece.
  worker: { format: 'es', rolldownOptions: { output: { codeSplitting: false } } },
  build: {
    // The policy allows no data: URLs.
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    // The page is one chunk with its worker inside, and the example data another of 900 kB.
    chunkSizeWarningLimit: 1500,
  },
});
