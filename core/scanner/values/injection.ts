import { ts } from "ts-morph";
import { type Codebase, codebaseOf, parseAll } from "../source/codebase.js";
import { allCalls, lookUp, outlineOf } from "../source/outline.js";
import type { Relevance } from "../source/relevance.js";
import {
  append,
  bare,
  type CallNode,
  cached,
  calleeName,
  decoratorsOf,
  descendants,
  dotted,
  enclosingFunction,
  isCall,
  keyOf,
  nameOf,
} from "../source/syntax.js";
import { argumentsOf, returnValues } from "./calls.js";
import { instanceOf } from "./classes.js";
import { evaluate, forgetValues } from "./evaluate.js";
import { member } from "./members.js";
import { type Lazy, only, texts, type Value } from "./value.js";

/** A value that reaches its users by name, with no import: through a container, or hung on a server or a model. */
interface Offer {
  name: string;
  /** How it is asked for: `container.get("mailer")`, `server.mailer`, or a bare `mailer`. */
  reach: "token" | "member" | "global";
  node: ts.Node;
  values: Lazy;
}

const HUNG_ON =
  /^(methods|statics|locals|context|state|prototype|global\w*|app|server|fastify|req|request|ctx)$/;
/** What requests and responses hold. Taken for a service, one of these would make the whole app relevant. */
const NO_SERVICE = /^(|on[a-z]+|body|id|auth|user|session|status|data|result|params|query)$/;
const REGISTERS = /^(set|register\w*|provide\w*|singleton|instance|bind|value|constant|factory|service)$/;

const registryOf = cached((_codebase: Codebase) => ({
  offers: new Map<string, Offer[]>(),
  implementers: new Map<ts.Node, ts.Node[]>(),
  seen: new Set<ts.Node>(),
  asked: new Set<Offer>(),
}));

/** A token is known by its text, or else by the name of its constant or class. */
export function tokenOf(node: ts.Node | undefined): string {
  if (!node) return "";
  const target = bare(node);
  if (ts.isArrowFunction(target)) return tokenOf(target.body);
  if (ts.isCallExpression(target)) return tokenOf(target.arguments[0]);
  const name = dotted(target).at(-1) ?? "";
  const isLocal =
    ts.isIdentifier(target) && enclosingFunction(lookUp(name, target) ?? target.getSourceFile());
  return texts(evaluate(target, undefined))[0] ?? (isLocal ? "" : name);
}

/** What a container hands out for a class, a factory, or either in a wrapper such as `asClass(…)`. */
function made(values: Value[], callsFactories: boolean): Value[] {
  return values.flatMap((value): Value[] => {
    if (value.kind === "class") return [instanceOf(value)];
    if (value.kind === "function" && callsFactories) return [value, ...returnValues(value)];
    if (value.kind === "object" && callsFactories)
      return [value, ...made(member([value], "useClass"), false), ...value.get("useValue")];
    return [value];
  });
}

function offer(name: string, reach: Offer["reach"], node: ts.Node, callsFactories = false): Offer {
  const wrapper = descendants(node, isCall).find((call) =>
    /^as(Class|Function|Value)$/.test(calleeName(call)),
  );
  const given = wrapper?.arguments?.[0] ?? node;
  return { name, reach, node, values: () => made(evaluate(given, undefined), callsFactories) };
}

function callOffers(call: CallNode): Offer[] {
  const name = calleeName(call);
  const [first, second] = call.arguments ?? [];
  if (!first || !ts.isPropertyAccessExpression(call.expression)) return [];
  if (name.startsWith("decorate") && second) return [offer(tokenOf(first), "member", second)];
  const bound = bare(call.expression.expression);
  if (/^to(ConstantValue|DynamicValue|Class)?$/.test(name) && isCall(bound) && calleeName(bound) === "bind") {
    return [offer(tokenOf(bound.arguments?.[0]), "token", first, true)];
  }
  if (name === "register" && ts.isObjectLiteralExpression(first)) {
    return first.properties
      .filter(ts.isPropertyAssignment)
      .map(({ name: key, initializer }) => offer(keyOf(key) ?? "", "member", initializer, true));
  }
  const isPlugin =
    name === "register" &&
    second &&
    ts.isObjectLiteralExpression(second) &&
    !/\buse[CV]/.test(second.getText());
  return REGISTERS.test(name) && second && !isPlugin ? [offer(tokenOf(first), "token", second, true)] : [];
}

