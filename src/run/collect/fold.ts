/** Turns the forms in which files ran into the coverage of their sources. */
import { readFileSync } from 'node:fs';
import { generatedFolders, isOwnSource } from '../../basics/generated.ts';
import { reasonOf } from '../../basics/messages.ts';
import { relativeToRoot } from '../../basics/paths.ts';
import { fileFromDetail, mergeDetail } from '../../coverage/detail.ts';
import { countedFile } from '../../coverage/from-layout.ts';
import type { Coverage, FileCoverage } from '../../coverage/model.ts';
import { type EngineChoice, measures } from '../../instrument/instrument.ts';
import { packLayout } from '../../instrument/layout/packed.ts';
import { type Problem, warning } from '../../problems/problem.ts';
import { originalsOf } from '../../remap/remap.ts';
import { layoutOfSource } from '../../remap/source-layout.ts';
import { Untraced } from '../../remap/untraced.ts';
import type { RunSettings } from '../../runtime/run-settings.ts';
import { type Counted, presentDigest } from './edited-files.ts';

export interface FoldRules {
  selects(file: string): boolean;
  /** Whether to take a source that `selects` does not, as this form was compiled from it. */
  selectsOriginal(original: string, form: Counted): boolean;
  engineFor(form: Counted): EngineChoice;
}

export interface Folded {
  coverage: Coverage;
  problems: Problem[];
  /** The generated folders whose source maps led to a source. */
  traced: Set<string | undefined>;
}

export function lostFile(file: string, why: string, root: string): Problem {
  return { kind: 'unmeasured', text: `${relativeToRoot(root, file)} is lost: ${why}`, file };
}

export function fold(byFile: Map<string, Counted[]>, { folder, scope, engine }: RunSettings, rules: FoldRules): Folded {
  const { root } = scope;
  const { selects } = rules;
  const generatedFolderOf = generatedFolders(root);
  const problems: Problem[] = [];
  const traced = new Set<string | undefined>();
  const untraced = new Untraced();
  const coverage: Coverage = new Map();
  const pathOf = (file: string): string => relativeToRoot(root, file);
  const add = (file: FileCoverage): void => {
    // A file can run in several forms. Its statements are added up before its lines are derived, as in nyc.
    const known = coverage.get(file.path)?.detail;
    const added = known && file.detail;
    coverage.set(file.path, added ? fileFromDetail(file.path, mergeDetail(known, added)) : file);
  };
  const warn = (file: string, problem: string): unknown => problems.push(warning(`${pathOf(file)}:${problem}`));
  const lose = (file: string, why: string): unknown =>
    generatedFolderOf(file) || problems.push(lostFile(file, why, root));
  /** Files of which an older text ran, and those of which the present one did. */
  const [outdated, current] = [new Set<string>(), new Set<string>()];

  const addForm = (form: Counted, isPresent: boolean): void => {
    const { record, counts } = form;
    const { file, layout, map } = record;
    if (measures(engine, 'conditions') && !layout.decisions && selects(file))
      warn(
        file,
        ' it ran without counters for conditions. A build needs --measure too, and Babel alone cannot count them',
      );
    // A map that holds its sources tells by itself which of them have changed.
    const isUsable = isPresent || !!map?.json.includes('"sourcesContent":["');
    const stale = new Set<string>();
    const context = {
      root,
      selects: (original: string) =>
        (selects(original) || rules.selectsOriginal(original, form)) && isOwnSource(original, file, generatedFolderOf),
      engine: rules.engineFor(form),
      warn,
      lose,
      untraced,
      stale: (original: string) => stale.add(original),
    };
    const originals = map && originalsOf({ ...record, map }, isUsable ? counts : undefined, context);
    for (const [original, detail] of originals ?? []) {
      add(fileFromDetail(pathOf(original), detail));
      traced.add(generatedFolderOf(file));
      (isUsable && !stale.has(original) ? current : outdated).add(original);
    }
    if (originals || !selects(file)) return;
    if (isPresent) add(countedFile(pathOf(file), layout, counts));
    (isPresent ? current : outdated).add(file);
  };

  for (const forms of byFile.values()) {
    const digest = presentDigest(forms, folder);
    for (const form of forms) {
      if (form.counts || !form.record.mayNotRun) addForm(form, form.record.digest === digest);
    }
  }
  for (const file of outdated) {
    if (current.has(file)) continue;
    try {
      const layout = !coverage.has(pathOf(file)) && layoutOfSource(file, readFileSync(file, 'utf8'), engine).layout;
      if (layout) add(countedFile(pathOf(file), packLayout(layout)));
      warn(file, ' only an older version of it ran, so it has no counts. Build it again, or run it again');
    } catch (error) {
      lose(file, `it was edited after it ran, and now cannot be read: ${reasonOf(error)}`);
    }
  }
  problems.push(...untraced.warnings(coverage, pathOf).map(warning));
  return { coverage, problems, traced };
}
