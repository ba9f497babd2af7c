// The process that runs the product. It is apart from the one that counts, which so outlives a hang or a crash.
import { Session } from "../../src/app/session.js";
import type { Change } from "./changes.js";
import { type Command, execute } from "./commands.js";
import { type Result, outcomeOf } from "./outcome.js";

export interface Request {
  readonly command: Command;
  readonly folder: string;
  readonly changes: readonly Change[];
}

const session = new Session(process.env.DATABASE_URL);
await session.database();
process.on("message", ({ command, folder, changes }: Request) => {
  void outcomeOf(execute(command, folder, session), changes).then((outcome) => process.send!(outcome));
});
process.on("disconnect", () => process.exit());
process.send!({ kind: "result", figures: "", warnings: [] } satisfies Result);
