// A small YAML file can use up the stack, the memory or the time. These functions refuse such a file early.
// Aliases are resolved here because the yaml package searches the document for each, and checks no size until the end.
import {
  type Document,
  Lexer,
  type Node,
  Parser,
  isAlias,
  isCollection,
  isNode,
  isPair,
  isScalar,
} from "yaml";
import { formatCount } from "../../core/money.js";
import { LIMITS } from "../limits.js";
import { quote } from "../problems.js";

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

/** The size of a value with its aliases written out. */
interface Size {
  characters: number;
  values: number;
}

export interface AliasFault {
  readonly offset: number | undefined;
  readonly message: string;
}

/** What a value takes besides its own text: its punctuation and its indent. */
const CHARACTERS_AROUND_A_VALUE = 4;

function tooLarge({ characters, values }: Size): string | undefined {
  if (characters > LIMITS.expandedYamlCharacters)
    return `its aliases make it over ${formatCount(LIMITS.expandedYamlCharacters)} characters long`;
  return values > LIMITS.expandedYamlValues
    ? `its aliases give it over ${formatCount(LIMITS.expandedYamlValues)} values`
    : undefined;
}

/** Puts each anchor's value in the place of its aliases. After a fault the document is of no further use. */
export function resolveAliases(document: Document): AliasFault | undefined {
  /** An anchor has no size until its value ends. */
  const anchors = new Map<string, { node: Node; size?: Size }>();
  let fault: AliasFault | undefined;

  /** Returns what is to stand in the item's place, and adds its size to `total`. */
  function resolved(item: unknown, total: Size): unknown {
    if (isPair(item)) [item.key, item.value] = [resolved(item.key, total), resolved(item.value, total)];
    if (!isNode(item)) return item;
    const { node, size } = isAlias(item) ? anchorOf(item.source, item) : measured(item);
    total.characters += size?.characters ?? 0;
    total.values += size?.values ?? 0;
    // The anchor's value is shared and not copied, and a message still gives the alias's own line.
    return node === item ? item : Object.create(node, { range: { value: item.range } });
  }

  function anchorOf(name: string, alias: Node): { node: Node; size?: Size } {
    const anchor = anchors.get(name);
    if (anchor?.size) return anchor;
    const cause = anchor ? "is within its own anchor's value" : "has no anchor above it";
    fault ??= { offset: alias.range?.[0], message: `the alias ${quote(`*${name}`)} ${cause}` };
    return { node: alias };
  }

  function measured(node: Node): { node: Node; size?: Size } {
    const anchor: { node: Node; size?: Size } = { node };
    if (node.anchor) anchors.set(node.anchor, anchor);
    node.anchor = undefined;
    const size = { characters: isScalar(node) ? (node.source?.length ?? 0) : 0, values: 0 };
    if (isCollection(node)) {
      size.characters = CHARACTERS_AROUND_A_VALUE * node.items.length;
      size.values = node.items.length;
      node.items = node.items.map((item) => resolved(item, size));
    }
    return Object.assign(anchor, { size });
  }

  const whole = { characters: 0, values: 0 };
  resolved(document.contents, whole);
  const excess = tooLarge(whole);
  return fault ?? (excess ? { offset: undefined, message: excess } : undefined);
}
