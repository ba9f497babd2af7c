// The reference for the commands, from the same definitions as --help.
import type { Command, Option } from "commander";
import { EXAMPLES } from "../../src/cli/examples.js";
import { buildProgram } from "../../src/cli/program.js";
import { anchorOf, choices, code, table } from "./markdown.js";

type Name = keyof typeof EXAMPLES;

/** The commands that do something, by their full names. `schedule` only holds others. */
function commandsOf(parent: Command, prefix = ""): [Name, Command][] {
  return parent.commands.flatMap((command): [Name, Command][] =>
    command.commands.length
      ? commandsOf(command, `${prefix}${command.name()} `)
      : [[`${prefix}${command.name()}` as Name, command]],
  );
}

function optionItem({ flags, description, argChoices, mandatory }: Option): string {
  const [, meaning = description, fallback] = /^(.*) \(default: (.*)\)$/.exec(description) ?? [];
  const facts = [
    mandatory && "required",
    argChoices && choices(argChoices),
    fallback && `default: ${fallback}`,
  ].filter(Boolean);
  return `- **${code(flags)}**${facts.length ? ` (${facts.join("; ")})` : ""}: ${meaning}.`;
}

const optionList = (command: Command): string => command.options.map(optionItem).join("\n");

function commandSection([name, command]: [Name, Command]): string {
  const operands = command.registeredArguments.map((one) =>
    one.required ? `<${one.name()}>` : `[${one.name()}]`,
  );
  const examples = EXAMPLES[name].map((words) => `mcev ${name} ${words}`.trimEnd());
  return [
    `### mcev ${name}`,
    `Use ${code(["mcev", name, ...operands].join(" "))} to ${command.description()}.`,
    ["```sh", ...examples, "```"].join("\n"),
    optionList(command),
  ].join("\n\n");
}

export function commandIndex(): string {
  return table(
    ["To", "Use"],
    commandsOf(buildProgram()).map(([name, command]) => [
      command.description(),
      `[${code(name)}](#${anchorOf(`mcev ${name}`)})`,
    ]),
  );
}

export const sharedOptions = (): string => optionList(buildProgram());

export const commandSections = (): string => commandsOf(buildProgram()).map(commandSection).join("\n\n");
