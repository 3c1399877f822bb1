import { expect, test } from "vitest";
import { tempDir } from "../../../tests/support/cli.js";
import { openCodebase } from "../source/codebase.js";
import { nameOf } from "../source/syntax.js";
import { argument } from "../values/calls.js";
import { field } from "../values/members.js";
import { texts } from "../values/value.js";
import { trace } from "./trace.js";

const START = `import express from "express";
import { Resend } from "resend";
const app = express();
const resend = new Resend();
function deliver(mail) { return resend.emails.send({ from: "a@acme.dev", ...mail }); }`;

const traced = (code) => trace(openCodebase(tempDir({ "app.ts": `${START}\n${code}` }), []), []);
// One send may be reached by several paths, such as through a wrapper and around it.
const subjectsOf = (sends) => [
  ...new Set(sends.flatMap(({ site }) => texts(field(argument(site, 0), "subject")))),
];
const subjectsByEntry = (code) =>
  Object.fromEntries(traced(code).reaches.map(({ entry, sends }) => [entry.label, subjectsOf(sends)]));

test("a send through two wrappers has their names, its provider and the caller's argument", () => {
  const { reaches } = traced(`
    const notify = (subject) => deliver({ subject: "Acme: " + subject });
    function signUp() { notify("Welcome"); }
    app.post("/signup", signUp);`);
  expect(reaches).toMatchObject([{ method: "POST", sends: [{ provider: "resend" }] }]);
  expect(reaches[0].sends[0].functions.map(nameOf)).toEqual(["signUp", "notify", "deliver"]);
  expect(subjectsOf(reaches[0].sends)).toEqual(["Acme: Welcome"]);
});

test("a shared wrapper gives each route only the branch that its argument takes", () => {
  const code = `
    function notify(kind) {
      if (kind === "silent") return;
      deliver({ subject: kind === "reset" ? "Reset" : "Hello" });
    }
    app.post("/reset", () => notify("reset"));
    app.post("/hello", () => notify("other"));
    app.post("/silent", () => notify("silent"));`;
  expect(subjectsByEntry(code)).toEqual({ "/reset": ["Reset"], "/hello": ["Hello"] });
});

test("one higher-order function sends only where it wraps a sender", () => {
  const code = `
    const withRetry = (work) => (...args) => work(...args);
    const send = withRetry(deliver);
    const log = withRetry((line) => console.log(line));
    app.post("/send", () => send({ subject: "Sent" }));
    app.post("/log", () => log({ subject: "Logged" }));`;
  expect(subjectsByEntry(code)).toEqual({ "/send": ["Sent"] });
});

test("an event carries its payload to the listener that sends", () => {
  const { reaches } = traced(`
    import { EventEmitter } from "node:events";
    const bus = new EventEmitter();
    bus.on("paid", ({ subject }) => deliver({ subject }));
    bus.on("left", () => deliver({ subject: "Goodbye" }));
    app.post("/pay", () => bus.emit("paid", { subject: "Receipt" }));`);
  const { sends } = reaches.find(({ entry }) => entry.label === "/pay");
  expect([subjectsOf(sends), sends[0].via]).toEqual([["Receipt"], ["event:paid"]]);
});

test("a sender that no entry point calls is unreached", () => {
  const { reaches, unreachedSends } = traced('export function unused() { deliver({ subject: "Old" }); }');
  expect([reaches, subjectsOf(unreachedSends)]).toEqual([[], ["Old"]]);
});
