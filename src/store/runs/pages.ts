// Long tables come as pages of text, with a line for each row. Both drivers spend far longer on rows than on bytes.
import { setImmediate } from "node:timers/promises";
import { type RawBuilder, sql } from "kysely";
import type { Db } from "../tables.js";

const ROWS_A_PAGE = 20_000;

export interface Page {
  /** Every line ends in a line feed. Names hold no control characters, so tabs and line feeds are unambiguous. */
  readonly text: string;
  readonly rows: number;
}

export type Pages = AsyncIterable<Page>;

/** Pages in order of `key`, which must be unique and indexed. A null field is left out of its line. */
export async function* pagesOf(
  db: Db,
  rows: RawBuilder<unknown>,
  key: string,
  fields: RawBuilder<unknown>,
): AsyncGenerator<Page> {
  type Found = Page & { last: string };
  const after = (last?: string): Promise<Found> => {
    const fetching = sql<Found>`
      select string_agg(line, chr(10)) || chr(10) as text, count(*)::integer as rows, max(key) as last
      from (
        select ${sql.id(key)} as key, concat_ws(chr(9), ${fields}) as line from ${rows} r
        ${last === undefined ? sql`` : sql`where ${sql.id(key)} > ${last}`}
        order by ${sql.id(key)} limit ${sql.lit(ROWS_A_PAGE)}
      ) page`
      .execute(db)
      .then((result) => result.rows[0]!);
    // The fetch may fail while the caller is busy, and is then thrown when it is awaited.
    fetching.catch(() => {});
    return fetching;
  };
  let page = await after();
  while (page.rows === ROWS_A_PAGE) {
    // The server works on the next page while the caller works on this one, once the request has gone out.
    const next = after(page.last);
    await setImmediate();
    yield page;
    page = await next;
  }
  if (page.rows) yield page;
}

export async function* linesOf(pages: Pages): AsyncGenerator<string[][]> {
  for await (const { text } of pages)
    yield text
      .slice(0, -1)
      .split("\n")
      .map((line) => line.split("\t"));
}

/** Keeps pages that will be read twice, up to a bound on memory. Past that they are fetched again. */
export class PageCache {
  #charactersLeft: number;

  constructor(characters: number = 250_000_000) {
    this.#charactersLeft = characters;
  }

  keeping(fetch: () => Pages): () => Pages {
    let kept: Page[] | undefined;
    const hasRoom = ({ text }: Page): boolean => (this.#charactersLeft -= text.length) >= 0;
    return async function* () {
      if (kept) return yield* kept;
      let seen: Page[] | undefined = [];
      for await (const page of fetch()) {
        if (seen && hasRoom(page)) seen.push(page);
        else seen = undefined;
        yield page;
      }
      kept = seen;
    };
  }
}
