/** fast-check's parameters. `npm run fuzz` raises FUZZ_FACTOR; FUZZ_SEED picks other cases. */
export function seeded(runs) {
  return { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: runs * Number(process.env.FUZZ_FACTOR ?? 1) };
}
