/** Markup that is known to be safe. Anything else that goes into a template is escaped. */
export class Html {
  constructor(readonly markup: string) {}
}

export type Content = Html | string | number | false | null | undefined | readonly Content[];

const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (typeof content === "string" || typeof content === "number")
    return String(content).replace(/[&<>"']/g, (character) => ENTITIES[character]!);
  return content ? content.map(markupOf).join("") : "";
}

/** This tag is not called `html`, since the formatter would then put spaces into the markup. */
export function markup(parts: TemplateStringsArray, ...contents: readonly Content[]): Html {
  return new Html(
    parts.map((part, index) => part.replace(/\n\s*/g, "\n") + markupOf(contents[index])).join(""),
  );
}
