import { quoteValue, type Value } from "../../message/index.ts";
import { didYouMean } from "../../problems/index.ts";
import { castType } from "../casts.ts";
import { MAX_NESTING } from "../limits.ts";
import { ExpressionError, type ParseOptions } from "../model.ts";
import { numberLiteral, stringLiteral } from "./literals.ts";
import { hasMarker } from "./markers.ts";
import type { Token } from "./tokenizer.ts";
import type { Node } from "./tree.ts";

/** From the loosest to the tightest. */
const PRECEDENCE = new Map(
  [
    "|| or",
    "&& and",
    "|",
    "^",
    "&",
    "== != ~= contains",
    "< <= > >= instanceof is",
    "<< >> >>>",
    "+ -",
    "* / %",
    "**",
  ].flatMap((operators, level) => operators.split(" ").map((operator) => [operator, level] as const)),
);
const SYNONYMS = new Map([
  ["or", "||"],
  ["and", "&&"],
  ["is", "instanceof"],
]);
const KEYWORDS = new Map<string, Value>([
  ["true", true],
  ["false", false],
  ["null", null],
  ["nil", null],
]);
const isCapitalised = (word: string) => word.charAt(0) <= "Z";

class Parser {
  private position = 0;
  private depth = 0;

  constructor(
    private readonly tokens: Token[],
    private readonly options: ParseOptions,
    private readonly warnings: string[],
  ) {}

  whole(): Node {
    const node = this.expression();
    this.take(";");
    if (this.peek().kind !== "end") throw this.unexpected("an operator");
    return node;
  }

  private peek(ahead = 0): Token {
    return (this.tokens[this.position + ahead] ?? this.tokens.at(-1)) as Token;
  }

  private next(): Token {
    const token = this.peek();
    this.position++;
    return token;
  }

  private sees(symbol: string, ahead = 0): boolean {
    const token = this.peek(ahead);
    return token.text === symbol && token.kind === "symbol";
  }

  private take(symbol: string): boolean {
    const isThere = this.sees(symbol);
    if (isThere) this.position++;
    return isThere;
  }

  private expect(symbol: string): void {
    if (!this.take(symbol)) throw this.unexpected(`"${symbol}"`);
  }

  private unexpected(wanted: string): ExpressionError {
    const { kind, text, start } = this.peek();
    if (kind === "invalid") return new ExpressionError(`${text}, at character ${start + 1}.`);
    if (kind === "end") return new ExpressionError(`The expression ends where ${wanted} should follow.`);
    const found = kind === "string" ? "a string" : quoteValue(kind === "function" ? `#{${text}` : text);
    return new ExpressionError(`Expected ${wanted} at character ${start + 1}, but found ${found}.`);
  }

  private enter(): void {
    if (++this.depth > MAX_NESTING) {
      throw new ExpressionError(`An expression may nest ${MAX_NESTING} deep at most.`, "unsupported");
    }
  }

  private expression(): Node {
    this.enter();
    let node = this.binary(0);
    if (this.take("?")) {
      const whenTrue = this.expression();
      this.expect(":");
      node = { is: "choice", condition: node, whenTrue, whenFalse: this.expression() };
    }
    this.depth--;
    return node;
  }

  private binary(loosest: number): Node {
    let left = this.unary();
    for (;;) {
      const { kind, text } = this.peek();
      const level = kind === "symbol" || kind === "word" ? PRECEDENCE.get(text) : undefined;
      if (level === undefined || level < loosest) return left;
      this.position++;
      const operator = SYNONYMS.get(text) ?? text;
      left =
        operator === "instanceof"
          ? { is: "instanceof", type: this.className(), operand: left }
          : { is: "binary", operator, left, right: this.binary(level + 1) };
    }
  }

  private unary(): Node {
    const { kind, text } = this.peek();
    if (kind !== "symbol") return this.postfix(this.primary());
    if (text === "-" && this.peek(1).kind === "number") {
      this.position++;
      return this.postfix(this.number(`-${this.next().text}`));
    }
    const type = text === "(" ? this.takeCast() : undefined;
    if (!type && !(this.take("-") || this.take("+") || this.take("!") || this.take("~"))) {
      return this.postfix(this.primary());
    }
    this.enter();
    const operand = this.unary();
    this.depth--;
    return type ? { is: "cast", type, operand } : { is: "unary", operator: text, operand };
  }

