import { ts } from "ts-morph";
import { ENTRY_RULES } from "../entries/index.js";
import type { Call, Fact } from "../entries/rule.js";
import { originOf } from "../entries/support.js";
import { callsIn } from "../source/outline.js";
import type { Relevance } from "../source/relevance.js";
import {
  bare,
  type CallNode,
  cached,
  calleeName,
  isDottedName,
  isFunction,
  requiredBy,
} from "../source/syntax.js";
import { ITERATES } from "../values/bindings.js";
import { isDead } from "../values/branches.js";
import { workDone } from "../values/budget.js";
import { callables, targetOf } from "../values/calls.js";
import { layersOf } from "../values/classes.js";
import { evaluate } from "../values/evaluate.js";
import { rowsOf } from "../values/members.js";
import {
  type Env,
  type Fn,
  type Frame,
  frameOf,
  type Lazy,
  type Opaque,
  only,
  type Site,
} from "../values/value.js";
import type { Carries } from "./carries.js";
import type { Hints } from "./hints.js";
import { isNamedSender, type Sink, sinkOf, untracedSink } from "./sinks.js";

const MAX_CHAIN = 40;
const MAX_WORK = 150_000;
/** One walk's limit once the scan's allowance is spent. */
const MAX_LATE_WORK = 1500;
/** What it costs later to read one send's content. */
const SEND_WORK = 100;
/** A call that led to nothing this often is followed no more. */
const MAX_FRUITLESS = 4;

/** The way from where a walk began: the functions entered, the calls that entered them, and the hops. */
export interface Trail {
  functions: ts.Node[];
  calls: Site[];
  via: string[];
}

export interface Send extends Sink, Trail {
  /** The last of `calls`. */
  site: Site;
}

/** What every walk of one round shares. */
export interface Scope {
  relevance: Relevance;
  hints: Hints;
  carries: Carries;
  senders: string[];
  /** The work that is left for the whole scan. */
  allowance: { left: number };
  /** Files where a walk began that stopped at its limit. */
  unfinished: Set<string>;
  /** How often a call led to nothing, where no argument could have changed that. */
  barren: Map<ts.Node, number>;
}

export interface Visitor extends Scope {
  /** With no one to tell, a send is no reason to follow a call again. */
  send?(send: Send): void;
  /** True when the fact was of use. */
  fact(fact: Fact, site: Site, trail: Trail): boolean;
  skips?(node: ts.Node): boolean;
  library?(call: Call): void;
  entered?(node: ts.Node, trail: Trail): void;
}

export interface Walker {
  file(source: ts.SourceFile): void;
  run(fn: Fn, args: Lazy[] | undefined, trail?: Trail, site?: Site): void;
  /** True when the walk stopped at its limit since this was last asked. */
  exhausted(): boolean;
}

const START: Trail = { functions: [], calls: [], via: [] };

/** One environment for each turn of the loops around a call, where their lists are known. */
function turnsOf(node: ts.Node, env: Env): Env[] {
  const loop = ts.findAncestor(node.parent, (up) =>
    isFunction(up) ? "quit" : ts.isForOfStatement(up) && up.statement.pos <= node.pos,
  );
  if (!loop || !ts.isForOfStatement(loop)) return [env];
  return turnsOf(loop, env).flatMap((parent): Env[] => {
    const items = rowsOf(evaluate(loop.expression, parent));
    const turn = (item: Lazy): Frame => ({
      owner: loop,
      args: [item],
      self: undefined,
      site: undefined,
      parent,
      memo: new Map(),
    });
    return items.length > 0 ? items.map(turn) : [parent];
  });
}

/** The functions written in an argument, also inside a list or an object. */
function inlineFunctions(argument: ts.Node): ts.Node[] {
  const node = bare(argument);
  if (ts.isArrayLiteralExpression(node)) return node.elements.flatMap(inlineFunctions);
  if (ts.isObjectLiteralExpression(node)) return node.properties.flatMap(inlineFunctions);
  if (ts.isPropertyAssignment(node)) return inlineFunctions(node.initializer);
  return isFunction(node) ? [node] : [];
}

