// What schedule and worker print for a person.
import type { JobOutcome, Schedules } from "../public-types.js";
import { table } from "./text.js";

export const workersLine = (workers: number): string =>
  workers
    ? `${workers} ${workers === 1 ? "worker is" : "workers are"} running.`
    : "No worker is running, so nothing will run. Start one with: mcev worker";

const spaced = (time: string): string => time.replace(/T(\d\d:\d\d):00/, " $1 ");

function timeRows({ name, next, overdue_since, fault }: Schedules["schedules"][number]): string[][] {
  return [
    [name, fault ? `NEVER: ${fault}` : next.map(spaced).join(", ")],
    ...(overdue_since ? [["", `OVERDUE: the times since ${spaced(overdue_since)} have still to run`]] : []),
  ];
}

export function schedulesSummary({ schedules, workers }: Schedules): string {
  if (!schedules.length)
    return 'Nothing is scheduled. Add a job with: mcev schedule add nightly reconcile --cron "0 6 * * *"';
  const rows = schedules.map(({ name, job, target, cron, tz, webhook, last }) => [
    name,
    `${job} ${target ?? ""}`.trim(),
    cron,
    tz,
    webhook ?? "-",
    last ? `${last.outcome} at ${last.finished_at}${last.late ? ", late" : ""}` : "-",
  ]);
  return [
    table([["Schedule", "Job", "Cron", "Time zone", "Webhook", "Last outcome"], ...rows], 6),
    table([["Schedule", "Next three times"], ...schedules.flatMap(timeRows)], 2),
    workersLine(workers),
  ].join("\n\n");
}

export function historySummary({ outcomes }: { outcomes: readonly JobOutcome[] }): string {
  if (!outcomes.length) return "No scheduled job has finished yet.";
  return outcomes
    .flatMap(({ finished_at, schedule, outcome, due_at, late, summary, reports, webhook_calls: calls }) => [
      `${finished_at}  ${schedule}  ${outcome}${due_at ? `  ${late ? "LATE, " : ""}due at ${due_at}` : ""}`,
      ...summary.split("\n").map((line) => `  ${line}`),
      ...(reports ? [`  Reports: ${reports}`] : []),
      ...(calls.length
        ? [
            `  Webhook ${calls.at(-1)!.delivered ? "delivered" : "NOT delivered"}: ${calls.map(({ answer }) => answer).join(", then ")}`,
          ]
        : []),
    ])
    .join("\n");
}
