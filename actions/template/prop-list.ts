import { didYouMean } from "../../core/host/suggest.js";
import { wordsOf } from "../../core/host/words.js";
import { wrongCall } from "../question.js";

export type Scalar = "string" | "number" | "boolean" | "url" | "date";

export interface Field {
  name: string;
  type: Scalar;
  optional: boolean;
}

/** A list holds plain values, or objects with these fields. */
export type Prop = Field | { name: string; type: "list"; optional: boolean; of: Scalar | Field[] };

const MAX_PROPS = 50;
const MAX_PROPS_LENGTH = 4000;

const HINT = 'Write --props "name:string,resetUrl:url,note?:string,items:{name:string,price:string}[]".';
const SPELLINGS: Record<Scalar, string[]> = {
  string: ["string", "str", "text", "email", "money", "currency"],
  number: ["number", "num", "int", "integer", "float", "decimal"],
  boolean: ["boolean", "bool", "flag"],
  url: ["url", "uri", "link", "href"],
  date: ["date", "datetime", "time", "timestamp"],
};
const LIST = /^(list|array|objects?)$/i;
const TOKEN =
  /"[^"]*"(?=\s*[?:,}]|\s*$)|'[^']*'(?=\s*[?:,}]|\s*$)|\[\s*\]|[{}[\]<>(),;:?\n]|[^{}[\]<>(),;:?\n]+/g;
const CLOSERS: Record<string, string> = { "{": "}", "[": "]", "<": ">", "(": ")" };
const PUNCTUATION = /^(\[\]|[{}[\]<>(),;:?\n])$/;
/** React keeps the first three for itself. */
const RESERVED = ["key", "ref", "children", "__proto__"];

function refuse(problem: string, hint = HINT): never {
  throw wrongCall(`--props ${problem}.`, hint);
}

function scalarOf(word: string): Scalar {
  // Object.keys forgets which keys there are.
  const scalars = Object.keys(SPELLINGS) as Scalar[];
  const hint = `${didYouMean(word, scalars)}The types are ${scalars.join(", ")}, and lists such as {name:string}[].`;
  return (
    scalars.find((type) => SPELLINGS[type].includes(word.toLowerCase())) ??
    refuse(`has no type ${JSON.stringify(word)}`, hint)
  );
}

const guessType = (name: string): Scalar =>
  SPELLINGS.url.includes(wordsOf(name).at(-1) ?? "") ? "url" : "string";

class Reader {
  private readonly tokens: string[];

  constructor(typed: string) {
    const tokens = typed.replace(/([,;{])\s+(?=["'])/g, "$1").match(TOKEN) ?? [];
    this.tokens = tokens
      .map((token) => (token === "\n" ? "," : token.trim().replace(/^\[\s*\]$/, "[]")))
      .filter(Boolean);
  }

  private take(...wanted: string[]): string | undefined {
    return wanted.includes(this.tokens[0] ?? "") ? this.tokens.shift() : undefined;
  }

  private word(what: string): string {
    const token = this.tokens.shift();
    if (token !== undefined && !PUNCTUATION.test(token)) return token;
    return refuse(`${token === undefined ? "ends" : `has "${token}"`} where ${what} should be`);
  }

  /** Reads `{…}`, `[{…}]`, `<{…}>`, `(…)` or `<string>`: what a list holds. */
  private items(name: string, depth = 0): Scalar | Field[] {
    const opener = depth < 2 ? this.take("{", "[", "<", "(") : undefined;
    if (!opener) return scalarOf(this.word(`a type for ${name}`));
    const closer = CLOSERS[opener] ?? "";
    const wraps =
      this.tokens[0] === "{" || (opener !== "{" && this.tokens[1] === closer && isScalar(this.tokens[0]));
    if (!wraps) return this.fields(closer, name).filter((field) => field.type !== "list");
    const items = this.items(name, depth + 1);
    return this.take(closer) ? items : refuse(`lacks a "${closer}" after ${name}`);
  }

  private type(name: string, isList: boolean, parent?: string): Scalar | { of: Scalar | Field[] } {
    const named = LIST.test(this.tokens[0] ?? "") && this.tokens.shift() !== undefined;
    const opener = this.tokens[0] ?? "";
    const bracketed = Object.hasOwn(CLOSERS, opener);
    if (parent && (isList || named || bracketed || this.tokens[1] === "[]")) {
      refuse(
        `nests ${name} inside ${parent}`,
        "A list's fields are plain values. Edit the file for anything deeper.",
      );
    }
    // A list whose fields aren't given gets those of a receipt's lines.
    const of = named && !bracketed ? LINE_ITEM : this.items(name);
    const marked = this.take("[]") !== undefined || isList;
    if (opener === "{" && !marked && !named) {
      refuse(
        `gives ${name} as one object`,
        `For a list, write ${name}:{…}[]. Otherwise give each field as a prop.`,
      );
    }
    return typeof of === "string" && !marked && !bracketed ? of : { of };
  }

  private field(parent?: string): Prop {
    const name = this.word("a name").replace(/^(["'])(.*)\1$/s, "$2");
    const isList = this.take("[]") !== undefined;
    const marked = this.take("?") !== undefined;
    const typed = this.take(":") !== undefined || isList;
    const type = typed ? this.type(name, isList, parent) : guessType(name);
    const optional = this.take("?") !== undefined || marked;
    if (name === "" || /\p{Cc}/u.test(name)) refuse("has a name that is empty or holds a control character");
    if ((parent ? ["__proto__"] : RESERVED).includes(name)) {
      refuse(`can't have a prop named ${name}, which React would not pass on`, "Choose another name.");
    }
    return typeof type === "string" ? { name, type, optional } : { name, type: "list", optional, ...type };
  }

  fields(closer?: string, parent?: string): Prop[] {
    const fields: Prop[] = [];
    for (;;) {
      while (this.take(",", ";"));
      if (closer ? this.take(closer) : this.tokens.length === 0) break;
      if (this.tokens.length === 0) refuse(`lacks a "${closer}" after ${parent}`);
      const field = this.field(parent);
      if (fields.some(({ name }) => name === field.name)) refuse(`names ${field.name} twice`);
      if (fields.push(field) > MAX_PROPS) refuse(`has more than ${MAX_PROPS} props`, "Pass fewer.");
      const next = this.tokens[0];
      if (next !== undefined && ![",", ";", closer].includes(next))
        refuse(`has "${next}" after ${field.name}, where a comma should be`);
    }
    return parent && fields.length === 0 ? refuse(`gives ${parent} no fields`) : fields;
  }
}

const LINE_ITEM: Field[] = ["name", "price"].map((name) => ({ name, type: "string", optional: false }));

function isScalar(word = ""): boolean {
  return Object.values(SPELLINGS).flat().includes(word.toLowerCase());
}

/** Reads `--props`, in TypeScript's spelling and in the looser ones that people type. */
export function parseProps(typed: string): Prop[] {
  if (typed.length > MAX_PROPS_LENGTH)
    refuse(`is longer than ${MAX_PROPS_LENGTH} characters`, "Pass fewer props.");
  return new Reader(typed.trim().replace(/^\{(.*)\}$/s, "$1")).fields();
}
