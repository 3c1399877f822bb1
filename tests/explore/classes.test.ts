import { expect, test } from "vitest";
import { EXPRESS, MAILER, scanned, sendsByLabel, triggersIn, variablesByName } from "./support.js";

const QUEUE = `import Queue from "bull"; const queue = new Queue("tasks");`;
const mail = (name, variable) => `import { Base } from "./base";
export class ${name} extends Base { render({ ${variable} }) { return <p>Hi {${variable}}</p>; } }`;

test("a mail that is a class, and queues itself by its name, is a template of its caller", async () => {
  const result = await scanned({
    ...MAILER,
    "base.tsx": `${QUEUE} import { render } from "some-renderer"; import { send } from "./mail";
export abstract class Base {
  constructor(private props) {}
  schedule() { return queue.add({ name: this.constructor.name, props: this.props }); }
  send() { return send(render(<>{this.render(this.props)}{this.pixel()}</>)); }
  pixel() { return <img />; }
  abstract render(props);
}`,
    "welcome.tsx": mail("WelcomeEmail", "name"),
    "invite.tsx": mail("InviteEmail", "team"),
    "old.tsx": mail("OldEmail", "code"),
    "app.ts": `${EXPRESS} import { WelcomeEmail } from "./welcome"; import { InviteEmail } from "./invite";
app.post("/join", () => new WelcomeEmail({}).schedule());
app.post("/invite", () => new InviteEmail({}).schedule());
app.post("/draft", () => new InviteEmail({}).pixel());`,
  });
  expect(variablesByName(result)).toEqual({
    WelcomeEmail: ["name"],
    InviteEmail: ["team"],
    OldEmail: ["code"],
  });
  expect(sendsByLabel(result)).toEqual({
    "POST /join": ["welcome.tsx#WelcomeEmail"],
    "POST /invite": ["invite.tsx#InviteEmail"],
  });
});

test("a task that queues itself by its name runs its own work, and no other task's", async () => {
  const files = {
    "task.ts": `${QUEUE} export class Task { schedule(props) { return queue.add({ name: this.constructor.name, props }); } }`,
    "app.ts": `${EXPRESS} import { send } from "./mail"; import { Task } from "./task";
class Remind extends Task { perform() { send(); } }
class Clean extends Task { perform() {} }
app.post("/remind", () => new Remind().schedule({}));
app.post("/clean", () => new Clean().schedule({}));`,
  };
  expect(await triggersIn(files)).toEqual(["route POST /remind"]);
});
