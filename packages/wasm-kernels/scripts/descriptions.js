// Reads the kernels' descriptions in src/kernels, and matches each with its AssemblyScript by the
// names of its arguments.
import { readFileSync, readdirSync } from 'node:fs';
import { posix } from 'node:path';
import ts from 'typescript';

/**
 * @typedef {{ name: string, type: string }} Field
 * @typedef {object} Kernel
 * @property {string} name
 * @property {string} group The interface that describes it.
 * @property {string} file Its AssemblyScript, relative to assembly/ and without the ending.
 * @property {Field[]} described Its arguments, with their TypeScript types.
 * @property {string} returned Its TypeScript return type.
 * @property {Field[]} parameters The parameters of its AssemblyScript function.
 * @property {string} result The return type of that function.
 * @property {{ name: string, fields: Field[] }[]} records Arguments that have fields of their own.
 */

/**
 * @param {string} folder
 * @returns {ts.Statement[]}
 */
function statementsIn(folder) {
  return readdirSync(folder)
    .filter((file) => file.endsWith('.ts'))
    .map((file) => posix.join(folder, file))
    .map((path) => ts.createSourceFile(path, readFileSync(path, 'utf8'), 99, true))
    .flatMap((source) => [...source.statements]);
}

/**
 * @param {readonly ts.Node[]} nodes Parameters or properties.
 * @returns {Field[]}
 */
function fieldsOf(nodes) {
  return /** @type {ts.ParameterDeclaration[]} */ (nodes).map(({ name, type }) => ({
    name: name.getText(),
    type: type?.getText() ?? '',
  }));
}

/**
 * The kernels described in one folder of src/kernels, which are written in the same folder of assembly.
 * @param {string} folder
 * @returns {Kernel[]}
 */
export function readKernels(folder) {
  const statements = statementsIn(`src/kernels/${folder}`);
  const interfaces = statements.filter(ts.isInterfaceDeclaration);
  // Every folder may use the shapes of the top one.
  const aliases = [...statements, ...statementsIn('src/kernels')].filter(ts.isTypeAliasDeclaration);
  const functions = statementsIn(`assembly/${folder}`)
    .filter(ts.isFunctionDeclaration)
    .filter((node) => ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Export);
  /** @type {(type: string) => readonly ts.Node[] | undefined} */
  const membersOf = (type) => interfaces.find(({ name }) => name.text === type)?.members;
  /** @type {(type: ts.Node | undefined) => readonly ts.Node[]} */
  const argumentsOf = (type) => {
    if (!type || ts.isTypeLiteralNode(type)) return type?.members ?? [];
    if (ts.isIntersectionTypeNode(type)) return type.types.flatMap(argumentsOf);
    return argumentsOf(aliases.find(({ name }) => name.text === type.getText())?.type);
  };

  const methods = interfaces.flatMap(({ members }) => members.filter(ts.isMethodSignature));
  return methods.map((method) => {
    const name = method.name.getText();
    const written = functions.find((node) => node.name?.text === name);
    if (!written) throw new Error(`assembly/${folder} exports no function ${name}`);
    const [args, ...rest] = method.parameters;
    const described = fieldsOf([...argumentsOf(args.type), ...rest]);
    const parameters = fieldsOf(written.parameters);
    const plain = described.filter(({ type }) => !membersOf(type));
    const expected = outline(plain, (type) => type.endsWith('Array'));
    const actual = outline(parameters, (type) => type === 'usize');
    if (actual !== expected) throw new Error(`${name} must take ${expected}, but takes ${actual}`);
    return {
      name,
      group: /** @type {ts.InterfaceDeclaration} */ (method.parent).name.text,
      file: posix.relative('assembly', written.getSourceFile().fileName).slice(0, -3),
      described,
      returned: method.type?.getText() ?? 'void',
      parameters,
      result: written.type?.getText() ?? 'void',
      records: described.flatMap(({ name, type }) => {
        const members = membersOf(type);
        return members ? [{ name, fields: fieldsOf(members) }] : [];
      }),
    };
  });
}

/**
 * @param {Field[]} fields
 * @param {(type: string) => boolean} isArray
 * @returns {string}
 */
function outline(fields, isArray) {
  return fields
    .map(({ name, type }) => (isArray(type) ? `${name}[]` : name))
    .sort()
    .join(', ');
}
