// Compiles the AssemblyScript into WASM modules, and writes them as text to src/generated, each with
// the order in which its kernels take their named arguments.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import asc from 'assemblyscript/asc';
import { readKernels } from './descriptions.js';

/** @typedef {import('./descriptions.js').Kernel} Kernel */

/** @type {(path: string, lines: string[]) => void} */
function write(path, lines) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `${lines.join('\n')}\n`);
}

/** @type {(fields: { name: string, type: string }[]) => string} */
const declare = (fields) => fields.map(({ name, type }) => `${name}: ${type}`).join(', ');

/** @type {(kernel: Kernel) => string} */
function signature({ name, parameters, described, returned }) {
  const fields = parameters.flatMap((p) => described.filter((field) => field.name === p.name));
  return `  ${name}(${declare(fields)}): ${returned};`;
}

/** @type {(type: string) => string} */
const assemblyType = (type) => (type.endsWith('Array') ? 'usize' : type === 'Int' ? 'i32' : 'f64');

/**
 * What the exported function takes after `block` and `thread`. A record is spread into its fields.
 * @param {Kernel} kernel
 * @returns {{ path: string, name: string, type: string }[]}
 */
function spread({ parameters, records }) {
  const own = parameters.filter(({ name }) => name !== 'block' && name !== 'thread');
  return [
    ...own.map((field) => ({ ...field, path: field.name })),
    ...records.flatMap((record) =>
      record.fields.map(({ name, type }) => ({
        path: `${record.name}.${name}`,
        name: `${record.name}_${name}`,
        type: assemblyType(type),
      })),
    ),
  ];
}

/**
 * A record becomes a namespace of globals, so that a kernel and its helpers read `lists.costs`.
 * @param {Kernel[]} kernels
 * @returns {string[]}
 */
function namespaces(kernels) {
  const records = new Map(kernels.flatMap(({ records }) => records.map((r) => [r.name, r.fields])));
  return [...records].flatMap(([record, fields]) => [
    `export namespace ${record} {`,
    ...fields.map(({ name, type }) => `  export let ${name}: ${assemblyType(type)} = 0;`),
    '}',
  ]);
}

/** @type {(kernel: Kernel) => string[]} */
function entryPoint(kernel) {
  const { name, file, parameters, records, result } = kernel;
  const values = spread(kernel);
  const call = `_${name}(${parameters.map((field) => field.name).join(', ')});`;
  return [
    `import { ${name} as _${name} } from '../${file}';`,
    ...records.map((record) => `import { ${record.name} } from './records';`),
    `export function ${name}(block: i32, thread: i32, ${declare(values)}): ${result} {`,
    ...values.filter((v) => v.path !== v.name).map((v) => `  ${v.path} = ${v.name};`),
    `  ${result === 'void' ? '' : 'return '}${call}`,
    '}',
  ];
}

/**
 * @param {string} name
 * @param {Kernel[]} kernels
 * @param {string[]} source
 * @returns {Promise<void>}
 */
async function build(name, kernels, source) {
  const entry = `assembly/generated/${name}.ts`;
  write(
    entry,
    source.filter((line, at) => !line.startsWith('import') || source.indexOf(line) === at),
  );
  let binary = Buffer.alloc(0);
  const flags = [entry, '--outFile', 'kernels.wasm', '-O3', '--noAssert', '--disableWarning', '112']
    .concat('--runtime', 'stub', '--use', 'abort=', '--enable', 'simd,threads')
    .concat('--importMemory', '--noExportMemory', '--initialMemory', '1')
    .concat('--maximumMemory', '65536', process.env.FACLOC_PROFILE ? ['--debug'] : []);
  const { error } = await asc.main(flags, {
    stderr: process.stderr,
    writeFile: (_name, contents) => void (binary = Buffer.from(contents)),
  });
  if (error) throw error;
  // The one import is the memory. The byte after its name and its kind says whether it is shared.
  const memoryImport = '\x03env\x06memory\x02';
  const sharedFlag = binary.indexOf(memoryImport) + memoryImport.length;
  if (binary[sharedFlag] !== 1) throw new Error(`found no import of a memory in ${name}`);
  const orders = kernels.map((kernel) => [
    kernel.name,
    spread(kernel)
      .map((v) => v.path)
      .join(' '),
  ]);
  const code = {
    base64: binary.toString('base64'),
    sharedFlag,
    orders: Object.fromEntries(orders),
  };
  write(`src/generated/${name}.ts`, [
    `export const ${name.toUpperCase()}: import('../code.js').Code = ${JSON.stringify(code)};`,
  ]);
}

const general = readKernels('');
const facility = readKernels('facility');
write('assembly/generated/records.ts', namespaces([...general, ...facility]));
await build('general', general, general.flatMap(entryPoint));
await build('facility', facility, facility.flatMap(entryPoint));

// For `withMemory`: the functions of the released groups as they are, and their types in the order of their parameters.
const groups = ['Distance', 'Sampling', 'Lloyd', 'CoresetTree', 'Facility', 'Hashing', 'Embedding'];
const positional = [...general, ...readKernels('positional')].filter(({ group }) =>
  groups.includes(group.replace('Kernels', '')),
);
await build(
  'positional',
  [],
  positional.map(({ name, file }) => `export { ${name} } from '../${file}';`),
);
write('src/generated/positional-kernels.ts', [
  `export interface Kernels extends ${groups.join('Kernels, ')}Kernels {}`,
  ...groups.flatMap((group) => [
    `export interface ${group}Kernels {`,
    ...positional.filter((kernel) => kernel.group === `${group}Kernels`).map(signature),
    '}',
  ]),
]);
