// The inputs that are damaged: each is one file of a valid run or close, with the command that reads it.
import ExcelJS from "exceljs";
import { strFromU8, strToU8, unzipSync } from "fflate";
import { type Manifest, manifestText, sha256 } from "../../src/app/audit/pack/manifest.js";
import { type Content, type Parts, zipOf } from "./changes.js";
import { GROUP, LIFE, REPORTED } from "./clean-closes.js";
import * as clean from "./clean-runs.js";
import { type Files, byAge, projectedRun, scenarioRun, termRun } from "./clean-runs.js";
import type { Command } from "./commands.js";

export interface Input {
  /** Unique, so that a fault can be replayed. */
  readonly name: string;
  /** The kind of file, by which outcomes are counted. */
  readonly kind: string;
  readonly files: Files;
  /** The one of `files` that is damaged. */
  readonly target: string;
  readonly command: Command;
  /** Its share of a long run. Costly commands have small ones. */
  readonly weight: number;
  readonly mend?: (parts: Parts) => Parts;
}

type Cell = string | number | Date | null | ExcelJS.CellFormulaValue;

async function workbookOf(
  sheets: Record<string, Cell[][]>,
  finish: (sheet: ExcelJS.Worksheet) => void = () => {},
): Promise<Uint8Array> {
  const workbook = new ExcelJS.Workbook();
  workbook.created = workbook.modified = new Date(0);
  for (const [name, rows] of Object.entries(sheets)) workbook.addWorksheet(name).addRows(rows);
  finish(workbook.worksheets[0]!);
  return zipOf(unzipSync(new Uint8Array(await workbook.xlsx.writeBuffer())));
}

/** What a spreadsheet makes of a CSV file when it opens it. */
const cellsOf = (csv: string): Cell[][] =>
  csv
    .trimEnd()
    .split("\n")
    .map((line) =>
      line.split(",").map((text) => {
        if (/^\d{4}-\d\d-\d\d$/.test(text)) return new Date(`${text}T00:00:00Z`);
        return text === "" ? null : /^-?[\d.]+$/.test(text) ? Number(text) : text;
      }),
    );

/** Whoever alters a pack can write its manifest again, so the rows themselves must stand up to damage. */
function mendManifest(parts: Parts): Parts {
  try {
    const manifest = JSON.parse(strFromU8(parts["manifest.json"]!)) as Manifest;
    for (const name of Object.keys(manifest.files))
      manifest.files[name] = { sha256: sha256(parts[name]!), bytes: parts[name]!.length };
    return { ...parts, "manifest.json": strToU8(manifestText(manifest)) };
  } catch {
    return parts;
  }
}

const axis = (name: string, least: number, most: number): string =>
  `<AxisDef id="${name}"><AxisName>${name}</AxisName><MinScaleValue>${least}</MinScaleValue>` +
  `<MaxScaleValue>${most}</MaxScaleValue><Increment>1</Increment></AxisDef>`;
const xmlTable = (axes: string, values: string): string =>
  `<Table><MetaData><ScalingFactor>0</ScalingFactor>${axes}</MetaData>\n<Values>${values}</Values></Table>\n`;
const xtbml = (...tables: string[]): string =>
  `<?xml version="1.0"?><XTbML><ContentClassification><ContentType tc="4">Insured Lives Mortality</ContentType>` +
  `<TableName>Ours</TableName></ContentClassification>\n${tables.join("")}</XTbML>`;
const ULTIMATE_XML = xmlTable(
  axis("Age", 30, 100),
  `<Axis>${byAge((age, q) => `<Y t="${age}">${q}</Y>`)}</Axis>`,
);
const SELECT_AGES = Array.from({ length: 21 }, (_, i) => 30 + i);
const SELECT_XML = xmlTable(
  axis("Age", 30, 50) + axis("Duration", 1, 2),
  SELECT_AGES.map((age) => `<Axis t="${age}"><Axis><Y t="1">0.001</Y><Y t="2">0.0015</Y></Axis></Axis>`).join(
    "\n",
  ),
);
const SOA_TITLE = "Table Name:,Ours\nContent Type:,Insured Lives Mortality\n";
const soaTable = (number: number, axes: string, columns: string, rows: string): string =>
  `\nTable # ,${number}\nScaling Factor:,0\n"Row, Column (if applicable)->AxisName:",${axes}\nRow\\Column,${columns}\n${rows}\n`;
const AGE_AND_RATE = byAge((age, q) => `${age},${q}`);

