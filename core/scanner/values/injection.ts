import { ts } from "ts-morph";
import { type Codebase, codebaseOf, parseAll } from "../source/codebase.js";
import { allCalls, findDeclaration, outlineOf } from "../source/outline.js";
import type { Relevance } from "../source/relevance.js";
import {
  append,
  type CallNode,
  cached,
  calleeName,
  decoratorsOf,
  descendants,
  enclosingFunction,
  isCall,
  keyOf,
  nameOf,
  namePath,
  unwrap,
} from "../source/syntax.js";
import { argumentsOf, returnValues } from "./calls.js";
import { instanceOf } from "./classes.js";
import { evaluate, forgetValues } from "./evaluate.js";
import { member } from "./members.js";
import { type Lazy, ofKind, texts, type Value } from "./value.js";

/** A value that is found by name and not imported: through a DI container, or as a property of a server or a model. */
interface Registration {
  name: string;
  /** How it is asked for: `container.get("mailer")`, `server.mailer`, or a bare `mailer`. */
  reach: "token" | "member" | "global";
  node: ts.Node;
  values: Lazy;
}

const SERVICE_HOLDER =
  /^(methods|statics|locals|context|state|prototype|global\w*|app|server|fastify|req|request|ctx)$/;
/** Common properties of requests and responses. Treating one as a service would make the whole app relevant. */
const NO_SERVICE = /^(|on[a-z]+|body|id|auth|user|session|status|data|result|params|query)$/;
const REGISTERS = /^(set|register\w*|provide\w*|singleton|instance|bind|value|constant|factory|service)$/;

const registryOf = cached((_codebase: Codebase) => ({
  registrations: new Map<string, Registration[]>(),
  implementers: new Map<ts.Node, ts.Node[]>(),
  seen: new Set<ts.Node>(),
  asked: new Set<Registration>(),
}));

/** A DI token's string value, or else the name of its constant or class. */
export function tokenOf(node: ts.Node | undefined): string {
  if (!node) return "";
  const target = unwrap(node);
  if (ts.isArrowFunction(target)) return tokenOf(target.body);
  if (ts.isCallExpression(target)) return tokenOf(target.arguments[0]);
  const name = namePath(target).at(-1) ?? "";
  const isLocal =
    ts.isIdentifier(target) && enclosingFunction(findDeclaration(name, target) ?? target.getSourceFile());
  return texts(evaluate(target, undefined))[0] ?? (isLocal ? "" : name);
}

/** The value that a container provides for a class, a factory, or a `{ useClass }` or `{ useValue }` object. */
function providedValues(values: Value[], callsFactories: boolean): Value[] {
  return values.flatMap((value): Value[] => {
    if (value.kind === "class") return [instanceOf(value)];
    if (value.kind === "function" && callsFactories) return [value, ...returnValues(value)];
    if (value.kind === "object" && callsFactories)
      return [value, ...providedValues(member([value], "useClass"), false), ...value.get("useValue")];
    return [value];
  });
}

function registration(
  name: string,
  reach: Registration["reach"],
  node: ts.Node,
  callsFactories = false,
): Registration {
  const wrapper = descendants(node, isCall).find((call) =>
    /^as(Class|Function|Value)$/.test(calleeName(call)),
  );
  const given = wrapper?.arguments?.[0] ?? node;
  return { name, reach, node, values: () => providedValues(evaluate(given, undefined), callsFactories) };
}

function registrationsOfCall(call: CallNode): Registration[] {
  const name = calleeName(call);
  const [first, second] = call.arguments ?? [];
  if (!first || !ts.isPropertyAccessExpression(call.expression)) return [];
  if (name.startsWith("decorate") && second) return [registration(tokenOf(first), "member", second)];
  const bound = unwrap(call.expression.expression);
  if (/^to(ConstantValue|DynamicValue|Class)?$/.test(name) && isCall(bound) && calleeName(bound) === "bind") {
    return [registration(tokenOf(bound.arguments?.[0]), "token", first, true)];
  }
  if (name === "register" && ts.isObjectLiteralExpression(first)) {
    return first.properties
      .filter(ts.isPropertyAssignment)
      .map(({ name: key, initializer }) => registration(keyOf(key) ?? "", "member", initializer, true));
  }
  const isPlugin =
    name === "register" &&
    second &&
    ts.isObjectLiteralExpression(second) &&
    !/\buse[CV]/.test(second.getText());
  return REGISTERS.test(name) && second && !isPlugin
    ? [registration(tokenOf(first), "token", second, true)]
    : [];
}

function providerRegistrations(source: ts.SourceFile): Registration[] {
  if (!source.text.includes("provide")) return [];
  return descendants(source, ts.isObjectLiteralExpression).flatMap(({ properties }) => {
    const assigned = properties.filter(ts.isPropertyAssignment);
    const token = assigned.find(({ name }) => keyOf(name) === "provide");
    const given = assigned.find(({ name }) => /^use(Class|Value|Factory|Existing)$/.test(keyOf(name) ?? ""));
    return token && given ? [registration(tokenOf(token.initializer), "token", given.initializer, true)] : [];
  });
}

const registeringCalls = cached((source: ts.SourceFile): CallNode[] =>
  allCalls(source).filter(
    (call) => /^(decorate|to)/.test(calleeName(call)) || REGISTERS.test(calleeName(call)),
  ),
);
const cachedRegistrationsOfCall = cached(registrationsOfCall);