  private takeCast(): string | undefined {
    if (this.peek(1).kind !== "word" || this.options.constants?.has(this.peek(1).text)) return undefined;
    const start = this.position++;
    const type = castType(this.className());
    if (type && this.take(")")) return type;
    this.position = start;
    return undefined;
  }

  private word(): string {
    if (this.peek().kind !== "word") throw this.unexpected("a name");
    return this.next().text;
  }

  /** Packages, then the first capitalised name. */
  private className(): string {
    let last = this.word();
    let name = last;
    while (!isCapitalised(last) && this.sees(".") && this.peek(1).kind === "word") {
      this.position++;
      last = this.word();
      name += `.${last}`;
    }
    return name;
  }

  private postfix(start: Node): Node {
    let owner = start;
    for (;;) {
      const nullSafe = this.take(".?");
      if (nullSafe || this.take(".")) {
        owner = { is: "member", owner, name: this.word(), args: this.arguments(), nullSafe };
      } else if (this.take("[")) {
        owner = { is: "index", owner, index: this.expression() };
        this.expect("]");
      } else return owner;
    }
  }

  private arguments(): Node[] | undefined {
    return this.take("(") ? this.itemsUntil(")") : undefined;
  }

  private itemsUntil(closer: string): Node[] {
    return this.take(closer) ? [] : this.itemsAfter(this.expression(), closer);
  }

  private itemsAfter(first: Node, closer: string): Node[] {
    const items = [first];
    while (this.take(",")) items.push(this.expression());
    this.expect(closer);
    return items;
  }

  private number(text: string): Node {
    return { is: "literal", value: numberLiteral(text, this.options.java === true, this.warnings) };
  }

  private primary(): Node {
    const { kind, text, reference } = this.peek();
    if (kind === "word") return this.named(text);
    if (kind === "number") return this.number(this.next().text);
    if (reference) {
      this.position++;
      return { is: "reference", reference };
    }
    if (kind === "string") {
      if (hasMarker(text)) this.warnings.push('A marker inside quotes is plain text: join it as in "ID-" + ${o.Id}.');
      return { is: "literal", value: stringLiteral(this.next().text, this.options.java === true) };
    }
    if (kind === "function") {
      const call = this.postfix({ is: "function", name: this.next().text, args: this.arguments() ?? [] });
      this.expect("}");
      return call;
    }
    if (this.take("[")) return this.listOrMap();
    if (this.take("{")) return { is: "list", items: this.itemsUntil("}") };
    if (!this.take("(")) throw this.unexpected("a value");
    const inner = this.expression();
    this.expect(")");
    return inner;
  }

  private listOrMap(): Node {
    if (this.take("]")) return { is: "list", items: [] };
    const entries: [Node, Node][] = [];
    if (!this.take(":")) {
      const first = this.expression();
      if (!this.take(":")) return { is: "list", items: this.itemsAfter(first, "]") };
      entries.push([first, this.expression()]);
      while (this.take(",")) {
        const key = this.expression();
        this.expect(":");
        entries.push([key, this.expression()]);
      }
    }
    this.expect("]");
    return { is: "map", entries };
  }

  private valueNamed(word: string): Node | undefined {
    if (word === "x") return { is: "actual" };
    const value = this.options.constants?.get(word) ?? KEYWORDS.get(word);
    if (value !== undefined) return { is: "literal", value };
    return word === "empty" ? { is: "empty" } : undefined;
  }

  private named(word: string): Node {
    const value = this.valueNamed(word);
    if (value || word === "new") this.position++;
    if (value) return value;
    const className = this.className();
    if (word === "new") return { is: "static", className, name: "new", args: this.arguments() ?? [] };
    if (this.take(".")) return { is: "static", className, name: this.word(), args: this.arguments() };
    const name = quoteValue(className);
    if (this.sees("(")) throw new ExpressionError(`${name} is called without a marker: write #{name(...)}.`);
    const guess = didYouMean(className, [...(this.options.constants?.keys() ?? []), ...KEYWORDS.keys()]);
    throw new ExpressionError(`${name} is not a known name: put text in quotes, and a reference in \${...}.${guess}`);
  }
}

export const parseTokens = (tokens: Token[], options: ParseOptions, warnings: string[]): Node =>
  new Parser(tokens, options, warnings).whole();
