import { ts } from "ts-morph";
import { codebaseOf, fileOf, importersOfPackages } from "../source/codebase.js";
import { enclosingFunction, keyOf, nameOf, stemOf } from "../source/syntax.js";
import { argument, callables } from "../values/calls.js";
import { thisValues } from "../values/classes.js";
import { elementsOf, entriesOf, field, member, oneOrMany } from "../values/members.js";
import { importValues } from "../values/modules.js";
import {
  chainOf,
  type Fn,
  findFrame,
  HOLE,
  type Lazy,
  listOf,
  literal,
  ofKind,
  record,
  texts,
  type Value,
} from "../values/value.js";
import { type Call, type Entry, type EntryRule, entry, type Fact } from "./rule.js";
import { decorator, exported, handlersOf, nameIn, originOf } from "./support.js";

type Args = NonNullable<Entry["listens"]>["args"];

const asGiven: Args = (payload) => payload;

function jobWith(payload: Lazy[], name: string | undefined): Lazy[] {
  const named: Record<string, Lazy> = name === undefined ? {} : { name: () => [literal(name)] };
  return [() => [record({ ...named, data: payload[0] ?? (() => []) })]];
}

function job(name: string, at: Entry["at"], handlers: Entry["handlers"], args: Args): Entry {
  return { ...entry("queue", name, at, handlers), listens: { channel: "queue", name, args } };
}

function enqueue({ arg }: Call, nameAt: number): Fact[] {
  const payload: Lazy[] = [() => arg(nameAt + 1)];
  return texts(arg(nameAt)).map((name) => ({ type: "hop", channel: "queue", name, payload }));
}

const PACKAGES = /^(bull|bullmq|bee-queue|kue|@nestjs\/bull(mq)?)$/;

function worker(queue: string | undefined, name: string | undefined, at: ts.Node, handlers: Fn[]): Entry {
  const job = name === "*" ? undefined : name;
  return {
    ...entry("queue", job ?? queue ?? nameOf(at), at, handlers),
    listens: { channel: "queue", queue, name: job, args: jobWith },
  };
}

/** A processor may be given as the path of a file. */
function processorIn(values: Value[], at: ts.Node): Fn[] {
  return ofKind("text", values).flatMap(({ text }) => {
    const depth = fileOf(at).split("/").length - 1;
    const specifier = text.startsWith("/")
      ? `./${"../".repeat(depth)}${text}`
      : `./${text.split(HOLE).at(-1)}`;
    return /\.\w+$/.test(text) ? callables(importValues({ specifier, name: "default" }, at)) : [];
  });
}

function produce({ callee, args, arg }: Call, queue: string | undefined): Fact[] {
  const hop = (name: string | undefined, data: Value[]): Fact => ({
    type: "hop",
    channel: "queue",
    queue,
    name,
    payload: [() => data],
  });
  const jobs =
    callee.name === "addBulk"
      ? elementsOf(arg(0))
      : callee.name === "upsertJobScheduler"
        ? arg(2)
        : undefined;
  if (jobs)
    return jobs.length > 0
      ? jobs.map((job) => hop(texts(field([job], "name"))[0], field([job], "data")))
      : [hop(undefined, [])];
  const names = texts(arg(0));
  if (names.length > 0) return names.map((name) => hop(name, arg(1)));
  return [hop(undefined, args.length === 1 || ofKind("object", arg(0)).length > 0 ? arg(0) : arg(1))];
}

/** Bull, BullMQ, Bee-Queue and Kue, also through NestJS. */
export const bull: EntryRule = {
  call(call) {
    const { callee, site, arg } = call;
    const isOurs = PACKAGES.test(callee.module);
    if (!isOurs && !(callee.module === "" && /queue|bee|bull/i.test(site.node.expression.getText())))
      return undefined;
    if (isOurs && callee.path === "Worker") {
      return [
        worker(nameIn(site, 0), undefined, site.node, [
          ...callables(arg(1)),
          ...processorIn(arg(1), site.node),
        ]),
      ];
    }
    const origin = isOurs ? originOf(callee) : undefined;
    const queue = origin && nameIn(origin, 0);
    if (callee.name === "process") {
      const name =
        call.args.length > 1 ? texts(arg(0)).find((text) => Number.isNaN(Number(text))) : undefined;
      return [worker(queue, name, site.node, [...handlersOf(call), ...processorIn(arg(-1), site.node)])];
    }
    return /^(add|addBulk|createJob|create|upsertJobScheduler)$/.test(callee.name)
      ? produce(call, queue)
      : undefined;
  },
  method({ fn, decorators, classDecorators }) {
    const processor = decorator(classDecorators, /^Processor$/);
    const process = decorator(decorators, /^Process$/);
    if (!processor || !(process || (ts.isMethodDeclaration(fn.node) && keyOf(fn.node.name) === "process")))
      return [];
    const [queue, name] = [processor, process].map(
      (site) => site && (texts(field(argument(site, 0), "name"))[0] ?? nameIn(site, 0)),
    );
    return [worker(queue, name, (process ?? processor).node, [fn])];
  },
};

