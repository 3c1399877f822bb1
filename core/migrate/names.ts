import { capitalise, unique } from "../host/words.js";
import type { Local } from "../scanner/engines/form.js";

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
  return capitalise(camelCase(name).replace(/^_/, "Mail")).replace(/^\P{Lu}/u, "Mail$&");
}

type Key = string | Local;

/** The identifiers of one component's props and variables, and which of them its code has used. */
export class Names {
  readonly used = new Set<Key>();
  private readonly given = new Map<Key, string>();
  private readonly taken = new Set<string>();

  /** On a clash, the earlier key keeps its name. */
  constructor(keys: Key[]) {
    for (const key of keys) this.peek(key);
  }

  peek(key: Key): string {
    const known = this.given.get(key);
    if (known) return known;
    const name = typeof key === "string" ? key : key.name;
    // A capitalised name could shadow a component or a global.
    const plain = /^[a-z_$][\w$]*$/.test(name)
      ? name
      : camelCase(/\p{Ll}/u.test(name) ? name : name.toLowerCase());
    const identifier = unique(RESERVED.has(plain) ? `${plain}Value` : plain, (other) =>
      this.taken.has(other),
    );
    this.given.set(key, identifier);
    this.taken.add(identifier);
    return identifier;
  }

  use(key: Key): string {
    this.used.add(key);
    return this.peek(key);
  }

  /**
   * A callback's parameter list, without unused trailing parameters. Call it after printing the body: it frees the
   * names.
   */
  parameters(locals: Local[]): string {
    const count = locals.findLastIndex((local) => this.used.has(local)) + 1;
    const names = locals.map((local) => (this.used.has(local) ? "" : "_") + this.peek(local));
    for (const local of locals) this.taken.delete(this.peek(local));
    return `(${names.slice(0, count).join(", ")})`;
  }
}
