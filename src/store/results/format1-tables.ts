// Format 1 had a table for each kind of figure. Users' queries and views depend on those tables, so each new result
// still fills them. The view `format1_entry` reads them back as entries.
import { type RawBuilder, sql } from "kysely";
import { ZERO } from "../../core/money.js";
import { entry, groupBy, recordOf } from "../../core/records.js";
import { CONVERSION_ITEMS } from "../../movement/currency.js";
import { type RowFigures, figuresAsText } from "../../movement/figures.js";
import { type Result, tablesIn } from "../../movement/result.js";
import { type Detail, type Statement, entriesOf, statementFrom } from "../../movement/statement.js";
import { type Template, type TemplateRow, bodyRows } from "../../movement/template.js";
import { insertAll } from "../bulk.js";
import { type EntryRow, placedAmount } from "./entries.js";
import { numbered, partsOf } from "../rows.js";
import type { Db, Tables } from "../tables.js";

type Row = Readonly<Record<string, unknown>>;
type Named = (template: string, isConverted?: boolean) => Statement | undefined;

const plain = (figures: RowFigures): Row =>
  recordOf(Object.keys(figures), (column) => figures[column]!.toFixed());

const lineRows = (
  statement: Statement | undefined,
  text: (figures: RowFigures) => Row = figuresAsText,
  key: string = "line",
): Row[] =>
  statement
    ? numbered(bodyRows(statement.template), ({ id }) => ({ [key]: id, ...text(statement.lines[id]!) }))
    : [];

/** Each table's rows for one segment. */
function segmentRows(of: Named): Record<string, Row[]> {
  const [movement, converted] = [of("mcev"), of("mcev", true)];
  const detailsOf = (template: string): Map<string | undefined, Detail[]> =>
    groupBy(of(template)?.details ?? [], ({ step }) => step);
  const reserve = detailsOf("reserve");
  const unordered = (rows: Row[]): Row[] => rows.map((row) => ({ ...row, position: undefined }));
  return {
    line: lineRows(movement),
    step: numbered(movement?.steps ?? [], ({ id: step, row: line, label, figures, commentary }) => ({
      ...{ step, line, label, commentary, ...figuresAsText(figures) },
      reserve_change: reserve.get(step)?.[0]!.figures.amount?.toFixed(2),
    })),
    shapley: [...detailsOf("shapley")].map(([step, rows]) => {
      const [mean, least, greatest] = rows.map(({ figures }) => figuresAsText(figures));
      return { step, ...mean, min_mcev: least!.mcev, max_mcev: greatest!.mcev };
    }),
    step_driver: [...detailsOf("drivers")].flatMap(([step, rows]) =>
      numbered(rows, ({ row, dimensions, figures }) => ({
        step,
        part: row,
        ...dimensions,
        ...figuresAsText(figures),
      })),
    ),
    converted_line: lineRows(converted),
    conversion_item: converted
      ? CONVERSION_ITEMS.map((item) => ({ item, ...figuresAsText(converted.lines[item]!) }))
      : [],
    breakdown_line: numbered(movement?.details ?? [], ({ row: line, dimensions, figures }) => {
      const [dimension, member] = Object.entries(dimensions!)[0]!;
      return { line, dimension, member, ...figuresAsText(figures) };
    }),
    cash_experience: lineRows(of("cash_experience"), figuresAsText, "item"),
    exit_experience: lineRows(of("exit_experience"), plain, "cause"),
    run_off: (of("run_off")?.details ?? []).map(({ dimensions, figures }) => ({
      ...dimensions,
      earnings: figures.amount!.toFixed(2),
    })),
    policy_count: unordered(lineRows(of("policy_count"), plain, "item")),
    exception_count: unordered(
      lineRows(of("exception_count"), ({ count }) => ({ records: count!.toNumber() }), "kind"),
    ),
  };
}

function groupRows(statements: readonly Statement[]): Record<string, Row[]> {
  const group = statements.find(({ template }) => template.id === "group_mcev");
  const items = group ? [...bodyRows(group.template).map(({ id }) => id), "exchange_variance"] : [];
  const businesses = groupBy(
    statements.filter(({ template }) => template.id === "non_covered"),
    ({ segment }) => segment,
  );
  const rows = [...businesses].flatMap(([business, [local, converted = local]]) =>
    items.map((line) => {
      const [amount, other] = [local, converted].map((one) => (one!.lines[line]?.amount ?? ZERO).toFixed(2));
      return { business, line, currency: local!.currency, amount, converted: other };
    }),
  );
  return {
    group_line: numbered(items, (line) => ({ line, ...figuresAsText(group!.lines[line]!) })),
    non_covered_line: numbered(rows, (row) => row),
  };
}

function exhibitRows(exhibits: readonly Statement[]): Record<string, Row[]> {
  return {
    exhibit: numbered(exhibits, ({ template: { id, title, columns, note }, segment, currency }) => ({
      ...{ exhibit: id, subject: segment, title, currency, note },
      columns: JSON.stringify(columns, ["id", "label", "kind"]),
    })),
    exhibit_row: exhibits.flatMap(({ template }, index) =>
      numbered(template.rows, ({ id, label, kind, sums, note }) => ({
        exhibit_position: index + 1,
        item: id,
        label,
        kind,
        sums,
        note,
      })),
    ),
    exhibit_figure: exhibits.flatMap((exhibit, index) =>
      entriesOf(exhibit).map(({ row, column, amount }) => ({
        exhibit_position: index + 1,
        item: row,
        measure: column,
        figure: amount.toFixed(),
      })),
    ),
  };
}

