import type { Workspace } from '../solver/workspace.js';

/** The sites of `sites` for which `test` holds, in the same order. */
export function select(
  workspace: Workspace,
  sites: Uint32Array,
  test: (site: number) => boolean,
): Uint32Array {
  return workspace.scoped(() => {
    const chosen = workspace.take(Uint32Array, sites.length);
    let count = 0;
    for (let at = 0; at < sites.length; at++) if (test(sites[at])) chosen[count++] = sites[at];
    workspace.charge(4 * sites.length);
    return count === sites.length ? sites : chosen.slice(0, count);
  });
}