export const agenda: EntryRule = {
  call(call) {
    const { callee, site } = call;
    if (!/agenda|pulse/i.test(callee.module || site.node.expression.getText())) return undefined;
    if (callee.name === "define") {
      return [
        job(nameIn(site, 0) ?? "", site.node, handlersOf(call), (payload) => [
          () => [record({ attrs: jobWith(payload, undefined)[0] ?? (() => []) })],
        ]),
      ];
    }
    if (callee.name === "every") return texts(call.arg(1)).map((name) => ({ type: "timer", name }));
    return /^(now|create|schedule)$/.test(callee.name)
      ? enqueue(call, callee.name === "schedule" ? 1 : 0)
      : undefined;
  },
};

export const amqp: EntryRule = {
  call(call) {
    const { name } = call.callee;
    if (name === "sendToQueue") return enqueue(call, 0);
    const queue = name === "consume" && call.args.length > 1 && nameIn(call.site, 0);
    return queue ? [job(queue, call.site.node, handlersOf(call), () => [])] : undefined;
  },
};

export const graphileWorker: EntryRule = {
  file(source) {
    const isTask =
      /(^|\/)tasks\/[^/]+$/.test(source.fileName) &&
      importersOfPackages(codebaseOf(source), /^graphile-worker$/).length > 0;
    return isTask
      ? [job(stemOf(source.fileName), source, callables(exported(source, "default")), asGiven)]
      : [];
  },
  call(call) {
    const { callee, site, arg } = call;
    if (callee.name === "addJob") return enqueue(call, 0);
    if (callee.module !== "graphile-worker") return undefined;
    return entriesOf(field(arg(0), "taskList")).map(([name, values]) =>
      job(name, site.node, callables(values()), asGiven),
    );
  },
};

export const pgBoss: EntryRule = {
  call(call) {
    const { callee, site } = call;
    if (callee.module !== "pg-boss") return undefined;
    // A handler gets one job, or since version 10 a list of them.
    const args: Args = (payload, name) =>
      jobWith(payload, name).map((one) => () => [...one(), listOf([one])]);
    if (/^(work|subscribe)$/.test(callee.name))
      return [job(nameIn(site, 0) ?? "", site.node, handlersOf(call), args)];
    if (callee.name === "schedule") return texts(call.arg(0)).map((name) => ({ type: "timer", name }));
    return /^(send\w*|publish)$/.test(callee.name) ? enqueue(call, 0) : undefined;
  },
};

export const triggerDev: EntryRule = {
  call(call) {
    const { callee, site, arg } = call;
    if (!callee.module.startsWith("@trigger.dev/")) return undefined;
    if (/^(batch)?trigger/i.test(callee.name)) {
      const [name] = texts(field(argument(chainOf(callee).find((link) => link.site)?.site, 0), "id"));
      return name ? [{ type: "hop", channel: "queue", name, payload: call.args }] : enqueue(call, 0);
    }
    const handlers = callables(field(arg(0), "run"));
    const [cron] = texts([...field(arg(0), "cron"), ...field(field(arg(0), "cron"), "pattern")]);
    if (handlers.length === 0) return undefined;
    return [
      cron
        ? entry("cron", cron, site.node, handlers)
        : job(texts(field(arg(0), "id"))[0] ?? "", site.node, handlers, asGiven),
    ];
  },
};

export const inngest: EntryRule = {
  call(call) {
    const { callee, site, arg } = call;
    if (callee.name === "createFunction") {
      const handlers = handlersOf(call, -1);
      const triggers = oneOrMany([...arg(1), ...field(arg(0), "triggers")]);
      const events = texts([...triggers, ...field(triggers, "event")]).map(
        (name): Entry => ({
          ...entry("event", name, site.node, handlers),
          listens: {
            channel: "event",
            name,
            args: (payload) => jobWith(payload, name).map((event) => () => [record({ event })]),
          },
        }),
      );
      const all = [
        ...events,
        ...texts(field(triggers, "cron")).map((cron) => entry("cron", cron, site.node, handlers)),
      ];
      return all.length > 0
        ? all
        : [entry("event", texts(field(arg(0), "id"))[0] ?? "inngest", site.node, handlers)];
    }
    if (!(callee.module === "inngest" && callee.name === "send") && !callee.path.endsWith("step.sendEvent"))
      return undefined;
    return oneOrMany(arg(-1)).flatMap((event) =>
      texts(field([event], "name")).map((name) => ({
        type: "hop",
        channel: "event",
        name,
        payload: [() => field([event], "data")],
      })),
    );
  },
};

const WORK = ["send", "deliver", "perform", "handle"];

/** An object that queues a job under its class's name. A worker then recreates the object and runs it. */
export const selfQueued: EntryRule = {
  call({ callee, site: { node, env } }) {
    const method = /^(add|enqueue|createJob)$/.test(callee.name) ? enclosingFunction(node) : undefined;
    if (!method || !ts.isMethodDeclaration(method) || !method.getText().includes("this.constructor.name"))
      return undefined;
    const self = ofKind("instance", thisValues(node, env));
    const work = WORK.map((name) => ofKind("function", member(self, name))).find((some) => some.length > 0);
    const args = findFrame(method, env)?.args ?? [];
    return work?.map((fn): Fact => ({ type: "run", fn, args }));
  },
};
