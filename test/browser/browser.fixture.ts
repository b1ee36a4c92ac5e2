// Real Chromium, with everything that it complains of or asks for written down.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

import { chromium } from 'playwright-core';

const QUIET = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'];
const PATIENCE_MS = 90_000;

export function launchBrowser() {
  const onPath = (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, 'chromium'));
  const executablePath = process.env.TIELINE_CHROMIUM ?? onPath.find((file) => existsSync(file));
  if (!executablePath) throw new Error('install chromium, or set TIELINE_CHROMIUM to its path');
  return chromium.launch({ executablePath, args: QUIET });
}

/** A browser profile of its own. `errors` has the console's errors and uncaught exceptions. */
export async function openSeat(browser, address) {
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 }, reducedMotion: 'reduce' });
  const seat = { page, errors: [], origins: new Set() };
  page.setDefaultTimeout(PATIENCE_MS);
  page.on(
    'console',
    (message) => message.type() === 'error' && seat.errors.push(`${message.text()} ${message.location().url}`),
  );
  page.on('pageerror', (error) => seat.errors.push(error.stack));
  page.on('request', (request) => seat.origins.add(new URL(request.url()).origin));
  await page.goto(address);
  return seat;
}

/** What a user does, by the names that are on the screen. */
export function userOf(page) {
  const button = (name, within = page) => within.getByRole('button', { name, exact: typeof name === 'string' });
  return {
    button,
    press: (name, within = page) => button(name, within).click(),
    sees: (text, within = page.getByRole('main')) => within.getByText(text).first().waitFor(),
    open: (name) => page.getByRole('navigation').getByRole('link', { name, exact: true }).click(),
    row: (text) => page.getByRole('row').filter({ hasText: text }).first(),
    async find(label, text) {
      await page.getByRole('combobox', { name: label }).fill(text);
      await page.keyboard.press('Enter');
    },
    /** Fills in the open dialog, and waits for it to be accepted. */
    async submit(name, fields = {}) {
      const dialog = page.getByRole('dialog');
      for (const [label, value] of Object.entries(fields)) await dialog.getByLabel(label).fill(value);
      await button(name, dialog).click();
      await dialog.waitFor({ state: 'detached' });
    },
  };
}
