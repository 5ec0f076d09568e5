// npm run bench -- [--write] [SUITE…]
import { readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import * as prettier from 'prettier';
import type { Findings, Suite } from './suite.js';

const SUITES: Record<string, () => Promise<{ run: Suite }>> = {
  kernel: () => import('./suites/kernel.js'),
  kmeans: () => import('./suites/kmeans.js'),
  threads: () => import('./suites/threads.js'),
  thesis: () => import('./suites/thesis.js'),
  bigcross: () => import('./suites/bigcross.js'),
  command: () => import('./suites/command.js'),
  bigfile: () => import('./suites/bigfile.js'),
  workers: () => import('./suites/workers.js'),
  published: () => import('./suites/published.js'),
  proofs: () => import('./suites/proofs.js'),
  highs: () => import('./suites/highs.js'),
  scale: () => import('./suites/scale.js'),
  engines: () => import('./suites/engines.js'),
  medoids: () => import('./suites/medoids.js'),
  methods: () => import('./suites/methods.js'),
  accuracy: () => import('./suites/accuracy.js'),
  calibration: () => import('./suites/calibration.js'),
  sketches: () => import('./suites/sketches.js'),
  counting: () => import('./suites/counting.js'),
  tracks: () => import('./suites/tracks.js'),
  crowds: () => import('./suites/crowds.js'),
  embedding: () => import('./suites/embedding.js'),
  metrics: () => import('./suites/metrics.js'),
  projection: () => import('./suites/projection.js'),
  cuts: () => import('./suites/cuts.js'),
};

const DOCS = new URL('../../../docs/', import.meta.url);

/** Replaces the part of a page that the suite's two markers enclose. */
async function fillSection(file: string, name: string, markdown: string): Promise<void> {
  const page = fileURLToPath(new URL(file, DOCS));
  const section = new RegExp(`(<!-- ${name} -->)[^]*(<!-- /${name} -->)`);
  const before = readFileSync(page, 'utf8');
  if (!section.test(before)) throw new Error(`docs/${file} has no section for ${name}`);
  const after = before.replace(section, (_, open, close) => `${open}\n\n${markdown}\n\n${close}`);
  const style = await prettier.resolveConfig(page);
  writeFileSync(page, await prettier.format(after, { ...style, parser: 'markdown' }));
}

async function record(
  name: string,
  { markdown, elsewhere, pictures = {} }: Findings,
): Promise<void> {
  for (const [file, text] of Object.entries({ 'benchmarks.md': markdown, ...elsewhere }))
    await fillSection(file, name, text);
  for (const [file, content] of Object.entries(pictures))
    writeFileSync(new URL(file, DOCS), content);
}

const { values, positionals } = parseArgs({
  options: { write: { type: 'boolean' } },
  allowPositionals: true,
});
const unknown = positionals.find((name) => !(name in SUITES));
if (unknown !== undefined) {
  console.error(
    `There is no suite "${unknown}". The suites are ${Object.keys(SUITES).join(', ')}.`,
  );
  process.exit(2);
}

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}`);
for (const name of positionals.length > 0 ? positionals : Object.keys(SUITES)) {
  console.log(`\n## ${name}\n`);
  try {
    const findings = await (await SUITES[name]()).run();
    const sections = [findings.markdown, ...Object.values(findings.elsewhere ?? {})];
    console.log(await prettier.format(sections.join('\n\n'), { parser: 'markdown' }));
    if (values.write) await record(name, findings);
  } catch (error) {
    // A missing data set or peer should not cost the results of the other suites.
    console.error(`${name} failed: ${error instanceof Error ? error.message : String(error)}`);
    process.exitCode = 1;
  }
}
