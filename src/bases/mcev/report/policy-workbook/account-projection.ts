// One account policy on the certainty-equivalent path. Its monthly flows are entered, and all that follows from them is a formula.
import type { Worksheet } from "exceljs";
import { POLICY_ITEMS } from "../../../../valuation/run/ledger.js";
import { recordOf } from "../../../../core/records.js";
import type { PolicySide } from "../../trace/policy.js";
import { stepRates } from "../../../../valuation/curves/curve.js";
import type { Movement } from "../../../../report/movement.js";
import { AMOUNT, type Cells, RATE, WHOLE, writeTable } from "../../../../report/excel/formula-table.js";
import {
  FLOW_HEADINGS,
  type Inputs,
  type ValueFormulas,
  valueCells,
  valueFormulas,
} from "./policy-projection.js";

const HEADINGS = {
  t: ["Month", WHOLE],
  D: ["Discount factor", RATE],
  f: ["Reference return", RATE],
  policies: ["In force", RATE],
  charges: ["Charges", AMOUNT],
  interest: ["Growth and interest", AMOUNT],
  released: ["Accounts released", AMOUNT],
  account: ["Account value", AMOUNT],
  hedge: ["Hedge's return above the reference rate", AMOUNT],
  ...FLOW_HEADINGS,
} as const;

export function writeAccountProjection(
  worksheet: Worksheet,
  movement: Movement,
  title: string,
  side: PolicySide,
  input: Inputs,
): ValueFormulas {
  const { months, policies, account, accountFlows, cash, reserve, requiredCapital, nonHedgeableCapital } =
    side.projection;
  const rates = stepRates(months, side.assumptions);
  const table = writeTable(
    worksheet,
    movement,
    title,
    HEADINGS,
    months.length,
    (t, at): Cells<keyof typeof HEADINGS> => {
      const stocks = {
        t,
        D: rates.discount[t]!,
        policies: policies[t]!,
        account: account[t]!,
        reserve: reserve[t]!,
        rc: requiredCapital[t]!,
        nhc: nonHedgeableCapital[t]!,
      };
      if (t === 0) return stocks;
      const values = valueCells(side, rates, input, t, at);
      const [profit, withoutHedge] = values.profit as readonly [number, string];
      return {
        ...stocks,
        ...recordOf(POLICY_ITEMS, (item) => cash[item][t]!),
        ...recordOf(["charges", "interest", "released"], (flow) => accountFlows[flow][t]!),
        account: [
          account[t]!,
          `${at("account", -1)}+${at("premiums")}-${at("charges")}+${at("interest")}-${at("released")}`,
        ],
        // On this path a variable annuity's fund earns only the reference rate, so any gain is a hedge's.
        hedge: accountFlows.fundGain[t]!,
        ...values,
        profit: [profit, `${withoutHedge}+${at("hedge")}*(1-${input.tax})`],
      };
    },
  );
  return valueFormulas(table);
}
