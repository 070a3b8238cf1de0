import { BranchCollector, NOT_EVALUATED } from '../../coverage/branches.ts';
import { functionsFrom } from '../../coverage/functions.ts';
import { LineCollector } from '../../coverage/lines.ts';
import type { FunctionCount } from '../../coverage/model.ts';
import type { Records } from '../../coverage/packed/file.ts';
import type { Allowance } from '../reader.ts';

export interface Method {
  name: string;
  /** With its class and signature. */
  fullName: string;
  line: number;
  count: number;
}

/** Gathers the records of one source file. What `take` returns is good until the next is added. */
export class FileRecords {
  readonly lines = new LineCollector();
  readonly branches = new BranchCollector();
  methods: Method[] = [];
  private readonly allowance: Allowance;

  constructor(allowance: Allowance) {
    this.allowance = allowance;
  }

  /**
   * For a line of which only the number of taken branches is known. The first arms stand for those, so that a
   * merge has the most that any one input took, and never more than were taken.
   */
  addTally(line: number, taken: number, total: number, lineRan: boolean, block = 0): void {
    this.allowance.spend(total, 'branches');
    const missed = lineRan || taken > 0 ? 0 : NOT_EVALUATED;
    for (let arm = 0; arm < total; arm++) this.branches.add(line, block, arm, arm < taken ? 1 : missed);
  }

  /** A measure without records is unrecorded, unless the format `alwaysRecords` it. */
  take(alwaysRecords = false): Records {
    const branches = this.branches.take();
    const functions = functionsOf(this.methods);
    this.methods = [];
    return {
      lines: this.lines.take(),
      branches: alwaysRecords || branches.rows.length > 0 ? branches : undefined,
      functions: alwaysRecords || functions.length > 0 ? functions : undefined,
    };
  }
}

/** Overloads, and the constructors of nested classes, can share both line and name. The later ones go by their full names. */
function functionsOf(methods: Method[]): FunctionCount[] {
  const holders = new Map<string, Method>();
  const isInOrder = methods.every(({ line }, i) => i === 0 || line > methods[i - 1].line);
  const nameOf = (method: Method): string => {
    const key = `${method.line},${method.name}`;
    const holder = holders.get(key) ?? method;
    holders.set(key, holder);
    return holder.fullName === method.fullName ? method.name : method.fullName;
  };
  return functionsFrom(
    methods.map((method) => {
      const name = isInOrder ? method.name : nameOf(method);
      return { name: name || '(anonymous)', line: method.line, endLine: 0, rank: 0, count: method.count };
    }),
  );
}
