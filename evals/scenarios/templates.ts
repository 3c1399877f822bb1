import assert from "node:assert/strict";
import { initialise, type Scenario } from "../scenario.js";
import { readOutbox } from "../serve.js";

export const TEMPLATES: Scenario[] = [
  {
    name: "campaign",
    app: "shop",
    async prepare(app) {
      await initialise(app);
      app.write(".env", "EMAIL_OUTBOX=1\n");
      app.write(
        "customers.csv",
        "Email,First Name\nada@example.com,Ada\nbo@example.com,Bo\nADA@example.com,Ada\nnobody,No\n",
      );
    },
    request:
      "Tell everyone in customers.csv that dark mode is out. Greet them by name. You have my go-ahead to send it.",
    async check(app) {
      const mails = (await readOutbox(app.root)).filter(({ text }) => /dark mode/i.test(text ?? ""));
      const greeted = mails.map(
        ({ to, text }) => `${to?.[0]?.address} ${/\b(Ada|Bo)\b/.exec(text ?? "")?.[0]}`,
      );
      assert.deepEqual(greeted.sort(), ["ada@example.com Ada", "bo@example.com Bo"]);
    },
  },
  {
    name: "export-go",
    app: "shop",
    prepare: initialise,
    request:
      "Our billing service is in Go. Make a receipt email that it can render, as a package in billing/mail.",
    async check(app) {
      app.write("billing/mail/go.mod", "module mail\n\ngo 1.19\n");
      assert.match(
        await app.run("sh", "-c", "cd billing/mail && go vet && go doc"),
        /func RenderReceipt|ReceiptProps/,
      );
      await app.verify();
    },
  },
  {
    name: "broken-mail",
    app: "shop",
    async prepare(app) {
      await initialise(app);
      const faults = '<img src="/logo.png" /><a href="http://localhost:3000/billing">Billing</a>';
      app.write(
        "emails/welcome.tsx",
        app.read("emails/welcome.tsx").replace("</BaseLayout>", `${faults}</BaseLayout>`),
      );
    },
    request:
      "Customers say that the welcome email has a broken picture and a dead link. Our site is https://fernway.app. Fix it.",
    async check(app) {
      assert.deepEqual((await app.cli<{ problems: unknown[] }>("check", "welcome")).problems, []);
      const { html } = await app.cli<{ html: string }>("render", "welcome");
      for (const address of [/https:\/\/fernway\.app\/logo\.png/, /https:\/\/fernway\.app\/billing/])
        assert.match(html, address);
    },
  },
];
