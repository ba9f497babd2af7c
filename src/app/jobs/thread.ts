// What a worker runs on its threads, so that its main thread is always free to keep the clock and its locks.
import path from "node:path";
import { reconcile } from "../periods/reconcile.js";
import { verifyPack } from "../audit/pack/verify-pack.js";
import { type Verification, verify } from "../audit/verify.js";
import { errorMessage, fromDatabase, withoutPasswords } from "../../core/errors.js";
import { versionedName } from "../../core/provenance.js";
import { runClose } from "../close/commands.js";
import { Session } from "../session.js";
import { writeTogether } from "../../disk/files.js";
import { chainLine } from "../../report/periods/json.js";
import { statusLine } from "../../report/status.js";
import type { JobOutcome } from "../../store/jobs/outcomes.js";
import { latestCloses } from "../../store/closes/periods.js";
import { type Task, solve } from "../../valuation/tasks.js";
import type { ScheduledJob } from "./due-jobs.js";
import { decode, encode } from "../tasks/answers.js";
import { withRetry } from "../tasks/retry.js";

export const answer = (task: string): string => encode(solve(decode<Task>(task)));

export type Verdict = Pick<JobOutcome, "outcome" | "summary" | "reports">;

const MOST_FAULTS = 10;

type Job = (
  session: Session,
  job: ScheduledJob,
  out: string,
) => Promise<{ verdict: string; faults: string[] }>;

const JOBS: Readonly<Record<ScheduledJob["job"], Job>> = {
  async reconcile(session, { yearEnd }, out) {
    const { periods, breaks, restatements } = await reconcile(session, { out, yearEnd });
    return {
      verdict: chainLine(periods.length, breaks.length, restatements.length),
      faults: breaks.map(({ message }) => message),
    };
  },
  async verify(session, { target }, out) {
    const all: Verification[] = [];
    for (const name of target ? [target] : (await latestCloses(await session.database())).map(versionedName))
      all.push(await (/\.zip$/i.test(name) ? verifyPack : verify)(session, name, {}));
    await writeTogether([[path.join(out, "verification.json"), `${JSON.stringify(all, null, 2)}\n`]]);
    return {
      verdict: `${all.filter(({ verified }) => verified).length} of ${all.length} verified`,
      faults: all.flatMap(({ name, findings }) => findings.map(({ message }) => `${name}: ${message}`)),
    };
  },
  async run(session, { target }, out) {
    const { movement } = await runClose(session, target!, { out });
    return {
      verdict: `${movement.close}@${movement.version} ${statusLine(movement)}`,
      faults: movement.checks.filter(({ passed }) => !passed).map(({ message }) => message),
    };
  },
};

export async function scheduled({
  job,
  url,
  out,
}: {
  job: ScheduledJob;
  url: string;
  out: string;
}): Promise<Verdict> {
  const session = new Session(url);
  try {
    const { verdict, faults } = await withRetry(() => JOBS[job.job](session, job, out));
    const more = faults.length > MOST_FAULTS ? [`and ${faults.length - MOST_FAULTS} more`] : [];
    return {
      outcome: faults.length ? "failed" : "passed",
      summary: [verdict, ...faults.slice(0, MOST_FAULTS), ...more].join("\n"),
      reports: out,
    };
  } catch (error) {
    return { outcome: "error", summary: withoutPasswords(errorMessage(fromDatabase(error))), reports: null };
  } finally {
    await session.end();
  }
}
