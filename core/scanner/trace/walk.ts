import { ts } from "ts-morph";
import { ENTRY_RULES } from "../entries/index.js";
import type { Call, Fact } from "../entries/rule.js";
import { originOf } from "../entries/support.js";
import { callsIn } from "../source/outline.js";
import type { Relevance } from "../source/relevance.js";
import {
  type CallNode,
  cached,
  calleeName,
  isDottedName,
  isFunction,
  requiredBy,
  unwrap,
} from "../source/syntax.js";
import { ITERATES } from "../values/bindings.js";
import { isDead } from "../values/branches.js";
import { workDone } from "../values/budget.js";
import { callables, targetOf } from "../values/calls.js";
import { ancestorsOf } from "../values/classes.js";
import { evaluate } from "../values/evaluate.js";
import { rowsOf } from "../values/members.js";
import {
  createFrame,
  type Env,
  type Fn,
  type Frame,
  frameOf,
  type Lazy,
  type Opaque,
  ofKind,
  type Site,
} from "../values/value.js";
import type { MailTaint } from "./carries.js";
import type { Hints } from "./hints.js";
import { isNamedSender, type Sink, sinkOf, untracedSink } from "./sinks.js";

const MAX_CHAIN = 40;
const MAX_WORK = 150_000;
/** The limit for one walk after the scan's budget is spent. */
const MAX_LATE_WORK = 1500;
/** The estimated cost of reading one send's content later. */
const SEND_WORK = 100;
/** A call that found nothing this many times is no longer followed. */
const MAX_EMPTY_VISITS = 4;

/** The path from the start of a walk: the functions entered, the calls that entered them, and the hops. */
export interface CallPath {
  functions: ts.Node[];
  calls: Site[];
  via: string[];
}

export interface Send extends Sink, CallPath {
  /** The last of `calls`. */
  site: Site;
}

/** What every walk of one round shares. */
export interface Scope {
  relevance: Relevance;
  hints: Hints;
  carries: MailTaint;
  senders: string[];
  /** The work that is left for the whole scan. */
  budget: { left: number };
  /** Files in which a walk started and then hit its limit. */
  unfinished: Set<string>;
  /** How often each call found nothing, whatever its arguments. */
  alwaysEmpty: Map<ts.Node, number>;
}

export interface Visitor extends Scope {
  /** Without this callback, finding a send doesn't count as a useful visit. */
  send?(send: Send): void;
  /** Returns true if the fact was useful. */
  fact(fact: Fact, site: Site, callPath: CallPath): boolean;
  skips?(node: ts.Node): boolean;
  library?(call: Call): void;
  entered?(node: ts.Node, callPath: CallPath): void;
}

export interface Walker {
  file(source: ts.SourceFile): void;
  run(fn: Fn, args: Lazy[] | undefined, callPath?: CallPath, site?: Site): void;
  /** True if the walk hit its limit since the last call. Resets the count. */
  exhausted(): boolean;
}

const START: CallPath = { functions: [], calls: [], via: [] };

/** One environment for each iteration of the loops around a call, if their lists are known. */
function iterationsOf(node: ts.Node, env: Env): Env[] {
  const loop = ts.findAncestor(node.parent, (up) =>
    isFunction(up) ? "quit" : ts.isForOfStatement(up) && up.statement.pos <= node.pos,
  );
  if (!loop || !ts.isForOfStatement(loop)) return [env];
  return iterationsOf(loop, env).flatMap((parent): Env[] => {
    const items = rowsOf(evaluate(loop.expression, parent));
    return items.length > 0 ? items.map((item) => createFrame(loop, parent, { args: [item] })) : [parent];
  });
}

