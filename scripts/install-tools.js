// Installs the real compilers and runners that the tests use, unless they are there already.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const folder = join(import.meta.dirname, '../test/tools');
const stamp = join(folder, 'node_modules/.installed');
const wanted = readFileSync(join(folder, 'package-lock.json'), 'utf8');

if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== wanted) {
  // `npm ci` refuses a lockfile that lacks a package's addons for other platforms.
  execSync('npm install --no-save --no-audit --no-fund --loglevel=error', { cwd: folder, stdio: 'inherit' });
  writeFileSync(stamp, wanted);
}