/** The arguments that may be callbacks. */
const givenTo = cached(({ arguments: args }: CallNode) => ({
  inline: (args ?? []).flatMap(inlineFunctions),
  names: (args ?? []).filter((argument) => isDottedName(argument)),
}));

/** Follows calls forward, with their arguments, and tells the visitor of each send and each registration. */
export function createWalker(visitor: Visitor): Walker {
  const { relevance, hints, carries, barren, allowance } = visitor;
  const fruitless = new Map<ts.Node, number>();
  const entries = new Map<ts.Node, number>();
  let found = 0;
  let choices = 0;
  let steps = 0;
  let start = workDone();
  const isOver = (): boolean => steps + workDone() - start > (allowance.left > 0 ? MAX_WORK : MAX_LATE_WORK);

  const namedIn = ({ node, env }: Site): ts.Node[] =>
    givenTo(node).names.filter((argument) => hints.mayCarry(argument, env));

  const isOfInterest = (site: Site): boolean =>
    givenTo(site.node).inline.length > 0 ||
    isNamedSender(site, visitor.senders) ||
    hints.mayMatter(site) ||
    namedIn(site).length > 0;

  const body = (owner: ts.Node, env: Env, trail: Trail): void => {
    for (const node of callsIn(owner)) {
      steps++;
      if (isOver() || (barren.get(node) ?? 0) > MAX_FRUITLESS) continue;
      if ((fruitless.get(node) ?? 0) > MAX_FRUITLESS) {
        choices++;
        continue;
      }
      if (requiredBy(node) || (ts.isSourceFile(owner) && !relevance.has(node))) continue;

      const before = { found, choices };
      // A loop's list is worked out only for a call that may matter.
      const ran = (isOfInterest({ node, env }) ? turnsOf(node, env) : []).filter((turn) =>
        visit({ node, env: turn }, trail),
      );
      const counts = choices > before.choices ? fruitless : barren;
      if (found > before.found)
        for (const map of [fruitless, barren]) map.set(node, Number.NEGATIVE_INFINITY);
      else if (ran.length > 0) counts.set(node, (counts.get(node) ?? 0) + 1);
    }
  };

  const enter = (frame: Frame, trail: Trail, site?: Site): void => {
    if (visitor.skips?.(frame.owner)) {
      choices++;
      return;
    }
    const repeats = trail.functions.filter((node) => node === frame.owner).length;
    if (
      repeats > 2 ||
      trail.functions.length > MAX_CHAIN ||
      (site && repeats > 0 && trail.calls.some(({ node }) => node === site.node) && trail.via.length === 0)
    )
      return;
    entries.set(frame.owner, (entries.get(frame.owner) ?? 0) + 1);
    visitor.entered?.(frame.owner, trail);
    const calls = site ? [...trail.calls, site] : trail.calls;
    body(frame.owner, frame, { ...trail, functions: [...trail.functions, frame.owner], calls });
  };

  const run: Walker["run"] = (fn, args, trail = START, site) => enter(frameOf(fn, args, site), trail, site);

  const send = (sink: Sink, site: Site, trail: Trail): void => {
    if (visitor.send) {
      found++;
      steps += SEND_WORK;
    }
    visitor.send?.({ ...sink, ...trail, calls: [...trail.calls, site], site });
  };

  /** True when a rule took the call. */
  const library = (
    callees: Opaque[],
    args: Lazy[],
    site: Site,
    trail: Trail,
    isOnlyGuess: boolean,
  ): boolean => {
    // A value that was seen being made says more than one known by its type alone.
    const calls = callees
      .toSorted((a, b) => Number(!originOf(a)) - Number(!originOf(b)))
      .map((callee): Call => ({ site, callee, args, arg: (index) => args.at(index)?.() ?? [] }));
    for (const call of calls) visitor.library?.(call);
    const sinks = calls.flatMap((call) => sinkOf(call) ?? []);
    const sink = sinks[0] ?? (isOnlyGuess ? calls.map(untracedSink).find(Boolean) : undefined);
    if (sink) send(sink, site, trail);
    for (const call of sink ? [] : calls) {
      for (const rule of ENTRY_RULES) {
        const facts = rule.call?.(call);
        if (!facts) continue;

        for (const fact of facts) {
          if (fact.type === "run") run(fact.fn, fact.args, trail, site);
          else if (visitor.fact(fact, site, trail)) found++;
        }
        if (facts.length > 0) return true;
      }
    }
    return false;
  };

  const callback = (fn: Fn, site: Site, trail: Trail, isInline: boolean): void => {
    const callee = site.node.expression;
    const iterates = ts.isPropertyAccessExpression(callee) && ITERATES.test(calleeName(site.node));
    const items = iterates ? rowsOf(evaluate(callee.expression, site.env)) : [];
    for (const args of items.length > 0 ? items.map((item) => [item]) : [undefined])
      run(fn, args, trail, isInline ? undefined : site);
  };

  /** A call is taken by a rule, or followed into the app's own code, or neither. */
  const invoke = (site: Site, trail: Trail): "taken" | "followed" | undefined => {
    const { node, env } = site;
    const { callees, args } = targetOf(site);
    const ours = callees.filter((value) => value.kind === "function" || value.kind === "class");
    const opaque = only("opaque", callees).filter(({ module }) => module !== "" || ours.length === 0);
    if (library(opaque, args, site, trail, ours.length === 0)) return "taken";
    if (hints.isGiven(node.expression) && (ours.length > 0 || hints.mayCarry(node.expression, env)))
      choices++;
    for (const value of ours) {
      const isMail = hints.mayCarry(node.expression, env) && carries.mail([value]);
      if (!isMail && !carries.isHandedMail(site)) continue;
      if (!ts.isNewExpression(node)) {
        if (value.kind === "function") run(value, args, trail, site);
        continue;
      }
      const made = only("instance", evaluate(node, env)).filter(({ of }) => of.node === value.node);
      for (const { frame } of made.flatMap(layersOf)) enter(frame, trail, site);
    }
    // A function that a library has wrapped, such as `debounce(notify)`, runs when the wrapper is called.
    for (const fn of callables(opaque)) if (carries.mail([fn])) run(fn, args, trail, site);
    return ours.length > 0 ? "followed" : undefined;
  };

  /** False when the call is not made with these arguments, which says nothing of the next time. */
  const visit = (site: Site, trail: Trail): boolean => {
    const { node, env } = site;
    const isSender = isNamedSender(site, visitor.senders);
    const matters = isSender || hints.mayMatter(site);
    const { inline } = givenTo(node);
    if (isDead(node, env)) {
      choices++;
      return false;
    }
    if (isSender) {
      send({ provider: undefined, callee: undefined }, site, trail);
      return true;
    }
    const before = inline.map((fn) => entries.get(fn));
    const outcome = matters ? invoke(site, trail) : undefined;
    if (outcome === "taken") return true;
    const unrun = inline.filter((fn, index) => entries.get(fn) === before[index]);
    for (const fn of only(
      "function",
      unrun.flatMap((written) => evaluate(written, env)),
    ))
      callback(fn, site, trail, true);
    if (outcome || calleeName(node) === "bind") return true;
    for (const fn of only(
      "function",
      namedIn(site).flatMap((argument) => evaluate(argument, env)),
    )) {
      // `promisify(send)` gives the function back, and doesn't run it.
      if (carries.mail([fn]) && !evaluate(node, env).includes(fn)) callback(fn, site, trail, false);
    }
    return true;
  };

  return {
    run,
    file: (source) => body(source, undefined, { ...START, functions: [source] }),
    exhausted() {
      const was = isOver();
      allowance.left -= steps + workDone() - start;
      steps = 0;
      start = workDone();
      return was;
    },
  };
}
