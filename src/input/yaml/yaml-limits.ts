// YAML can be small and still take all the stack, memory or time there is to read.
import { Lexer, Parser } from "yaml";
import { formatCount } from "../../core/money.js";
import { LIMITS } from "../limits.js";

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
