import type { Migration } from "kysely";
import * as runsClosesResults from "./0001-runs-closes-results.js";
import * as audit from "./0002-audit-log-sign-off.js";
import * as jobs from "./0003-acceptances-jobs.js";
import * as accounts from "./0004-accounts-scenarios-exhibits.js";
import * as method from "./0005-method-readings-commentary.js";
import * as controls from "./0006-schedules-reviewers-answers.js";
import * as entries from "./0007-entries.js";

/** In order of name. A released migration is never edited: add another. */
export const MIGRATIONS: Readonly<Record<string, Migration>> = {
  "0001-runs-closes-results": runsClosesResults,
  "0002-audit-log-sign-off": audit,
  "0003-acceptances-jobs": jobs,
  "0004-accounts-scenarios-exhibits": accounts,
  "0005-method-readings-commentary": method,
  "0006-schedules-reviewers-answers": controls,
  "0007-entries": entries,
};