const registrationsIn = cached((source: ts.SourceFile): Registration[] => {
  const { assignments, classes } = outlineOf(source);
  const attached = [...assignments.values()].flat().flatMap(({ left, right }) => {
    const [owner = "", name = ""] = namePath(left).slice(-2);
    const isOnGlobal = /^[A-Z]/.test(owner) && namePath(left).length === 2 && !findDeclaration(owner, left);
    if (!(SERVICE_HOLDER.test(owner) || isOnGlobal) || NO_SERVICE.test(name)) return [];
    return [registration(name, owner.startsWith("global") ? "global" : "member", right)];
  });
  const named = classes.flatMap((node) =>
    decoratorsOf(node)
      .filter((call) => /^(Service|provide)$/.test(calleeName(call)) && call.arguments[0])
      .map((call) => ({ ...registration(tokenOf(call.arguments[0]), "token", node), node })),
  );
  return [...providerRegistrations(source), ...attached, ...named];
});

/** Classes and typed objects, each paired with a type that it implements or extends. */
const implementationsIn = cached((source: ts.SourceFile): [ts.Node, ts.Node][] => {
  const classes = outlineOf(source).classes.flatMap((node) =>
    (node.heritageClauses ?? []).flatMap(({ types }) =>
      types.map((type): [ts.Node, ts.Node] => [node, type.expression]),
    ),
  );
  const objects = source.statements
    .filter(ts.isVariableStatement)
    .flatMap(({ declarationList }) => declarationList.declarations)
    .flatMap(({ type, initializer }): [ts.Node, ts.Node][] => {
      const hasMethods =
        initializer &&
        ts.isObjectLiteralExpression(initializer) &&
        /=>|\)\s*[:{]/.test(initializer.getText());
      return hasMethods && type && ts.isTypeReferenceNode(type) ? [[initializer, type.typeName]] : [];
    });
  return [...classes, ...objects];
});

/**
 * Records what the relevant code registers and implements, and makes its possible users relevant. True if any was new.
 */
export function linkInjections(
  codebase: Codebase,
  relevance: Relevance,
  isMail: (values: Value[]) => boolean,
): boolean {
  const { registrations, implementers, seen } = registryOf(codebase);
  const sources = parseAll(codebase, relevance.files.keys());
  const before = seen.size;
  const words: string[] = [];
  const tokens: string[] = [];
  for (const [node, name] of sources.flatMap(implementationsIn)) {
    if (seen.has(name) || !relevance.has(node)) continue;
    seen.add(name);
    for (const type of evaluate(name, undefined)) {
      if ((type.kind !== "class" && type.kind !== "object") || !type.node) continue;
      append(implementers, type.node, node);
      const isContract =
        !ts.isClassLike(type.node) ||
        type.node.members.some((item) => /^[\w ]*abstract /.test(item.getText()));
      if (isContract) words.push(nameOf(type.node));
    }
  }
  const found = sources.flatMap((source) => [
    ...registeringCalls(source).filter(relevance.has).flatMap(cachedRegistrationsOfCall),
    ...registrationsIn(source),
  ]);
  for (const item of found) {
    if (seen.has(item.node) || item.name === "" || !relevance.has(item.node) || !isMail(item.values()))
      continue;
    seen.add(item.node);
    append(registrations, item.name, item);
    (item.reach === "token" && !/^[\w$]+$/.test(item.name) ? tokens : words).push(item.name);
  }
  if (seen.size === before) return false;
  forgetValues(codebase);
  relevance.addWords(words);
  relevance.addWords(tokens, true);
  return true;
}

export function isRegistered(name: string, at: ts.Node): boolean {
  return registryOf(codebaseOf(at)).registrations.has(name);
}

export function injected(name: string, at: ts.Node, reach: Registration["reach"]): Value[] {
  const { registrations, asked } = registryOf(codebaseOf(at));
  const fits = (item: Registration): boolean =>
    reach === "token" || item.reach === reach || (reach === "member" && item.reach === "global");
  return (registrations.get(name) ?? []).flatMap((item) => {
    if (!fits(item) || asked.has(item)) return [];
    asked.add(item);
    const values = item.values();
    asked.delete(item);
    return values;
  });
}

/** What decorators such as `@Inject("mailer")` and `@InjectQueue("mail")` put into a parameter or a property. */
export function injectedInto(node: ts.ParameterDeclaration | ts.PropertyDeclaration): Value[] {
  const byToken = decoratorsOf(node).flatMap((call) => {
    if (!/^inject/i.test(calleeName(call))) return [];
    if (calleeName(call).length > "inject".length) return evaluate(call, undefined);
    const classes = ofKind("class", argumentsOf({ node: call, env: undefined })[0]?.());
    return [...injected(tokenOf(call.arguments[0]), node, "token"), ...classes.map(instanceOf)];
  });
  const type = node.type && ts.isTypeReferenceNode(node.type) ? keyOf(node.type.typeName) : undefined;
  return [...byToken, ...(type ? injected(type, node, "token") : [])];
}

export function implementersOf(type: ts.Node, seen = new Set<ts.Node>()): Value[] {
  if (seen.has(type)) return [];
  seen.add(type);
  const direct = registryOf(codebaseOf(type)).implementers.get(type) ?? [];
  return direct.flatMap((node) => [...evaluate(node, undefined), ...implementersOf(node, seen)]);
}
