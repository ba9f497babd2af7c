// The costly parts of a valuation, as plain data. A task's answer depends on nothing else, so it can be worked out
// once, on any thread or machine, and shared by every bridge run that needs it.
import { type ScenarioTask, simulate, simulationLength } from "./accounts/simulate.js";
import { type RunOffTask, runOffLength, solveRunOff } from "./policies/run-off.js";

export type Task = RunOffTask | ScenarioTask;

export type Engine = (task: Task) => Float64Array;

export const solve: Engine = (task) => (task.kind === "run_off" ? solveRunOff(task) : simulate([task])[0]!);

export const answerLength = (task: Task): number =>
  task.kind === "run_off" ? runOffLength(task) : simulationLength(task);
