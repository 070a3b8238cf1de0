import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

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

export function launchChromium() {
  return chromium.launch(launchOptions());
}
