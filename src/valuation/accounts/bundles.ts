// Groups scenario tasks into bundles. The tasks of a bundle have the same paths, which are then made once.
import { groupBy } from "../../core/records.js";
import {
  AIMED_WORK,
  MOST_POLICIES,
  type ScenarioTask,
  accountsKey,
  policyCount,
  simulationWork,
} from "./simulate.js";

/** Work of fewer policy-scenario-months than this stays on one thread. */
const LEAST_TO_SPLIT = 1e7;

export interface Bundle {
  readonly keys: readonly string[];
  /** Each task may have only some of its batches. */
  readonly tasks: readonly ScenarioTask[];
  /** How many of the tasks' batches come before those in this bundle. */
  readonly batchesBefore: number;
  readonly work: number;
}

type Keyed = readonly [key: string, task: ScenarioTask];

const workOf = (tasks: readonly ScenarioTask[]): number =>
  tasks.reduce((sum, task) => sum + simulationWork(task), 0);

function onSamePaths(tasks: Iterable<Keyed>): Keyed[][] {
  const byFile = groupBy(tasks, ([, { market }]) => market.kind === "given" && market);
  return [...byFile].flatMap(([file, some]) => [
    ...groupBy(some, ([, { market, sampling, months, batches }]) =>
      JSON.stringify([file ? null : market, sampling, months, batches]),
    ).values(),
  ]);
}

/** Tasks whose accounts roll alike stay together, and count once. */
function inGroups(tasks: readonly Keyed[]): Keyed[][] {
  let policies = 0;
  const alike = groupBy(tasks, ([, task]) => accountsKey(task)).values();
  const groups = groupBy(alike, ([first]) => Math.ceil((policies += policyCount(first![1])) / MOST_POLICIES));
  return [...groups.values()].map((group) => group.flat());
}

function byBatches(group: readonly Keyed[], threads: number): Bundle[] {
  const [keys, whole] = [group.map(([key]) => key), group.map(([, task]) => task)];
  const [{ batches }, work] = [whole[0]!, workOf(whole)];
  const wanted = work < LEAST_TO_SPLIT ? 1 : threads * Math.ceil(work / AIMED_WORK / threads);
  const parts = Math.min(batches.length, wanted);
  const start = (part: number): number => Math.floor((part * batches.length) / parts);
  return Array.from({ length: parts }, (_, part) => {
    const tasks = whole.map((task) => ({ ...task, batches: batches.slice(start(part), start(part + 1)) }));
    return { keys, tasks, batchesBefore: start(part), work: workOf(tasks) };
  });
}

export function bundlesOf(tasks: Iterable<Keyed>, threads: number): Bundle[] {
  return onSamePaths(tasks)
    .flatMap(inGroups)
    .flatMap((group) => byBatches(group, threads));
}
