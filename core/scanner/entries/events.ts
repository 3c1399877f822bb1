import type { ts } from "ts-morph";
import { nameOf } from "../source/syntax.js";
import { argument } from "../values/calls.js";
import { oneOrMany } from "../values/members.js";
import { type Fn, ofKind, type Site, texts } from "../values/value.js";
import { type Entry, type EntryRule, entry, type Fact } from "./rule.js";
import { decorator, handlersOf, nameIn } from "./support.js";

/** These events belong to streams. Their listeners continue the current work, and aren't entry points. */
const STREAM =
  /^(data|end|finish|close|error|done|open|ready|connect|connection|listening|readable|line|exit)$/;

function listener(name: string, at: ts.Node, handlers: Fn[]): Entry {
  return {
    ...entry("event", name, at, handlers),
    listens: { channel: "event", name, args: (payload) => payload },
  };
}

/** An event is named by a string or by its class. */
function namesIn(site: Site): string[] {
  const values = oneOrMany(argument(site, 0));
  const classes = [...ofKind("class", values), ...ofKind("instance", values).map(({ of }) => of)];
  const known = [...texts(values), ...classes.map(({ node }) => nameOf(node))];
  const spelt = nameIn(site, 0);
  return known.length > 0 || !spelt?.includes(".") ? known : [spelt];
}

/** Emitters, sockets, Mongoose's hooks, and NestJS's events, messages and command bus. */
export const events: EntryRule = {
  call(call) {
    const { callee, site, args, arg } = call;
    if (/^(on|once|addListener|subscribe)$/.test(callee.name) && args.length > 1) {
      const names = namesIn(site).filter((name) => !STREAM.test(name));
      return names.length > 0
        ? names.map((name) => listener(name, site.node, handlersOf(call, 1)))
        : undefined;
    }
    if (callee.module === "mongoose" && /^(pre|post)$/.test(callee.name)) {
      return [entry("event", `${callee.name} ${nameIn(site, 0)}`, site.node, handlersOf(call, 1))];
    }
    const isBus = callee.module.startsWith("@nestjs/") && /^(execute|send)$/.test(callee.name);
    // A socket's `emit` goes to the remote end, not to the app's listeners.
    if (
      !(isBus || /^(emit|emitAsync|publish|dispatch)$/.test(callee.name)) ||
      /socket/.test(callee.module || callee.path)
    )
      return undefined;
    const payload = ofKind("instance", arg(0)).length > 0 ? args : args.slice(1);
    return namesIn(site).map((name): Fact => ({ type: "hop", channel: "event", name, payload }));
  },
  method({ fn, decorators, classDecorators }) {
    const handles = /^(handle|execute)$/.test(nameOf(fn.node)) ? classDecorators : [];
    const site =
      decorator(decorators, /^(OnEvent|On|EventPattern|MessagePattern|SubscribeMessage)$/) ??
      decorator(handles, /^(EventsHandler|CommandHandler)$/);
    if (!site) return [];
    const names = namesIn(site);
    return (names.length > 0 ? names : [nameOf(fn.node)]).map((name) => listener(name, site.node, [fn]));
  },
};
