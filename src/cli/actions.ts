import {
  explainSummary,
  logSummary,
  packSummary,
  rolesSummary,
  signOffSummary,
  verifySummary,
} from "../app/terminal/audit-summaries.js";
import { disclosureSummary, scenariosSummary } from "../app/terminal/exhibit-summaries.js";
import { historySummary, schedulesSummary, workersLine } from "../app/terminal/job-summaries.js";
import { diffSummary, reconcileSummary } from "../app/terminal/period-summaries.js";
import {
  initSummary,
  listSummary,
  loadSummary,
  movementSummary,
  valueSummary,
} from "../app/terminal/summaries.js";
import type { UnitName } from "../app/units.js";
import { EXIT, errorMessage, withoutPasswords } from "../core/errors.js";
import * as mcev from "../index.js";
import { type LogFormat, openLog } from "./log.js";

export interface Flags {
  readonly database?: string;
  readonly json?: boolean;
  readonly log?: LogFormat;
  readonly out?: string;
  readonly sources?: readonly string[];
  readonly units?: UnitName;
  readonly policies?: number;
  readonly cashflows?: string;
  readonly reason?: string;
  readonly segment?: string;
  readonly step?: string;
  readonly top?: number;
  readonly policy?: string;
  readonly hash?: string;
  readonly logHash?: string;
  readonly as?: string;
  readonly print?: boolean;
  readonly accept?: readonly string[];
  readonly yearEnd?: number;
  readonly runs?: boolean;
  readonly distributed?: boolean;
  readonly cron?: string;
  readonly basis?: "market" | "traditional" | "solvency2";
}

interface Outcome {
  readonly json: unknown;
  readonly text: string;
  readonly checkFailed?: boolean;
}

type Action = (argument: string, options: Flags & mcev.Options, more: readonly string[]) => Promise<Outcome>;

const shown = <Json>(json: Json, summary: (json: Json) => string): Outcome => ({ json, text: summary(json) });

const verified = <Json extends mcev.Verification>(json: Json, summary: (json: Json) => string): Outcome => ({
  ...shown(json, summary),
  checkFailed: !json.verified,
});

const closed = (rendered: mcev.Rendered): Outcome => ({
  json: rendered.movement,
  text: movementSummary(rendered),
  checkFailed: rendered.movement.status !== "reconciled",
});

/** The first signal lets the running jobs finish. A second ends the process, and another worker takes the jobs. */
function stopSignal(logger: mcev.Logger | undefined): AbortSignal {
  const stop = new AbortController();
  for (const signal of ["SIGTERM", "SIGINT"]) {
    process.on(signal, () => {
      if (stop.signal.aborted) process.exit(EXIT.other);
      logger?.info("stopping, once the jobs in hand are done");
      stop.abort();
    });
  }
  // pg-boss does not await all its own queries, and one that fails must not end the worker.
  process.on(
    "unhandledRejection",
    (error) => stop.signal.aborted || logger?.warn(withoutPasswords(errorMessage(error))),
  );
  return stop.signal;
}

const ACTIONS = {
  init: async (folder, options) => shown(await mcev.init(folder, options), initSummary),
  run: async (file, options) => closed(await mcev.run(file, options)),
  load: async (file, options) => shown(await mcev.load(file, options), loadSummary),
  close: async (name, options) => closed(await mcev.close(name, options)),
  list: async (_, options) => shown(await mcev.list(options), listSummary),
  report: async (name, options) => closed(await mcev.report(name, options)),
  value: async (run, { basis, ...options }) => {
    if (basis === "traditional")
      return shown(await mcev.value(run, { ...options, basis }), disclosureSummary);
    if (basis === "solvency2") return shown(await mcev.value(run, { ...options, basis }), disclosureSummary);
    return shown(await mcev.value(run, options), valueSummary);
  },
  sensitivities: async (run, options) => shown(await mcev.sensitivities(run, options), disclosureSummary),
  "new-business": async (run, options) => shown(await mcev.newBusiness(run, options), disclosureSummary),
  scenarios: async (run, options) => {
    const found = await mcev.scenarios(run, options);
    return { ...shown(found, scenariosSummary), checkFailed: found.checks.some(({ passed }) => !passed) };
  },
  explain: async (name, options) =>
    shown(await mcev.explain(name, { ...options, step: options.step! }), explainSummary),
  verify: async (name, options) => verified(await mcev.verify(name, options), verifySummary),
  "sign-off": async (name, options) => verified(await mcev.signOff(name, options), signOffSummary),
  pack: async (name, options) => verified(await mcev.pack(name, options), packSummary),
  log: async (name, options) => shown(await mcev.log(name, options), logSummary),
  roles: async (_, options) => shown(await mcev.roles(options), rolesSummary),
  reconcile: async (_, options) => {
    const found = await mcev.reconcile(options);
    return { ...shown(found, reconcileSummary), checkFailed: !found.reconciled };
  },
  diff: async (before, options, [after]) => shown(await mcev.diff(before, after!, options), diffSummary),
  "schedule add": async (name, options, [job, target]) =>
    shown(
      await mcev.schedule.add(name, { ...options, job: job!, target, cron: options.cron! }),
      schedulesSummary,
    ),
  "schedule list": async (_, options) => shown(await mcev.schedule.list(options), schedulesSummary),
  "schedule remove": async (name, options) =>
    shown(await mcev.schedule.remove(name, options), schedulesSummary),
  "schedule fire": async (name, options) =>
    shown(await mcev.schedule.fire(name, options), ({ workers }) => `Queued. ${workersLine(workers)}`),
  "schedule history": async (name, options) =>
    shown(await mcev.schedule.history(name || undefined, options), historySummary),
  worker: async (_, options) =>
    shown(
      await mcev.worker({ ...options, signal: stopSignal(options.logger) }),
      ({ jobs }) => `Stopped, with ${jobs} done.`,
    ),
} satisfies Record<string, Action>;

export type Actions = typeof ACTIONS;

export async function perform(
  command: keyof Actions,
  [argument = "", ...more]: readonly string[],
  flags: Flags,
): Promise<number> {
  const action: Action = ACTIONS[command];
  const log = openLog(flags.log);
  const outcome = await action(argument, { ...flags, logger: log.logger }, more).finally(log.finish);
  process.stdout.write(`${flags.json ? JSON.stringify(outcome.json, null, 2) : outcome.text}\n`);
  return outcome.checkFailed ? EXIT.checkFailed : EXIT.done;
}
