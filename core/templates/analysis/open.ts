import { realpathSync } from "node:fs";
import { dirname } from "node:path";
import type { ReactNode } from "react";
import { isRecord } from "../../../scaffolds/runtime/mail/data.js";
import type { renderEmail } from "../../../scaffolds/runtime/mail/render-email.js";
import type { Props, RenderedEmail } from "../../../scaffolds/runtime/mail/template.js";
import type { LoadedTemplate } from "../load.js";
import { type Element, isComponentName, type Kind, kindOf } from "./components.js";
import { boundNames, parseBundle, type Rule, rewrite, type Syntax } from "./syntax.js";

/** What rewritten code calls the object that was given to `openTemplate`. */
export const HOOKS = "__hooks";

const SELF = "email-automater:analysis";
const JSX_RUNTIME = /[\\/]react[\\/]jsx-runtime\.js$/;
const REACT = /[\\/]react[\\/]index\.js$/;

/** The template does something that only React itself can follow. The message completes "it uses …". */
export class Unproven extends Error {}

/** A copy of a template whose own components can be run without React, leaving elements that we know. */
export interface OpenTemplate {
  template: LoadedTemplate;
  syntax: Syntax;
  kindOf(type: unknown): Kind;
  /** Runs the template's own code with elements that cost next to nothing, and with hooks that need React refused. */
  trace<Result>(work: () => Result): Result;
  /** React's hooks, and its functions for making elements, which never look into a prop. */
  passive: Set<unknown>;
  /** A real element of the host's React. */
  element(type: unknown, props: Props): Element;
  render(node: unknown): Promise<RenderedEmail>;
  plainText(html: string): string;
}

interface Internals {
  declared: [name: string, value: unknown][];
  import_react: { createElement: Jsx };
  renderEmail: typeof renderEmail;
  plainText: OpenTemplate["plainText"];
}

type Jsx = (type: unknown, props: Props, key?: unknown) => Element & Props;
type JsxRuntime = Record<"jsx" | "jsxs", Jsx>;

/** Code for the bundle's end, which hands over React Email's components and our renderer. */
function epilogue({ statements }: Syntax): string {
  // esbuild numbers a name that two files declare.
  const declared = (wanted: string): [string, string][] =>
    statements
      .filter(({ origin }) => origin === wanted)
      .flatMap(({ node }) => boundNames(node))
      .map((name) => [name.replace(/\d+$/, ""), name]);
  const components = declared("components").filter(([name]) => isComponentName(name));
  const own = declared("renderer").filter(([name]) => /^(renderEmail|plainText|import_react)$/.test(name));
  const list = components.map(([name, local]) => `["${name}", ${local}]`);
  return `\n__load("${SELF}").receive({ declared: [${list}], ${own.map((pair) => pair.join(": "))} });`;
}

/** Loads a copy of `original`, with the rule that `ruleFor` gives applied to the host's own code. */
export async function openTemplate(
  original: LoadedTemplate,
  ruleFor: (syntax: Syntax) => Rule,
  hooks: object = {},
): Promise<OpenTemplate> {
  const syntax = parseBundle(original, dirname(realpathSync(original.file)));
  const passive = new Set<unknown>();
  let tracing = false;

  let internals: Internals | undefined;

  const cheapJsx = (runtime: JsxRuntime): JsxRuntime => {
    const { $$typeof } = runtime.jsx("p", {});
    const wrap =
      (real: Jsx): Jsx =>
      (type, props, key) =>
        tracing && !Object(type).defaultProps && !("key" in props) && !("ref" in props)
          ? { $$typeof, type, props, key: typeof key === "string" ? key : null, ref: null, _store: {} }
          : real(type, props, tracing ? undefined : key);
    const wrapped = { jsx: wrap(runtime.jsx), jsxs: wrap(runtime.jsxs) };
    passive.add(wrapped.jsx).add(wrapped.jsxs);
    return { ...runtime, ...wrapped };
  };
  const withoutHooks = (react: Props): Props => {
    passive.add(react.createElement).add(react.cloneElement);
    const guarded = { ...react };
    for (const [name, hook] of Object.entries(react)) {
      if (!/^use($|[A-Z])/.test(name) || typeof hook !== "function") continue;
      guarded[name] = (...args: unknown[]): unknown => {
        if (!tracing) return hook(...args);
        // A server renders once, so there is nothing to remember.
        const [first] = args;
        if (name === "useCallback") return first;
        if (name === "useMemo" && typeof first === "function") return first();
        throw new Unproven(`the hook ${name}`);
      };
      passive.add(guarded[name]);
    }
    return guarded;
  };

  const code = `var ${HOOKS} = __load("${SELF}").hooks;${rewrite(syntax, ruleFor(syntax))}${epilogue(syntax)}`;
  const template = await original.reload(code, (path, load) => {
    if (path === SELF) return { hooks, receive: (given: Internals) => (internals = given) };
    // Each path names the module that its cast describes.
    if (JSX_RUNTIME.test(path)) return cheapJsx(load(path) as JsxRuntime);
    return REACT.test(path) ? withoutHooks(load(path) as Props) : load(path);
  });
  if (!internals) throw new Error("The bundle didn't run to its end.");
  const { declared, import_react: react, renderEmail: render, plainText } = internals;
  const known = new Map(declared.map(([name, value]) => [value, name]));
  known.delete(undefined);
  const kinds = new WeakMap<object, Kind>();
  let keys = 0;
  return {
    template,
    syntax,
    passive,
    plainText,
    kindOf(type) {
      if (typeof type !== "function" && !isRecord(type)) return kindOf(type, known);
      const kind = kinds.get(type) ?? kindOf(type, known);
      kinds.set(type, kind);
      return kind;
    },
    trace(work) {
      tracing = true;
      try {
        return work();
      } finally {
        tracing = false;
      }
    },
    // React warns of an element in a list that has no key.
    element: (type, props) => react.createElement(type, { ...props, key: keys++ }),
    // What is no React node fails in the render itself.
    render: (node) => render({ module: { default: () => node as ReactNode }, required: [] }, {}),
  };
}
