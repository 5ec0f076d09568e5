// npm run bench -- [--write] [SUITE…]
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import * as prettier from 'prettier';
import type { Findings, Suite } from './harness/suite.js';

const FOLDER = new URL('suites/', import.meta.url);

/** Each file in a package's folder is a suite of that name. */
const SUITES = new Map(
  readdirSync(FOLDER, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => [basename(file, '.ts'), new URL(file, FOLDER).href]),
);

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
const unknown = positionals.find((name) => !SUITES.has(name));
if (unknown !== undefined) {
  console.error(`There is no suite "${unknown}". The suites are ${[...SUITES.keys()].join(', ')}.`);
  process.exit(2);
}

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}`);
for (const name of positionals.length > 0 ? positionals : SUITES.keys()) {
  console.log(`\n## ${name}\n`);
  try {
    const findings = await ((await import(SUITES.get(name) as string)) as { run: Suite }).run();
    const sections = [findings.markdown, ...Object.values(findings.elsewhere ?? {})];
    console.log(await prettier.format(sections.join('\n\n'), { parser: 'markdown' }));
    if (values.write) await record(name, findings);
  } catch (error) {
    // A missing data set or peer should not cost the results of the other suites.
    console.error(`${name} failed: ${error instanceof Error ? error.message : String(error)}`);
    process.exitCode = 1;
  }
}
