import { existsSync, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { hitsFile, isMeasuringItself } from '../../scripts/own-coverage/files.js';
import { recorder } from '../../scripts/own-coverage/record.js';

/** The browser that CHROMIUM names, or the first that is on the PATH. */
export function chromiumPath() {
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
    ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)),
  );
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!executablePath) throw new Error('No Chromium on the PATH. Install it, or set CHROMIUM to its path.');
  return executablePath;
}

export function launchOptions() {
  return { executablePath: chromiumPath(), args: ['--disable-background-networking', '--disable-quic'] };
}

export async function launchChromium() {
  const browser = await chromium.launch(launchOptions());
  if (isMeasuringItself) recordHitsOfPages(browser);
  return browser;
}

/** Takes what the HTML report's instrumented script has run into dascov's own coverage. */
function recordHitsOfPages(browser) {
  const file = hitsFile(join(import.meta.dirname, '../..'));
  const hit = recorder(file, statSync(file).size);
  const newPage = browser.newPage.bind(browser);
  browser.newPage = async (options) => {
    const page = await newPage(options);
    await page.exposeFunction('recordOwnHits', (counters) => counters.forEach(hit));
    return page;
  };
}
