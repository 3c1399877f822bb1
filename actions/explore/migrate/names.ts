import type { Local } from "../engines/form.js";

const RESERVED = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public return
  static super switch this throw true try typeof undefined var void while with yield
  attrs css escapeHtml isFilled toText Fragment`.split(/\s+/),
);

export function camelCase(name: string): string {
  const joined = name.replace(/[^\p{L}\d]+(.?)/gu, (_, next: string) => next.toUpperCase());
  return (joined.charAt(0).toLowerCase() + joined.slice(1)).replace(/^\d|^$/, "_$&");
}

export function pascalCase(name: string): string {
  return camelCase(name)
    .replace(/^_/, "Mail")
    .replace(/^./u, (first) => first.toUpperCase())
    .replace(/^\P{Lu}/u, "Mail$&");
}

/** `name`, or with the lowest number after it that is free. */
export function unique(name: string, isTaken: (name: string) => boolean): string {
  let free = name;
  for (let suffix = 2; isTaken(free); suffix++) free = `${name}${suffix}`;
  return free;
}

/** The identifiers of one component, and which of them its code has used. */
export class Names {
  readonly used = new Set<string>();
  private readonly given = new Map<string | Local, string>();

  /** The earlier keys keep their own names. */
  constructor(keys: (string | Local)[]) {
    for (const key of keys) this.peek(key);
  }

  peek(key: string | Local): string {
    const name = typeof key === "string" ? key : key.name;
    const plain = /^[A-Za-z_$][\w$]*$/.test(name) ? name : camelCase(name);
    const taken = new Set(this.given.values());
    const identifier =
      this.given.get(key) ??
      unique(RESERVED.has(plain) ? `${plain}Value` : plain, (other) => taken.has(other));
    this.given.set(key, identifier);
    return identifier;
  }

  use(key: string | Local): string {
    const identifier = this.peek(key);
    this.used.add(identifier);
    return identifier;
  }

  /** The parameters of a callback whose body has been printed, without those that it doesn't use. */
  parameters(locals: Local[]): string {
    const names = locals.map((local) => this.peek(local));
    const count = names.findLastIndex((name) => this.used.has(name)) + 1;
    return `(${names
      .slice(0, count)
      .map((name) => (this.used.has(name) ? name : `_${name}`))
      .join(", ")})`;
  }
}