/** The functions written in an argument, also inside a list or an object. */
function inlineFunctions(argument: ts.Node): ts.Node[] {
  const node = unwrap(argument);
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

/** Follows calls with their arguments, and reports each send and each registration to the visitor. */
export function createWalker(visitor: Visitor): Walker {
  const { relevance, hints, carries, alwaysEmpty, budget } = visitor;
  /** Like `alwaysEmpty`, for calls that other arguments could make useful. It lasts only for this walker. */
  const emptyHere = new Map<ts.Node, number>();
  const entries = new Map<ts.Node, number>();
  let found = 0;
  /** How often the arguments decided where the walk went. */
  let choices = 0;
  let steps = 0;
  let start = workDone();
  const isOver = (): boolean => steps + workDone() - start > (budget.left > 0 ? MAX_WORK : MAX_LATE_WORK);

  const namedIn = ({ node, env }: Site): ts.Node[] =>
    givenTo(node).names.filter((argument) => hints.mayCarry(argument, env));

  const isOfInterest = (site: Site): boolean =>
    givenTo(site.node).inline.length > 0 ||
    isNamedSender(site, visitor.senders) ||
    hints.mayMatter(site) ||
    namedIn(site).length > 0;

  const body = (owner: ts.Node, env: Env, callPath: CallPath): void => {
    for (const node of callsIn(owner)) {
      steps++;
      if (isOver() || (alwaysEmpty.get(node) ?? 0) > MAX_EMPTY_VISITS) continue;
      if ((emptyHere.get(node) ?? 0) > MAX_EMPTY_VISITS) {
        choices++;
        continue;
      }
      if (requiredBy(node) || (ts.isSourceFile(owner) && !relevance.has(node))) continue;

      const before = { found, choices };
      // Evaluate a loop's list only for a call that may matter.
      const ran = (isOfInterest({ node, env }) ? iterationsOf(node, env) : []).filter((iteration) =>
        visit({ node, env: iteration }, callPath),
      );
      const counts = choices > before.choices ? emptyHere : alwaysEmpty;
      if (found > before.found)
        for (const map of [emptyHere, alwaysEmpty]) map.set(node, Number.NEGATIVE_INFINITY);
      else if (ran.length > 0) counts.set(node, (counts.get(node) ?? 0) + 1);
    }
  };

  const enter = (frame: Frame, callPath: CallPath, site?: Site): void => {
    if (visitor.skips?.(frame.owner)) {
      choices++;
      return;
    }
    const repeats = callPath.functions.filter((node) => node === frame.owner).length;
    if (
      repeats > 2 ||
      callPath.functions.length > MAX_CHAIN ||
      (site &&
        repeats > 0 &&
        callPath.calls.some(({ node }) => node === site.node) &&
        callPath.via.length === 0)
    )
      return;
    entries.set(frame.owner, (entries.get(frame.owner) ?? 0) + 1);
    visitor.entered?.(frame.owner, callPath);
    const calls = site ? [...callPath.calls, site] : callPath.calls;
    body(frame.owner, frame, { ...callPath, functions: [...callPath.functions, frame.owner], calls });
  };

  const run: Walker["run"] = (fn, args, callPath = START, site) =>
    enter(frameOf(fn, args, site), callPath, site);

  const send = (sink: Sink, site: Site, callPath: CallPath): void => {
    if (visitor.send) {
      found++;
      steps += SEND_WORK;
    }
    visitor.send?.({ ...sink, ...callPath, calls: [...callPath.calls, site], site });
  };

  /** Handles a call into a library. True if an entry rule recognised it. */
  const library = (
    callees: Opaque[],
    args: Lazy[],
    site: Site,
    callPath: CallPath,
    isOnlyGuess: boolean,
  ): boolean => {
    // Prefer a value whose creation was seen to one that is known only by its type.
    const calls = callees
      .toSorted((a, b) => Number(!originOf(a)) - Number(!originOf(b)))
      .map((callee): Call => ({ site, callee, args, arg: (index) => args.at(index)?.() ?? [] }));
    for (const call of calls) visitor.library?.(call);
    const sinks = calls.flatMap((call) => sinkOf(call) ?? []);
    const sink = sinks[0] ?? (isOnlyGuess ? calls.map(untracedSink).find(Boolean) : undefined);
    if (sink) send(sink, site, callPath);
    for (const call of sink ? [] : calls) {
      for (const rule of ENTRY_RULES) {
        const facts = rule.call?.(call);
        if (!facts) continue;

        for (const fact of facts) {
          if (fact.type === "run") run(fact.fn, fact.args, callPath, site);
          else if (visitor.fact(fact, site, callPath)) found++;
        }
        if (facts.length > 0) return true;
      }
    }
    return false;
  };

  const callback = (fn: Fn, site: Site, callPath: CallPath, isInline: boolean): void => {
    const callee = site.node.expression;
    const iterates = ts.isPropertyAccessExpression(callee) && ITERATES.test(calleeName(site.node));
    const items = iterates ? rowsOf(evaluate(callee.expression, site.env)) : [];
    for (const args of items.length > 0 ? items.map((item) => [item]) : [undefined])
      run(fn, args, callPath, isInline ? undefined : site);
  };

  /** "taken" means that a rule recognised the call, and "followed" that it goes into the app's own code. */
  const invoke = (site: Site, callPath: CallPath): "taken" | "followed" | undefined => {
    const { node, env } = site;
    const { callees, args } = targetOf(site);
    const ours = callees.filter((value) => value.kind === "function" || value.kind === "class");
    const opaque = ofKind("opaque", callees).filter(({ module }) => module !== "" || ours.length === 0);
    if (library(opaque, args, site, callPath, ours.length === 0)) return "taken";
    if (hints.isGiven(node.expression) && (ours.length > 0 || hints.mayCarry(node.expression, env)))
      choices++;
    for (const value of ours) {
      const isMail = hints.mayCarry(node.expression, env) && carries.mail([value]);
      if (!isMail && !carries.isHandedMail(site)) continue;
      if (!ts.isNewExpression(node)) {
        if (value.kind === "function") run(value, args, callPath, site);
        continue;
      }
      const made = ofKind("instance", evaluate(node, env)).filter(({ of }) => of.node === value.node);
      for (const { frame } of made.flatMap(ancestorsOf)) enter(frame, callPath, site);
    }
    // A function that a library has wrapped, such as `debounce(notify)`, runs when the wrapper is called.
    for (const fn of callables(opaque)) if (carries.mail([fn])) run(fn, args, callPath, site);
    return ours.length > 0 ? "followed" : undefined;
  };

  /** False if these arguments rule the call out. Other arguments may still reach it. */
  const visit = (site: Site, callPath: CallPath): boolean => {
    const { node, env } = site;
    const isSender = isNamedSender(site, visitor.senders);
    const matters = isSender || hints.mayMatter(site);
    const { inline } = givenTo(node);
    if (isDead(node, env)) {
      choices++;
      return false;
    }
    if (isSender) {
      send({ provider: undefined, callee: undefined }, site, callPath);
      return true;
    }
    const before = inline.map((fn) => entries.get(fn));
    const outcome = matters ? invoke(site, callPath) : undefined;
    if (outcome === "taken") return true;
    const unrun = inline.filter((fn, index) => entries.get(fn) === before[index]);
    for (const fn of ofKind(
      "function",
      unrun.flatMap((written) => evaluate(written, env)),
    ))
      callback(fn, site, callPath, true);
    if (outcome || calleeName(node) === "bind") return true;
    for (const fn of ofKind(
      "function",
      namedIn(site).flatMap((argument) => evaluate(argument, env)),
    )) {
      // `promisify(send)` gives the function back, and doesn't run it.
      if (carries.mail([fn]) && !evaluate(node, env).includes(fn)) callback(fn, site, callPath, false);
    }
    return true;
  };

  return {
    run,
    file: (source) => body(source, undefined, { ...START, functions: [source] }),
    exhausted() {
      const was = isOver();
      budget.left -= steps + workDone() - start;
      steps = 0;
      start = workDone();
      return was;
    },
  };
}
