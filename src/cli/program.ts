// The commands and their options. Both --help and docs/reference/commands.md are made from these definitions.
import { Command, InvalidArgumentError, Option } from "commander";
import { withoutPasswords } from "../core/errors.js";
import { UNITS } from "../app/units.js";
import { VERSION } from "../core/version.js";
import type { Actions, Flags } from "./actions.js";
import { examplesOf } from "./examples.js";

const OVERVIEW = `
Examples:
  mcev init demo                   write an example close
  mcev run demo/close.yaml         store it, close it and write the workbook
  mcev report FY2026@1             render an earlier version again
  mcev explain FY2026 --segment savings --step policy_changes
  mcev verify FY2026               check it against its hashes, and re-perform it

Exit codes: 0 done; 1 done, but a check failed; 2 bad input or usage; 3 anything else.`;

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("Expected a whole number.");
  return Number(text);
}

export function buildProgram(): Command {
  const program = new Command("mcev")
    .description("Explains why a life insurer's market-consistent embedded value moved between two dates.")
    .version(VERSION)
    .option(
      "--database <url|folder>",
      "a Postgres URL, or a folder for the embedded database (default: DATABASE_URL, else .mcev)",
    )
    .option("--json", "print the result as JSON")
    .addOption(
      new Option(
        "--log <format>",
        "the log on standard error (default: text on a terminal, else json)",
      ).choices(["text", "json", "none"]),
    )
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: (text, write) => write(withoutPasswords(text)) })
    .addHelpText("after", OVERVIEW)
    .exitOverride();

  const command = (
    name: keyof Actions,
    argument: string,
    description: string,
    parent: Command = program,
  ): Command =>
    parent
      .command(`${name.split(" ").at(-1)} ${argument}`.trim(), { isDefault: name === "schedule list" })
      .description(description)
      .addHelpText("after", examplesOf(name))
      .action(async function () {
        // Loaded late, so that --help is quick.
        const { perform } = await import("./actions.js");
        process.exitCode = await perform(name, this.args, this.optsWithGlobals<Flags>());
      });
  const withReports = (subcommand: Command, folder: string = "NAME"): Command =>
    subcommand
      .option("--out <folder>", `where the reports go (default: reports/${folder})`)
      .addOption(
        new Option("--units <unit>", "how the workbook shows amounts (default: by size)").choices(
          Object.keys(UNITS),
        ),
      );

  command("init", "<folder>", "write a simulated insurer's close to start from").option(
    "--policies <number>",
    "how many policies the opening run has (default: 5000)",
    wholeNumber,
  );
  const withReason = (subcommand: Command): Command =>
    subcommand.option("--reason <text>", "why a close that is signed is being replaced");
  const closing = (subcommand: Command): Command =>
    withReason(withReports(subcommand))
      .option("--distributed", "have the workers do the valuations")
      .option("--wait <seconds>", "how long to wait while no worker is running (default: 60)", wholeNumber);
  closing(
    command("run", "<close.yaml>", "store a close's files, work out its movement and write the reports"),
  );
  withReason(command("load", "<file>", "store a close.yaml with all that it names, or a run.yaml"));
  closing(
    command(
      "close",
      "<name>",
      "work out a stored close's movement, check and store it, and write the reports",
    ),
  );
  command("list", "", "show the stored runs and closes");
  withReports(command("report", "<name>", "write a stored result's reports again, without recomputing it"));
  command("value", "<run>", "value a run.yaml or a stored run, without storing anything")
    .option("--cashflows <file>", "also write the monthly projection as CSV")
    .addOption(
      new Option("--basis <basis>", "the valuation basis (default: market)").choices([
        "market",
        "traditional",
        "solvency2",
      ]),
    );
  for (const subcommand of [
    command("sensitivities", "<run>", "shock a run's value, and that of its new business"),
    command("new-business", "<run>", "value a run's latest sales from the point of sale"),
  ])
    subcommand.option("--months <number>", "how many months' sales are new (default: 12)", wholeNumber);
  command("scenarios", "<run>", "calibrate and test a run's scenarios")
    .option("--out <file.csv>", "also write the scenarios' paths as CSV")
    .option("--currency <code>", "the currency whose paths to write, if several have scenarios")
    .option("--years <number>", "how many years the paths cover (default: 30)", wholeNumber)
    .option("--real-world", "write real-world paths, which include the run's risk premiums");
  command("explain", "<name>", "show one step of a close, down to its policies")
    .option("--segment <name>", "the segment, where there are several")
    .requiredOption("--step <id>", "the step's id, as on the workbook's Steps sheet")
    .option("--top <number>", "how many policies to list (default: 10)", wholeNumber)
    .option("--policy <id>", "also show this policy's records, exits and projections")
    .option("--out <file.xlsx>", "write that policy's projections as live formulas");
  command(
    "verify",
    "<name|file.zip>",
    "check the hashes and the log of a close or a pack, and re-perform it",
  ).option("--log-hash <hash>", "a log entry's hash, noted earlier, that must still be in the chain");
  command("sign-off", "<name>", "sign a close as its preparer, or then as its reviewer")
    .option("--hash <hash>", "sign only if the close's or the result's hash starts with these digits")
    .option("--as <person>", "who signs, on the embedded database (default: the system's user)");
  command("pack", "<name>", "write a close with its inputs, reports and log to one zip")
    .option("--out <file.zip>", "the zip to write (default: NAME@N.zip)")
    .option(
      "--sources <folder>",
      "also include the original files, found here by their hashes. They may hold personal data. Repeat it for more folders",
      (folder: string, earlier: readonly string[] = []) => [...earlier, folder],
    );
  command("log", "[name]", "show who loaded, closed, signed, superseded or scheduled what");
  command("roles", "", "set up the preparer's, reviewer's and auditor's roles on a server").option(
    "--print",
    "only print the SQL",
  );
  withReports(
    command("reconcile", "", "check that each period opens where the one before it closed"),
    "reconciliation",
  )
    .option("--year-end <month>", "the month in which the financial year ends (default: 12)", wholeNumber)
    .option("--accept <id|close...>", "accept a break as a restatement, or all those of a close")
    .option("--reason <text>", "why the break is accepted");
  command(
    "diff",
    "<before> <after>",
    "show what changed between two stored closes, or two stored runs",
  ).option("--runs", "compare runs, even if closes have the same names");

  const schedule = program
    .command("schedule")
    .description("add, list and remove the jobs that workers run by the clock");
  command(
    "schedule add",
    "<name> <job> [target]",
    "schedule a job: reconcile, verify [NAME], or run close.yaml",
    schedule,
  )
    .requiredOption("--cron <expression>", 'when the job runs, such as "0 6 * * 1-5"')
    .option("--tz <zone>", "the time zone, such as Europe/Berlin (default: UTC)")
    .option("--out <folder>", "where the reports go (default: the worker's reports/scheduled)")
    .option("--webhook <url>", "where to post a failure")
    .option("--timeout <seconds>", "how long the webhook has to answer (default: 10)", wholeNumber)
    .option(
      "--retries <number>",
      "how many more times to call a webhook that fails (default: 5)",
      wholeNumber,
    )
    .option("--year-end <month>", "the month in which the financial year ends, for reconcile", wholeNumber);
  command("schedule list", "", "show the schedules, and the next three times of each", schedule);
  command("schedule remove", "<name>", "remove a schedule, and keep its outcomes", schedule);
  command("schedule fire", "<name>", "queue a schedule's job now", schedule);
  command(
    "schedule history",
    "[name]",
    "show the outcomes of scheduled jobs, the newest first",
    schedule,
  ).option("--limit <number>", "how many outcomes to show (default: 50)", wholeNumber);
  command("worker", "", "run scheduled jobs, and the valuations of distributed closes");
  return program;
}