// prettier-ignore
const MORTALITY_FORMS: Record<string, string> = {
  "by age": clean.MORTALITY,
  "by sex and duration": `sex,age,duration,q\n${byAge((age, q) => ["M", "F"].map((sex) => `${sex},${age},1,${q}\n${sex},${age},2,${q}`).join("\n"))}\n`,
  "sexes across": `Period life table\nAge,Males,Females\n${byAge((age, q) => `${age === 100 ? "100+" : age},${q},${q}`)}\nSource: simulated\n`,
  "life table": `x,mx,qx,lx\n${byAge((age, q) => `${age},${q},${q},${100_000 - 20 * (age - 30) ** 2}`)}\n`,
  "durations across": `Attained age,Duration 0,Duration 1,Durations 2+\n${byAge((age, q) => `${age},${q},${q},${q}`)}\n`,
  "Prophet's table": `!2,AGE,M,F\n${byAge((age, q) => `*,${age},${q},${q}`)}\n`,
  "the SOA's CSV": SOA_TITLE + soaTable(1, "Age", "1", AGE_AND_RATE),
  "the SOA's select CSV": SOA_TITLE + soaTable(1, "Age,Duration", "1,2", SELECT_AGES.map((age) => `${age},0.001,0.0015`).join("\n")) +
    soaTable(2, "Age", "1", AGE_AND_RATE),
  XTbML: xtbml(ULTIMATE_XML),
  "select XTbML": xtbml(SELECT_XML, ULTIMATE_XML),
};

// prettier-ignore
const POLICY_FORMS: Record<string, string> = {
  plain: clean.POLICIES,
  "Prophet's model points": `NUMLINES,3\n!,${clean.POLICIES.replace(/\n(?=.)/g, "\n*,")}\n##END##\n`,
  continental: clean.POLICIES.replaceAll(",", ";").replace(".50", ",50").replace(/(\d{4})-(\d\d)-(\d\d)/g, "$3.$2.$1"),
  "with a title and a total": `In force at 31 December 2025\n\n${clean.POLICIES.replace("100000", '"100,000"')}Total,,,,,,151,230000,2100.50\n(3 rows)\n`,
};

// prettier-ignore
const CURVE_FORMS: Record<string, [settings: string, table: string]> = {
  "spot rates": ["", clean.CURVE],
  "par swaps": [", quotes: par_swap, smith_wilson: {ufr: 3.3%}", "Tenor,Rate\n1Y,3.71%\n2Y,3.62%\n3Y,3.60%\n5Y,3.63%\n10Y,3.79%\n"],
  "discount factors": [", quotes: discount_factor", "term,rate\n0.5,0.99\n1,0.98\n2,0.957\n5,0.884\n10,0.744\n"],
  "terms across": [", scale: {rate: 0.01}", "Date,6 Mo,1 Yr,2 Yr,5 Yr,10 Yr\n12/31/2025,1.9,2.0,2.2,2.5,3.0\n12/30/2025,1.8,2.1,2.3,2.4,2.9\n"],
};

