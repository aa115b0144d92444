import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { preview } from 'vite';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';

export const APP = join(import.meta.dirname, '..');
export const PHONE = { width: 360, height: 740 };
const DESKTOP = { width: 1366, height: 800 };

/** The site is served from here, and not from the root, to show that it works from any path. */
const BASE = '/any/sub-path/';
/** A guard against hangs, not a measure of speed. */
const PATIENCE = 90_000;

const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

/**
 * Serves the built site on loopback, and gives a function that opens it in Chromium. After each
 * test it asserts that the page logged no error and asked for nothing but the site's own files.
 */
export function useSite() {
  let server, browser, origin, ownFiles;
  const visits = [];

  beforeAll(async () => {
    const dist = join(APP, 'dist');
    if (!existsSync(dist)) throw new Error('Build the demo first: pnpm --filter ./apps/demo build');
    server = await preview({
      root: APP,
      base: BASE,
      logLevel: 'error',
      preview: { host: '127.0.0.1', port: 0 },
    });
    origin = `http://127.0.0.1:${server.httpServer.address().port}`;
    ownFiles = ['', ...readdirSync(dist, { recursive: true })].map((file) => origin + BASE + file);
    browser = await chromium.launch({
      executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium',
      args: FLAGS,
      // Chromium's sandbox refuses to run as root.
      chromiumSandbox: process.getuid?.() !== 0,
    });
  });

  afterEach(async () => {
    const ended = visits.splice(0);
    for (const { context } of ended) await context.close();
    for (const { requests, errors } of ended) {
      expect(errors).toEqual([]);
      // A blob is the page's own memory: the worker's code, or the release to download.
      const sent = requests.filter((request) => !request.url().startsWith(`blob:${origin}/`));
      expect(sent.length).toBeGreaterThan(0);
      for (const request of sent) {
        expect(ownFiles).toContain(request.url());
        expect([request.method(), request.postData()]).toEqual(['GET', null]);
      }
    }
  });

  afterAll(async () => {
    await browser?.close();
    await server?.close();
  });

  return async function open(view, options = {}) {
    const context = await browser.newContext({ viewport: DESKTOP, ...options });
    context.setDefaultTimeout(PATIENCE);
    const visit = { context, requests: [], errors: [] };
    visits.push(visit);
    context.on('request', (request) => visit.requests.push(request));
    const page = await context.newPage();
    page.on('pageerror', (error) => visit.errors.push(error.message));
    page.on('console', (entry) => entry.type() === 'error' && visit.errors.push(entry.text()));
    await page.goto(`${origin}${BASE}#${view}`);
    await READY[view](page).waitFor();
    return { page, ...visit };
  };
}

const READY = {
  analyse: (page) => page.getByRole('img', { name: /^Confidence/ }),
  guarantee: (page) => page.getByRole('img', { name: /^δ against ε/ }),
  coverage: (page) => page.getByRole('heading', { name: /^[1-9].* samples$/ }),
};

/** Like `expect`, for a value that the page reaches in its own time. */
export const eventually = (read) => expect.poll(read, { timeout: PATIENCE });

export const field = (page, label) =>
  page.getByLabel(label, { exact: true }).filter({ visible: true });

export const region = (page, name) => page.getByRole('region', { name, exact: true });

/** The large figure under this name. */
export const figure = (scope, name) =>
  scope.locator('dt', { hasText: name }).locator('+ dd').innerText();

/** The error that is tied to a control, and stands in the same field. */
export const errorBeside = (control) =>
  control.evaluate((node) => {
    const error = document.getElementById(node.getAttribute('aria-describedby').split(' ')[0]);
    return node.ariaInvalid && node.closest('.field').contains(error) ? error.innerText : '';
  });

export const upload = (page, name, text) =>
  page
    .getByLabel('Data file')
    .setInputFiles({ name, mimeType: 'text/csv', buffer: Buffer.from(text) });

export const button = (page, name) => page.getByRole('button', { name, exact: true });

/** The text of the file that a button saves. */
export async function saved(page, name) {
  const [file] = await Promise.all([page.waitForEvent('download'), button(page, name).click()]);
  return readFileSync(await file.path(), 'utf8');
}

export const spent = (page) => figure(region(page, 'Budget spent so far'), 'ε spent');
export const forecast = (page) => page.getByRole('status', { name: 'Forecast' }).innerText();
export const snippet = (page, name) => page.getByRole('group', { name, exact: true }).innerText();
export const title = (page) =>
  region(page, 'Result').getByRole('heading', { level: 2 }).innerText();

/** How far the page reaches past the side of its window. */
export const overflow = (page) =>
  page.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth);
