import { type Command, InvalidArgumentError, Option } from "commander";
import type { OutputFlags } from "./output.ts";
import type { PluginFlags } from "./plugins.ts";

export interface EnvironmentFlags extends OutputFlags, PluginFlags {
  services?: string[];
  dictionary?: string[];
  variableSet?: string;
}

export interface MatrixFlags extends EnvironmentFlags {
  range?: string;
  static?: [name: string, value: string][];
  continueOnFailed?: boolean;
  skipOptional?: boolean;
  bail?: boolean;
  askForContinue?: boolean;
  encoding?: string;
  failUnexpected?: string;
  precision?: string;
  similarOrder?: string;
}

export const another = (value: string, earlier: string[] = []) => [...earlier, value];

export function anotherPair(text: string, earlier: [string, string][] = []): [string, string][] {
  const at = text.indexOf("=");
  if (at < 1) throw new InvalidArgumentError("Write it as NAME=VALUE.");
  return [...earlier, [text.slice(0, at), text.slice(at + 1)]];
}

export function wholeSeconds(text: string): number {
  if (!/^\d{1,6}$/.test(text)) throw new InvalidArgumentError("Write it as a whole number of seconds.");
  return Number(text);
}

export const localOnly = (flags: string, description: string) => new Option(flags, description).conflicts("server");

export const withCaptureFlags = (command: Command) =>
  command
    .option("--capture", "write the traffic of all the services to traffic.pcap, with secrets masked")
    .option("--no-capture", "capture nothing, not even services that have performDump");

export const pluginOption = () =>
  new Option("--plugin <module>", "a module that adds service types, actions and functions (repeatable)").argParser(
    another,
  );

export const withEnvironmentFlags = (command: Command) =>
  command
    .option("--services <path>", "Sailfish service XML: a file, folder or zip (repeatable)", another)
    .option("--dictionary <[name=]file>", "a dictionary, or a folder of them (repeatable)", another)
    .addOption(pluginOption())
    .option("--variable-set <name>", "the variable set, among the service files, to apply")
    .option("--json", "print one JSON value, and nothing else, on standard output");

export const withMatrixFlags = (command: Command) =>
  withEnvironmentFlags(command)
    .option("--range <cases>", "test cases by position, such as 1,3-4,7-")
    .option("--static <name=value>", "replace the value of a SetStatic (repeatable)", anotherPair)
    .option("--continue-on-failed", "go on with a case's rows after one fails")
    .option("--skip-optional", "leave out rows and cases whose #execute is O")
    .option("--bail", "stop after the first failed case")
    .option("--encoding <charset>", "the matrix's character set, where detection gets it wrong")
    .addOption(new Option("--fail-unexpected <level>", "what a blank #fail_unexpected means").choices(["N", "Y", "A"]))
    .option("--precision <number>", "how far apart equal decimals may be (default: 1e-10)")
    .addOption(
      new Option("--similar-order <order>", "how a failed row lists similar messages").choices(["nearest", "arrival"]),
    );
