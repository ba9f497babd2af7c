// The types that the library exports. No declaration that they reach may use one of Node's types, such as Buffer.
export type { ExplainJson } from "../bases/mcev/report/explain-json.js";
export type { FiguresJson, MovementJson, StepJson } from "../bases/mcev/report/json.js";
export type { ValueJson } from "../bases/mcev/report/value-json.js";
export type { Check, Status, Warning } from "../core/checks.js";
export type { Supersession } from "../core/provenance.js";
export type { LineId } from "../bases/mcev/template.js";
export type { ExhibitsJson, LoadJson } from "../report/json.js";
export type { LogEntry } from "../store/audit/audit-log.js";
export type { JobOutcome } from "../store/jobs/outcomes.js";
export type { Listing } from "../store/list.js";
export type { Packed } from "./audit/pack/pack.js";
export type { SignedOff } from "./audit/sign-off.js";
export type { Verification } from "./audit/verify.js";
export type { Rendered } from "./close/render.js";
export type { Initialised } from "./init/write.js";
export type { Schedules } from "./jobs/schedule.js";
export type { Worked } from "./jobs/worker.js";
export type { Diff } from "./periods/diff.js";
export type { Reconciled } from "./periods/reconcile.js";
export type { Logger } from "./session.js";
export type {
  NewBusinessJson,
  SensitivitiesJson,
  Solvency2Json,
  TraditionalJson,
} from "./value/disclosures.js";
export type { ScenariosJson } from "./value/scenarios.js";
