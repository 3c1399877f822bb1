import { field, oneOrMany } from "../values/members.js";
import { record, texts } from "../values/value.js";
import { type Entry, type EntryRule, entry } from "./rule.js";
import { handlersOf, jobWith } from "./support.js";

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
