import { spawnSync } from "node:child_process";
import path from "node:path";
import { test } from "vitest";
import { manualPages, read } from "../../scripts/docs/files.js";
import { embeddedLocation, freshLocation, onServer } from "../support/database.js";
import { follow } from "./transcript.js";

const guides = manualPages().filter((page) => page.includes("/guides/") && read(page).includes("```console"));

const CAN_RUN: Record<string, boolean> = {
  "schedules.md": onServer,
  "sql.md": onServer && !spawnSync("psql", ["--version"]).error,
};

for (const page of guides) {
  const name = path.basename(page);
  // Only the embedded database lets one user sign under two names.
  const locate = name === "sign-off.md" ? embeddedLocation : freshLocation;
  test.runIf(CAN_RUN[name] ?? true)(`the commands in ${page} print what it shows`, async () =>
    follow(page, await locate()),
  );
}
