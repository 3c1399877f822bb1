import { ts } from "ts-morph";
import { fileOf } from "../source/codebase.js";
import { keyOf, nameOf } from "../source/syntax.js";
import { argument, callables } from "../values/calls.js";
import { elementsOf, field } from "../values/members.js";
import { importValues } from "../values/modules.js";
import { type Fn, HOLE, only, texts, type Value } from "../values/value.js";
import { type Call, type Entry, type EntryRule, entry, type Fact } from "./rule.js";
import { decorator, handlersOf, jobWith, nameIn, originOf } from "./support.js";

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
  return only("text", values).flatMap(({ text }) => {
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
  return [hop(undefined, args.length === 1 || only("object", arg(0)).length > 0 ? arg(0) : arg(1))];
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
