import type { ts } from "ts-morph";
import type { Place, TriggerKind } from "../result.js";
import type { Codebase } from "../source/codebase.js";
import type { Fn, Lazy, Opaque, Site, Value } from "../values/value.js";

/** What links a producer to its consumers. A missing field matches anything. */
export interface Address {
  channel: "queue" | "event";
  queue?: string | undefined;
  name?: string | undefined;
}

export interface Entry {
  type: "entry";
  kind: TriggerKind;
  /** For a route on a router, the path relative to that router. */
  label: string;
  method?: string | undefined;
  router?: string | undefined;
  /** The separator between the parts of its mounted path. The default is a slash. */
  separator?: string;
  at: ts.Node;
  /** The report names the first handler that sends. */
  handlers: Fn[];
  /** For a handler that serves every HTTP method: its arguments for a request with this method. */
  request?(method: string): Lazy[];
  /** A polling loop. Code that only starts or wakes it isn't a trigger. */
  isLoop?: boolean;
  /** Used only if no other entry has the same handler. */
  isFallback?: boolean;
  listens?: Address & { args(payload: Lazy[], name: string | undefined): Lazy[] };
}

/** Puts a router, or every plugin in a folder, under a path. With no parent, the path is the router's own prefix. */
export interface Mount {
  type: "mount";
  child: string;
  parent: string | undefined;
  path: string;
}

export interface Hop extends Address {
  type: "hop";
  payload: Lazy[];
}

/** The library calls this function at once, as Fastify does a plugin. */
export interface Run {
  type: "run";
  fn: Fn;
  args: Lazy[];
}

/** The library sends a mail itself. */
export interface OwnSend {
  type: "send";
  provider: string;
  label: string;
}

/** Puts the job of this name on a schedule. */
export interface Timer {
  type: "timer";
  name: string;
}

export type Fact = Entry | Mount | Hop | Run | OwnSend | Timer;

/** A call of something that the app doesn't define. */
export interface Call {
  site: Site;
  callee: Opaque;
  args: Lazy[];
  /** A negative index counts from the end. */
  arg(index: number): Value[];
}

export interface Decorator {
  name: string;
  site: Site;
}

export interface Method {
  fn: Fn;
  decorators: Decorator[];
  classDecorators: Decorator[];
}

export interface EntryRule {
  /** Files that match are read even if they import no mail code. */
  mentions?: RegExp;
  /** When this returns facts, the tracer doesn't treat the call's callbacks as running at once. */
  call?(call: Call): Fact[] | undefined;
  method?(method: Method): Entry[];
  file?(source: ts.SourceFile): Entry[];
  /** Schedules that a platform's settings file gives to routes. */
  schedules?(codebase: Codebase): (Place & { path: string; cron: string })[];
}

export function entry(kind: TriggerKind, label: string, at: ts.Node, handlers: Fn[]): Entry {
  return { type: "entry", kind, label, at, handlers };
}