export async function fillFormat1Tables(tx: Db, result_id: number, result: Result): Promise<void> {
  const { statements } = result;
  const { template, segments, exhibits } = tablesIn(result);
  const bySegment = groupBy(statements, ({ segment }) => segment);
  const named =
    (segment: string | undefined): Named =>
    (id, isConverted = false) =>
      entry(bySegment, segment).find(
        (one) => one.template.id === id && Boolean(one.isConverted) === isConverted,
      );
  const own = segments.map(({ name }) => ({ segment: name, rows: segmentRows(named(name)) }));
  const tables: Record<string, Row[]> = {
    result_segment: numbered(segments, ({ name: segment, currency }) => ({
      ...{ segment, currency },
      opening_reserve: named(segment)("reserve")?.lines.opening?.amount?.toFixed(2),
    })),
    total_line: template.id === "mcev" ? lineRows(statements[0]) : [],
    ...recordOf(Object.keys(own[0]!.rows), (table) =>
      own.flatMap(({ segment, rows }) => rows[table]!.map((row) => ({ segment, ...row }))),
    ),
    ...groupRows(statements),
    ...exhibitRows(exhibits),
  };
  for (const [table, rows] of Object.entries(tables))
    await insertAll(
      tx,
      table as keyof Tables,
      rows.map((row) => ({ result_id, ...row })),
    );
}

interface Format1Entry extends EntryRow {
  readonly is_exhibit: boolean;
  readonly template: string;
  readonly segment: string | null;
  readonly currency: string | null;
  readonly is_converted: boolean;
}

/** Format 1 did not store the templates of its movement and workings, so they are given, the movement's first. */
export async function readFormat1Tables(
  db: Db,
  id: number,
  templates: readonly Template[],
): Promise<Statement[]> {
  const rowsOf = partsOf(db, "result", id);
  const { rows } =
    await sql<Format1Entry>`select * from mcev.format1_entry where result_id = ${id} order by statement, position`.execute(
      db,
    );
  const entries = groupBy(rows, ({ is_exhibit, statement, template }) => (is_exhibit ? statement : template));
  const steps = groupBy(await rowsOf("step"), ({ segment }) => segment);
  const tables = templates.flatMap((template) =>
    [
      ...groupBy(
        entries.get(template.id) ?? [],
        ({ segment, is_converted }) => `${is_converted} ${JSON.stringify(segment)}`,
      ).values(),
    ]
      .sort(([a], [b]) => a!.statement - b!.statement || Number(a!.is_converted) - Number(b!.is_converted))
      .map((own) => {
        const { segment, currency, is_converted: isConverted } = own[0]!;
        const headings = (template.use === "movement" && !isConverted && steps.get(segment!)) || [];
        return statementFrom(
          { template, segment: segment ?? undefined, currency: currency ?? undefined, isConverted },
          headings.map(({ step, line, label, commentary }) => ({
            id: step,
            row: line,
            label,
            commentary: commentary ?? undefined,
          })),
          own.map(placedAmount),
        );
      }),
  );
  const exhibitRows = groupBy(await rowsOf("exhibit_row"), ({ exhibit_position }) => exhibit_position);
  const exhibits = (await rowsOf("exhibit")).map(
    ({ position, exhibit, subject, title, currency, columns, note }) => {
      const rows = (exhibitRows.get(position) ?? []).map(
        ({ item, label, kind, sums, note }): TemplateRow => ({
          ...{ id: item, label, role: sums ? "subtotal" : "figure" },
          ...{ kind: kind ?? undefined, sums: sums ?? undefined, note: note ?? undefined },
        }),
      );
      const template: Template = {
        id: exhibit,
        use: "exhibit",
        title,
        columns,
        rows,
        note: note ?? undefined,
      };
      const heading = { template, segment: subject ?? undefined, currency: currency ?? undefined };
      return statementFrom(heading, [], (entries.get(position) ?? []).map(placedAmount));
    },
  );
  return [...tables, ...exhibits];
}

/** Whether the tables that users query hold just the entries and steps that the result's hash covers. */
export async function format1TablesAgree(db: Db, id: number): Promise<boolean> {
  const fields = sql`template, segment, currency, is_converted, row_id, step, dimensions, column_id, amount`;
  const differs = (a: RawBuilder<unknown>, b: RawBuilder<unknown>): RawBuilder<unknown> =>
    sql`exists (with a as (${a}), b as (${b}) (table a except all table b) union all (table b except all table a))`;
  const ofStatements = sql`mcev.statement s join mcev.result_template t on (t.result_id, t.position) = (s.result_id, s.template_position)`;
  const isMcev = sql`(select c.basis is null from mcev.result r join mcev.close c on c.id = r.close_id where r.id = ${id})`;
  const entries = differs(
    sql`select ${fields} from mcev.format1_entry where result_id = ${id}`,
    sql`select ${fields} from ${ofStatements} join mcev.statement_entry e on (e.result_id, e.statement) = (s.result_id, s.position)
      where s.result_id = ${id} and (${isMcev} or t.definition ->> 'use' = 'exhibit')`,
  );
  const steps = differs(
    sql`select segment, step, position::bigint, label, commentary from mcev.step where result_id = ${id}`,
    sql`select segment, step ->> 'id', place, step ->> 'label', step ->> 'commentary'
      from ${ofStatements}, jsonb_array_elements(s.steps) with ordinality as own (step, place) where s.result_id = ${id} and ${isMcev}`,
  );
  return !(await sql<{ differs: boolean }>`select ${entries} or ${steps} as differs`.execute(db)).rows[0]!
    .differs;
}
