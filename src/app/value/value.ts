import { cashflowsCsv } from "../../bases/mcev/report/cashflows.js";
import { type ValueJson, valueJson } from "../../bases/mcev/report/value-json.js";
import {
  type SegmentPosition,
  projectionOfPosition,
  stateOfPosition,
  valueRequirement,
} from "../../bases/mcev/segments/position.js";
import type { State } from "../../bases/mcev/segments/state.js";
import { positionWarnings } from "../../bases/mcev/warnings/warnings.js";
import { writeTogether } from "../../disk/files.js";
import type { Book } from "../../valuation/policies/book.js";
import type { Session } from "../session.js";
import { openRun } from "./open-run.js";

function valueMembers(position: SegmentPosition, members: ReadonlyMap<string, Book>): Map<string, State> {
  return new Map([...members].map(([name, book]) => [name, stateOfPosition({ ...position, book })]));
}

/** Values one run, from its file or from the database. */
export async function value(
  session: Session,
  reference: string,
  cashflows: string | undefined,
): Promise<ValueJson> {
  const { run, readings, warnings, segments, runner } = await openRun(session, reference, cashflows);
  return session.stage("value", async () => {
    const requires = segments.flatMap(({ position, splits }) => {
      const members = [...splits.values()].flatMap((split) => [...split.values()]);
      return [position.book, ...members].map((book) => valueRequirement({ ...position, book }));
    });
    const apply = () =>
      segments.map(({ name, position, splits }) => {
        const projection = projectionOfPosition(position);
        const state = stateOfPosition(position, projection);
        const by = new Map(
          [...splits].map(([dimension, members]) => [dimension, valueMembers(position, members)]),
        );
        return { name, projection, state, by, warnings: positionWarnings({ name, position, state }) };
      });
    const valued = await runner.run({ requires, apply });
    if (cashflows) await writeTogether([[cashflows, cashflowsCsv(valued)]], "--cashflows");
    return valueJson(run, valued, { tables: readings, warnings });
  });
}
