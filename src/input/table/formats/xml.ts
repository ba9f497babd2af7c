import { SaxesParser } from "saxes";
import { Unreadable } from "../../files.js";

export type Attributes = Readonly<Record<string, string | undefined>>;

export interface XmlListener {
  open?(element: string, attributes: Attributes, line: number): void;
  /** Called at a closing tag, with the text since the last tag. */
  close?(element: string, text: string): void;
}

const local = (name: string): string => name.slice(name.indexOf(":") + 1);

/** A streaming parser that names elements without their prefixes. A document's own entities are not expanded. */
export function xmlParser(listener: XmlListener): SaxesParser {
  const parser = new SaxesParser();
  let text = "";
  parser.on("text", (piece) => (text += piece));
  parser.on("cdata", (piece) => (text += piece));
  parser.on("opentag", ({ name, attributes }) => {
    text = "";
    listener.open?.(local(name), attributes, parser.line);
  });
  parser.on("closetag", ({ name }) => {
    listener.close?.(local(name), text);
    text = "";
  });
  parser.on("error", ({ message }) => {
    throw new Unreadable(`has damaged XML: ${message}`);
  });
  return parser;
}

export function parseXml(xml: string, listener: XmlListener): void {
  xmlParser(listener).write(xml).close();
}
