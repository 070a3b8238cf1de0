import { drawJest } from './jest.js';
import { randomOf } from './random.js';
import { drawTree } from './tree.js';
import { drawVitest } from './vitest.js';

/**
 * A small project for one version of a runner, as plain data: its `files`, the runner's `args`, the folder `cwd` to
 * start in, the runner's `root`, perhaps a `history` for git, and the names of the options that were `drawn`.
 */
export function generateProject({ runner, major }, seed) {
  const random = randomOf(`${runner} ${major} ${seed}`);
  const tree = drawTree(random.part('tree'), runner);
  const { args, history } = (runner === 'jest' ? drawJest : drawVitest)(random, tree, major);
  if (random.draws('.gitignore', 0.15)) tree.files['.gitignore'] = 'dist\nbuild\n.generated\nlib\n';
  const { files, cwd, root, runInGlobalSetup } = tree;
  return { files, cwd, root, args, history, runInGlobalSetup, drawn: [...random.drawn] };
}
