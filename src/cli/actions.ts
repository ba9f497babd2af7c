import * as mcev from "../index.js";
import type { UnitName } from "../report/units.js";
import {
  explainSummary,
  logSummary,
  packSummary,
  rolesSummary,
  signOffSummary,
  verifySummary,
} from "./audit-summaries.js";
import { EXIT } from "./exit-codes.js";
import { type LogFormat, openLog } from "./log.js";
import { initSummary, listSummary, loadSummary, movementSummary, valueSummary } from "./summaries.js";

export interface Flags {
  readonly database?: string;
  readonly json?: boolean;
  readonly log?: LogFormat;
  readonly out?: string;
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
}

interface Outcome {
  readonly json: unknown;
  readonly text: string;
  readonly checkFailed?: boolean;
}

type Action = (argument: string, options: Flags & mcev.Options) => Promise<Outcome>;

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

const ACTIONS = {
  init: async (folder, options) => shown(await mcev.init(folder, options), initSummary),
  run: async (file, options) => closed(await mcev.run(file, options)),
  load: async (file, options) => shown(await mcev.load(file, options), loadSummary),
  close: async (name, options) => closed(await mcev.close(name, options)),
  list: async (_, options) => shown(await mcev.list(options), listSummary),
  report: async (name, options) => closed(await mcev.report(name, options)),
  value: async (run, options) => shown(await mcev.value(run, options), valueSummary),
  explain: async (name, options) =>
    shown(await mcev.explain(name, { ...options, step: options.step! }), explainSummary),
  verify: async (name, options) => verified(await mcev.verify(name, options), verifySummary),
  "sign-off": async (name, options) => verified(await mcev.signOff(name, options), signOffSummary),
  pack: async (name, options) => verified(await mcev.pack(name, options), packSummary),
  log: async (name, options) => shown(await mcev.log(name, options), logSummary),
  roles: async (_, options) => shown(await mcev.roles(options), rolesSummary),
} satisfies Record<string, Action>;

export type Actions = typeof ACTIONS;

/** Runs a command, prints its result and returns the exit code. */
export async function perform(command: keyof Actions, argument: string, flags: Flags): Promise<number> {
  const log = openLog(flags.log);
  const outcome = await ACTIONS[command](argument, { ...flags, logger: log.logger }).finally(log.finish);
  process.stdout.write(`${flags.json ? JSON.stringify(outcome.json, null, 2) : outcome.text}\n`);
  return outcome.checkFailed ? EXIT.checkFailed : EXIT.done;
}
