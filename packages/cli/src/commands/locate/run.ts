import { checkNodeCount } from '@facloc/pipeline/internal';
import { checkOutputs, checkOutputsSuit } from '../../output/checks.js';
import { deliverLabeled } from '../../output/deliver.js';
import { checkRedisFlags } from '../../summary/workers.js';
import { checkLocateFlags, type LocateFlags } from './flags.js';
import { notFullyServed } from './limits-report.js';
import { loadMatrixProblem } from './matrix-problem.js';
import { runOnWorkers } from './on-workers.js';
import { loadPointProblem } from './point-problem.js';
import { reportSites } from './report.js';
import { solve } from './solve.js';

export async function runLocate(file: string, flags: LocateFlags): Promise<void> {
  checkLocateFlags(file, flags);
  checkRedisFlags([file], flags);
  checkOutputs(flags, flags.candidates === undefined ? [file] : [file, flags.candidates]);
  if (flags.matrix) checkOutputsSuit(flags, { metric: 'matrix' });
  const problem = await (flags.matrix ? loadMatrixProblem : loadPointProblem)(file, flags);
  const { clients, candidates } = problem;
  checkOutputsSuit(flags, clients);
  if (flags.redis !== undefined) checkNodeCount(clients.size, file);

  const solution = solve(problem, flags);
  if (flags.redis !== undefined) await runOnWorkers(clients, solution, flags);
  const report = await reportSites(problem, solution, flags);
  const separate = candidates.dataset === clients ? undefined : candidates.points;
  await deliverLabeled(flags, report, clients, solution.assignment, async () => {
    const { plotSvg } = await import('../../plot/plot.js');
    return plotSvg(report, clients.points, solution.assignment, {
      unused: separate,
      unserved: notFullyServed(solution),
    });
  });
}