function providerOffers(source: ts.SourceFile): Offer[] {
  if (!source.text.includes("provide")) return [];
  return descendants(source, ts.isObjectLiteralExpression).flatMap(({ properties }) => {
    const assigned = properties.filter(ts.isPropertyAssignment);
    const token = assigned.find(({ name }) => keyOf(name) === "provide");
    const given = assigned.find(({ name }) => /^use(Class|Value|Factory|Existing)$/.test(keyOf(name) ?? ""));
    return token && given ? [offer(tokenOf(token.initializer), "token", given.initializer, true)] : [];
  });
}

const offeringCalls = cached((source: ts.SourceFile): CallNode[] =>
  allCalls(source).filter(
    (call) => /^(decorate|to)/.test(calleeName(call)) || REGISTERS.test(calleeName(call)),
  ),
);
const offersOfCall = cached(callOffers);

const offersIn = cached((source: ts.SourceFile): Offer[] => {
  const { assignments, classes } = outlineOf(source);
  const hung = [...assignments.values()].flat().flatMap(({ left, right }) => {
    const [owner = "", name = ""] = dotted(left).slice(-2);
    const isOnGlobal = /^[A-Z]/.test(owner) && dotted(left).length === 2 && !lookUp(owner, left);
    if (!(HUNG_ON.test(owner) || isOnGlobal) || NO_SERVICE.test(name)) return [];
    return [offer(name, owner.startsWith("global") ? "global" : "member", right)];
  });
  const named = classes.flatMap((node) =>
    decoratorsOf(node)
      .filter((call) => /^(Service|provide)$/.test(calleeName(call)) && call.arguments[0])
      .map((call) => ({ ...offer(tokenOf(call.arguments[0]), "token", node), node })),
  );
  return [...providerOffers(source), ...hung, ...named];
});

/** Classes, and objects with a declared type, each with the names of the types that it claims to be. */
const claimsIn = cached((source: ts.SourceFile): [ts.Node, ts.Node][] => {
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

/** Takes in what the relevant code offers and implements, and makes relevant whatever may ask for those. */
export function linkInjections(
  codebase: Codebase,
  relevance: Relevance,
  isMail: (values: Value[]) => boolean,
): boolean {
  const { offers, implementers, seen } = registryOf(codebase);
  const sources = parseAll(codebase, relevance.files.keys());
  const before = seen.size;
  const words: string[] = [];
  const tokens: string[] = [];
  for (const [node, name] of sources.flatMap(claimsIn)) {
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
  const offered = sources.flatMap((source) => [
    ...offeringCalls(source).filter(relevance.has).flatMap(offersOfCall),
    ...offersIn(source),
  ]);
  for (const item of offered) {
    if (seen.has(item.node) || item.name === "" || !relevance.has(item.node) || !isMail(item.values()))
      continue;
    seen.add(item.node);
    append(offers, item.name, item);
    (item.reach === "token" && !/^[\w$]+$/.test(item.name) ? tokens : words).push(item.name);
  }
  if (seen.size === before) return false;
  forgetValues(codebase);
  relevance.addWords(words);
  relevance.addWords(tokens, true);
  return true;
}

export function isOffered(name: string, at: ts.Node): boolean {
  return registryOf(codebaseOf(at)).offers.has(name);
}

export function injected(name: string, at: ts.Node, reach: Offer["reach"]): Value[] {
  const { offers, asked } = registryOf(codebaseOf(at));
  const fits = (item: Offer): boolean =>
    reach === "token" || item.reach === reach || (reach === "member" && item.reach === "global");
  return (offers.get(name) ?? []).flatMap((item) => {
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
    const classes = only("class", argumentsOf({ node: call, env: undefined })[0]?.());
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
