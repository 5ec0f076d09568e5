import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';

function codeIn(folder) {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory())
      return /^(node_modules|dist|\..*)$/.test(entry.name) ? [] : codeIn(path);
    return /\.[jt]s$/.test(path) ? [path] : [];
  });
}

/** The files that this one imports by a relative path: also for types alone, and on demand. */
function importsOf(file) {
  return ts
    .preProcessFile(readFileSync(file, 'utf8'))
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName }) => join(dirname(file), fileName))
    .map((path) => (existsSync(path) ? path : `${path.replace(/\.js$/, '')}.ts`))
    .filter(existsSync);
}

function circlesAmong(files, targetsOf) {
  const circles = [];
  const done = new Set();
  const visit = (file, trail) => {
    if (trail.includes(file)) circles.push([...trail.slice(trail.indexOf(file)), file].join(' → '));
    if (trail.includes(file) || done.has(file)) return;
    for (const target of targetsOf(file)) visit(target, [...trail, file]);
    done.add(file);
  };
  for (const file of files) visit(file, []);
  return circles;
}

test('a circle is found, and two ways to one file are none', () => {
  const graph = { a: ['b', 'c'], b: ['d'], c: ['d', 'e'], d: [], e: ['c'] };
  expect(circlesAmong(['a'], (file) => graph[file])).toEqual(['c → e → c']);
});

// Between packages, layers.test.ts leaves no room for one.
test('no file imports itself through others', () => {
  const files = ['packages', 'tools'].flatMap(codeIn);
  expect(files.flatMap(importsOf).length).toBeGreaterThan(files.length);
  expect(circlesAmong(files, importsOf)).toEqual([]);
});
