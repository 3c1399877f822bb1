import { ts } from "ts-morph";
import { capitalise, isIdentifier, wordsOf } from "../../core/host/words.js";

/** Names that a template's body needs for something else, or that can't be bound. */
const TAKEN = ["brand", "styles", "unsubscribeUrl", "arguments", "eval", "undefined", "await"];
const ACRONYMS = /\b(id|url|api|ip|vat|sku|otp|pdf|faq)\b/g;

/** `orderId` becomes `Order ID`. */
export function labelOf(name: string): string {
  const plain = /^[\p{L}\p{N}\p{M}\s_./-]+$/u.test(name) && wordsOf(name).join(" ");
  return capitalise(plain ? plain.replace(ACRONYMS, (word) => word.toUpperCase()) : name);
}

export const keyOf = (name: string): string => (isIdentifier(name) ? name : JSON.stringify(name));

export const accessOf = (object: string, name: string): string =>
  isIdentifier(name) ? `${object}.${name}` : `${object}[${JSON.stringify(name)}]`;

function isReserved(word: string): boolean {
  const token = ts.createScanner(ts.ScriptTarget.Latest, true, undefined, word).scan();
  return token >= ts.SyntaxKind.FirstReservedWord && token <= ts.SyntaxKind.LastFutureReservedWord;
}

/** The variable that holds each prop: its own name, wherever that is a usable one. */
export function variablesFor(names: string[]): Map<string, string> {
  // A capital could hide a component.
  const usable = (word: string): boolean =>
    isIdentifier(word) && !/^[A-Z]/.test(word) && !TAKEN.includes(word) && !isReserved(word);
  const used = new Set(names.filter(usable));
  return new Map(
    names.map((name) => {
      if (usable(name)) return [name, name];
      const camel = wordsOf(name)
        .map((word, index) => (index ? capitalise(word) : word))
        .join("");
      const base = [camel, `${camel}Value`].find(usable) ?? "value";
      let variable = base;
      for (let count = 2; used.has(variable); count++) variable = `${base}${count}`;
      used.add(variable);
      return [name, variable];
    }),
  );
}
