import type { Result } from "../../movement/result.js";
import type { Detail, Statement } from "../../movement/statement.js";
import type { Template } from "../../movement/template.js";
import type { ReportingBasis } from "../reporting-basis.js";
import { GROUP_MCEV, NON_COVERED } from "./group.js";
import { DRIVERS, WORKINGS, mcevTables } from "./statements.js";
import { MCEV } from "./template.js";

/** Results of format 1 were all on this basis, and did not store these templates. */
export const FORMAT1_TEMPLATES: readonly Template[] = [MCEV, ...WORKINGS, GROUP_MCEV, NON_COVERED];

/** Policies that move a step by much the same amount may rank in another order, which leaves other ones in the rest. */
function withoutReranked(statement: Statement, other: Result): Statement {
  const theirs = other.statements.find(
    ({ template, segment }) => template.id === DRIVERS.id && segment === statement.segment,
  );
  const keyOf = ({ step, dimensions }: Detail): string => JSON.stringify([step, dimensions?.policy_id]);
  const [own, others] = [statement, theirs].map((one) =>
    (one?.details ?? []).filter(({ row }) => row === "policy"),
  );
  const theirKeys = new Set(others!.map(keyOf));
  const shared = new Set(own!.map(keyOf).filter((key) => theirKeys.has(key)));
  const reranked = new Set(
    [...own!, ...others!].filter((one) => !shared.has(keyOf(one))).map(({ step }) => step),
  );
  const isKept = (one: Detail): boolean =>
    one.row === "cash" || shared.has(keyOf(one)) || !reranked.has(one.step);
  return { ...statement, details: statement.details?.filter(isKept) };
}

export const mcevBasis: ReportingBasis = {
  id: "mcev",
  template: MCEV,
  async reports(common, result) {
    const movement = { ...common, result: mcevTables(result) };
    return {
      json: (await import("./report/json.js")).mcevJson(movement),
      walkthrough: (await import("./report/walkthrough/extras.js")).walkthroughExtras(movement),
      workbook: async () => (await import("./report/workbook/extras.js")).workbookExtras(movement),
    };
  },
  comparable([stored, found], mayRound) {
    const kept = (result: Result, other: Result): Result => ({
      ...result,
      statements: result.statements
        // The tests of the scenarios are the workings of checks, and go with their wording.
        .filter(({ template }) => !template.id.endsWith("_scenarios"))
        .map((one) => (mayRound && one.template.id === DRIVERS.id ? withoutReranked(one, other) : one)),
    });
    return [kept(stored, found), kept(found, stored)];
  },
};