/** `pack` is a pack of the close `LIFE`. */
export async function inputsWith(pack: Uint8Array): Promise<Input[]> {
  const inputs: Input[] = [];
  /** Each use is a command, with its weight. */
  function add(
    kind: string,
    form: string,
    files: Files,
    target: string,
    uses: Partial<Record<Command, number>>,
  ): void {
    for (const [command, weight] of Object.entries(uses) as [Command, number][])
      inputs.push({ name: `${kind}, ${form}: ${command}`, kind, files, target, command, weight });
  }
  const having = (files: Files, name: string, content: Content): [Files, string] => [
    { ...files, [name]: content },
    name,
  ];

  add("close.yaml", "a group's", GROUP, "close.yaml", { run: 0.6, load: 4 });
  add("close.yaml", "of reported tables", REPORTED, "close.yaml", { run: 0.3, bridge: 20 });
  add("run.yaml", "a group's", GROUP, "closing.yaml", { run: 0.6 });
  add("run.yaml", "opening a close", LIFE, "opening.yaml", { bridge: 2 });
  add("run.yaml", "projected", clean.PROJECTED_IN_FULL, "run.yaml", {
    value: 100,
    traditional: 10,
    sensitivities: 10,
  });
  add("run.yaml", "traditional products", clean.TRADITIONAL_PRODUCTS, "run.yaml", {
    value: 30,
    traditional: 5,
    solvency2: 5,
    newBusiness: 3,
    sensitivities: 2,
  });
  add("run.yaml", "products with accounts", clean.ACCOUNT_PRODUCTS, "run.yaml", {
    value: 30,
    sensitivities: 2,
  });

  for (const [form, table] of Object.entries(POLICY_FORMS))
    add("policies", form, ...having(termRun(), "policies.csv", table), { value: 20 });
  add("policies", "with codes", clean.TRADITIONAL_PRODUCTS, "policies.csv", { value: 8, newBusiness: 2 });
  add("policies", "with accounts", clean.ACCOUNT_PRODUCTS, "policies.csv", { value: 12, sensitivities: 1 });
  add("policies", "a group's", GROUP, "2025.csv", { run: 0.3 });
  add("policies", "ending a close", LIFE, "2026.csv", { bridge: 2 });
  add("policies", "a block", GROUP, "sold.csv", { run: 0.3 });
  add("surrender values", "endowment", clean.TRADITIONAL_PRODUCTS, "values.csv", { value: 4 });
  add("surrender values", "term", clean.ACCOUNT_PRODUCTS, "values.csv", { sensitivities: 0.5 });

  add("exits", "a group's", GROUP, "exits.csv", { run: 0.3 });
  add("exits", "one segment's", LIFE, "exits.csv", { bridge: 6 });
  add("ledger", "a group's", GROUP, "ledger.csv", { run: 0.3 });
  add("ledger", "one segment's", LIFE, "ledger.csv", { bridge: 6 });

  add("reported table", "a group's", GROUP, "uk.csv", { run: 0.3 });
  add("reported table", "plain", REPORTED, "plain.csv", { bridge: 8 });
  add("reported table", "printed", REPORTED, "printed.csv", { bridge: 10, run: 0.3 });

  add("projection", "plain", projectedRun(), "projection.csv", { value: 110 });
  add("projection", "of several runs", clean.PROJECTED_IN_FULL, "model.csv", { value: 15, traditional: 5 });
  add("projection", "a group's", GROUP, "us-2025.csv", { run: 0.3 });
  add(
    "bonds",
    "plain",
    ...having(termRun({ more: "assets: {bonds: bonds.csv}" }), "bonds.csv", clean.BONDS),
    { sensitivities: 5, read: 20 },
  );
  add("bonds", "a group's", GROUP, "bonds.csv", { run: 0.3 });

  for (const [form, [settings, table]] of Object.entries(CURVE_FORMS))
    add(
      "curve",
      form,
      ...having(projectedRun({ curve: `{file: curve.csv${settings}}` }), "curve.csv", table),
      { value: 25, read: 25 },
    );
  add("curve", "a group's", GROUP, "curve.csv", { run: 0.3 });

  for (const [form, table] of Object.entries(MORTALITY_FORMS))
    add("mortality", form, ...having(termRun(), "q.csv", table), { value: 3, read: 20 });
  add("mortality", "a group's", GROUP, "q.csv", { run: 0.3 });

  const quoted = scenarioRun(
    "{count: 4, swaptions: swaptions.csv, equity_options: options.csv, mean_reversion: 0.1}",
  );
  add("scenarios", "paths", scenarioRun("{paths: paths.csv}"), "paths.csv", { value: 15, scenarios: 5 });
  add("scenarios", "a group's paths", GROUP, "paths.csv", { run: 0.3 });
  add("scenarios", "swaptions", quoted, "swaptions.csv", { value: 5, scenarios: 1 });
  add("scenarios", "equity options", quoted, "options.csv", { value: 5, scenarios: 1 });
  const twoFactors = scenarioRun(
    "{count: 4, seed: 1, rate_volatility: 0.01, mean_reversion: 0.1, equity_volatility: 0.2, correlation: 0.1, tolerance: 0.1, " +
      "second_factor: {volatility: 0.005, mean_reversion: 0.5, correlation: -0.6}, real_world: {equity_premium: 0.04, term_premium: 0.01}}",
  );
  add("run.yaml", "two-factor scenarios", twoFactors, "run.yaml", { scenarios: 8 });

  const policies = await workbookOf({ Data: cellsOf(clean.POLICIES) });
  add("workbook", "policies", ...having(termRun({ policies: "book.xlsx" }), "book.xlsx", policies), {
    value: 25,
  });
  const eiopa = await workbookOf({
    RFR_spot_no_VA: [
      [],
      [null, "Main menu", "Euro"],
      [null, null, "EUR_31_12_2025_SWP_LLP_20"],
      ...["Coupon_freq", "LLP", "Convergence", "UFR", "alpha", "CRA", "VA"].map((name) => [null, name, 1]),
      [null, 1, 0.02],
      [null, 2, 0.025],
    ],
  });
  add(
    "workbook",
    "EIOPA's",
    ...having(projectedRun({ curve: "{file: book.xlsx, column: Euro}" }), "book.xlsx", eiopa),
    { value: 45 },
  );
  const formatted = await workbookOf(
    {
      Model: [["Projection"], [], ...cellsOf(clean.PROJECTION)],
      Notes: [["Prepared by the valuation team"]],
    },
    (sheet) => {
      sheet.mergeCells("A1:F1");
      sheet.getColumn(2).numFmt = "#,##0.00;(#,##0.00)";
      sheet.getColumn(8).hidden = true;
      sheet.getCell("C5").value = { formula: "C4-30000", result: 60000 };
      sheet.autoFilter = "A3:F7";
    },
  );
  add(
    "workbook",
    "a formatted projection",
    ...having(projectedRun({ projection: "{file: book.xlsx, sheet: Model}" }), "book.xlsx", formatted),
    { value: 80 },
  );

  add("pack", "as it is", { "pack.zip": pack }, "pack.zip", { verify: 5 });
  inputs.push({
    ...inputs.at(-1)!,
    name: "pack, with its manifest mended: verify",
    weight: 0.4,
    mend: mendManifest,
  });
  return inputs;
}
