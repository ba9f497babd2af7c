// YAML can be small and still take all the stack, memory or time there is to read.
import { Lexer, Parser } from "yaml";
import { formatCount } from "../model/money.js";
import { LIMITS } from "./limits.js";

/** The first place at which the text is too deep or has too many aliases. */
export function excessIn(text: string): { line: number; message: string } | undefined {
  const parser = new Parser();
  const here = (message: string): ReturnType<typeof excessIn> => ({
    line: text.slice(0, parser.offset).split("\n").length,
    message,
  });
  let aliases = 0;
  for (const lexeme of new Lexer().lex(text)) {
    Array.from(parser.next(lexeme));
    if (parser.stack.length > LIMITS.yamlDepth + 2)
      return here(`is nested more than ${LIMITS.yamlDepth} deep`);
    if (lexeme.startsWith("*") && ++aliases > LIMITS.yamlAliases)
      return here(`has more than ${formatCount(LIMITS.yamlAliases)} aliases`);
  }
  return undefined;
}

/** A copy through JSON, so that an anchor's uses are separate objects and a circular one is refused. */
export function expanded(data: unknown): unknown {
  let size = 0;
  const text = JSON.stringify(data, (key, value: unknown) => {
    size += 4 + key.length + (typeof value === "string" ? value.length : 0);
    if (size <= LIMITS.expandedYamlCharacters) return value;
    throw new Error(`its aliases make it over ${formatCount(LIMITS.expandedYamlCharacters)} characters long`);
  });
  return JSON.parse(text);
}
