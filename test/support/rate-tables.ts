// Reads a mortality table or a curve through a run's YAML file, so that a message's advice can be pasted in.
import path from "node:path";
import { inputFile } from "../../src/input/files.js";
import { readRunFile } from "../../src/input/run/run-file.js";
import { newReading } from "../../src/input/table/source.js";
import { readYaml } from "../../src/input/yaml/yaml-file.js";
import { writeFolder } from "./closes.js";

export const range = (first, last) => Array.from({ length: last - first + 1 }, (_, i) => first + i);

/** An invented Makeham table, with women three years younger. */
export const qx = (age, sex = "M") =>
  Number(Math.min(1, 0.0004 + 0.00003 * 1.095 ** (sex === "F" ? age - 3 : age)).toFixed(6));

export const csv = (header, ages, row) => `${header}\n${ages.flatMap(row).join("\n")}\n`;

export async function readRun(files, { curve = "0.02", product = "", date = "2026-12-31" }) {
  const segment = product
    ? `policies: p.csv, products: {P: {${product}}}`
    : "policies: p.csv, products: {P: {type: term, mortality: {table: flat.csv}}}";
  const folder = writeFolder({
    "flat.csv": "age,q\n40,0.001\n",
    ...files,
    "run.yaml": `name: r\ndate: ${date}\neconomics: {EUR: {curve: ${curve}}}\nsegments: {s: {currency: EUR, net_worth: 0, ${segment}}}\n`,
  });
  const reading = newReading();
  const yaml = await readYaml({ ...inputFile(path.join(folder, "run.yaml")), shown: "run.yaml" }, reading);
  const read = yaml && (await readRunFile(yaml, reading));
  if (reading.problems.reports) return { error: reading.problems.toError().message };
  return {
    run: read.run,
    record: reading.tables[0],
    warnings: reading.tables.flatMap(({ warnings }) => warnings.map(({ message }) => message)),
  };
}

export async function mortalityOf(content, settings = "", name = "t.csv") {
  const product = `type: term, mortality: {table: {file: ${name}, ${settings}}}`;
  const { run, ...rest } = await readRun({ [name]: await content }, { product });
  const table = run?.segments.get("s").products.get("P").mortality.table.M;
  return { ...rest, hash: table?.hash, rates: table?.rates };
}

export async function curveOf(content, settings = "", { date = undefined, name = "c.csv" } = {}) {
  const { run, ...rest } = await readRun(
    { [name]: await content },
    { curve: `{file: ${name}, ${settings}}`, date },
  );
  const economics = run?.economics.get("EUR");
  const points = economics?.curve.map(({ term, rate }) => [term, rate].map((n) => Number(n.toFixed(9))));
  return { ...rest, points, economics };
}

/** The settings that a message advises, in order, as YAML. */
export const adviceIn = (message) =>
  message.match(
    /\b(?:(?:scale|columns|where|codes): \{[^{}]*(?:\{[^{}]*\})?\}|(?:quotes|term_unit): \w+|column: "[^"]*")/g,
  ) ?? [];
