// The solver numbers clients and candidates anew, so that neighbours lie together in memory.

/** For each of the solver's clients and candidates, the number that it has in the input. */
export interface Numbering {
  clientOrder: Uint32Array;
  candidateOrder: Uint32Array;
}

/** The solver's numbers for some candidates of the input. */
export function fromInput({ candidateOrder }: Numbering, sites: Uint32Array): Uint32Array {
  if (sites.length === 0) return sites;
  const numbers = new Uint32Array(candidateOrder.length);
  for (let site = 0; site < numbers.length; site++) numbers[candidateOrder[site]] = site;
  return sites.map((site) => numbers[site]);
}
