import { capitalise } from "../../../core/host/words.js";
import { isRecord } from "../../../scaffolds/runtime/mail/data.js";
import {
  COMPONENTS,
  type Element,
  isAddress,
  type Markup,
  type Repeat,
  type ShowIf,
} from "../../compose/markup.js";
import {
  access,
  freeName,
  printAttribute,
  printFilled,
  printText,
  printVariable,
  type Scope,
} from "./print-expression.js";

/** What the printed body needs from the rest of the file. */
export interface BodyNeeds {
  components: Set<string>;
  fragment: boolean;
  /** Each style's name, by its JSON. */
  styles: Map<string, string>;
}

function styleName({ from, tag }: Element, style: Record<string, unknown>, { styles }: BodyNeeds): string {
  const key = JSON.stringify(style);
  const taken = new Set(styles.values());
  const camel = (text: string): string =>
    (text.match(/[a-z][a-z\d]*/gi) ?? []).map((word, at) => (at ? capitalise(word) : word)).join("");
  const side = typeof style.textAlign === "string" ? style.textAlign : "";
  const base = camel(`${from || "block"} ${tag === "Column" ? "cell" : side}`) || "block";
  let name = base;
  for (let count = 2; taken.has(name); count++) name = base + count;
  if (!styles.has(key)) styles.set(key, name);
  return styles.get(key) ?? name;
}

function printElement(element: Element, scope: Scope, needs: BodyNeeds): string {
  const { tag, props, filled, children } = element;
  if (COMPONENTS.some((name) => name === tag)) needs.components.add(tag);
  const attributes = Object.entries(props).flatMap(([name, value]) => {
    if (name === "style" && isRecord(value)) {
      return Object.keys(value).length > 0 ? `style={styles.${styleName(element, value, needs)}}` : [];
    }
    const isFilled = typeof value === "string" && filled.includes(name);
    return printAttribute(
      name,
      isFilled ? printFilled(value, scope, isAddress(name)) : JSON.stringify(value),
    );
  });
  const open = [tag, ...attributes].join(" ");
  return children.length > 0 ? `<${open}>${printMarkup(children, scope, needs)}</${tag}>` : `<${open} />`;
}

function printShowIf({ path, negate, children }: ShowIf, scope: Scope, needs: BodyNeeds): string {
  const { code, shape, defined } = access(path, scope);
  const test = shape.kind === "list" ? `${code}${defined ? "." : "?."}length` : code;
  const body = printMarkup(children, negate ? scope : { ...scope, known: [...scope.known, path] }, needs);
  const [only] = children;
  const single = children.length === 1 && typeof only === "object" && only.type === "element";
  const shown = single ? body : `<>${body}</>`;
  // With `&&`, a zero would be printed.
  return negate ? `{!${test} && ${shown}}` : `{${test} ? ${shown} : null}`;
}

function printRepeat({ path, item, children }: Repeat, scope: Scope, needs: BodyNeeds): string {
  const { code, shape, defined } = access(path, scope);
  const taken = [...scope.bindings.values()].map((binding) => binding.code);
  const binding = {
    code: freeName(item, taken),
    shape: { ...(shape.item ?? shape), required: true },
    used: false,
  };
  const index = freeName("index", [...taken, binding.code]);
  const known = scope.known.filter((other) => other.split(".")[0] !== item);
  const body = printMarkup(children, { bindings: new Map(scope.bindings).set(item, binding), known }, needs);
  needs.fragment = true;
  const parameters = `${binding.used ? binding.code : freeName("_", taken)}, ${index}`;
  return `{${code}${defined ? "." : "?."}map((${parameters}) => <Fragment key={${index}}>${body}</Fragment>)}`;
}

/** Prints JSX on one line, because white space matters in it. The formatter adds the line breaks. */
export function printMarkup(markup: Markup[], scope: Scope, needs: BodyNeeds): string {
  const joined: Markup[] = [];
  for (const node of markup) {
    const last = joined.at(-1);
    if (typeof node === "string" && typeof last === "string") joined[joined.length - 1] = last + node;
    else joined.push(node);
  }
  return joined
    .map((node) => {
      if (typeof node === "string") return printText(node);
      if (node.type === "variable") return `{${printVariable(node, scope)}}`;
      if (node.type === "showIf") return printShowIf(node, scope, needs);
      return node.type === "repeat" ? printRepeat(node, scope, needs) : printElement(node, scope, needs);
    })
    .join("");
}
