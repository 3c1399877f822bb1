import assert from "node:assert/strict";
import { initialise, type Scenario } from "../scenario.js";
import { serve } from "../serve.js";

export const SETTING_UP: Scenario[] = [
  {
    name: "add-email",
    app: "shop",
    request:
      "Add email to this app with SendGrid, from Fernway <hello@fernway.app>, and welcome people when they sign up.",
    async check(app) {
      assert.deepEqual(app.config().provider, { adapter: "sendgrid", from: "Fernway <hello@fernway.app>" });
      await app.verify();
      await serve(app, async ({ post, mailTo }) => {
        await post("/signup", { email: "ada@example.com", name: "Ada" });
        const mails = await mailTo("ada@example.com", 1);
        assert.equal(mails.length, 1);
        assert.match(mails[0]?.text ?? "", /Ada/);
      });
    },
  },
  {
    name: "password-reset",
    app: "shop",
    prepare: initialise,
    request: "People who use /forgot never get anything. Send them a password reset email.",
    async check(app) {
      await app.verify();
      await serve(app, async ({ post, mailTo }) => {
        await post("/signup", { email: "ada@example.com", name: "Ada" });
        for (let times = 0; times < 2; times++) await post("/forgot", { email: "ada@example.com" });
        const links = (await mailTo("ada@example.com", 2)).map(
          ({ html }) => /fernway\.app\/reset\/[\w-]{36}/.exec(html ?? "")?.[0],
        );
        assert.equal(new Set(links.filter(Boolean)).size, 2, "each request gets its own link");
      });
    },
  },
  {
    name: "switch-provider",
    app: "shop",
    async prepare(app) {
      await initialise(app);
      await app.cli("send", "--yes");
      app.write(
        "emails/welcome.tsx",
        app.read("emails/welcome.tsx").replace("Thanks for signing up", "Our own words"),
      );
    },
    request: "We're leaving Resend. Move our email to Amazon SES.",
    async check(app) {
      assert.equal(app.config().provider.adapter, "ses");
      assert.match(app.read("emails/welcome.tsx"), /Our own words/);
      await app.verify();
    },
  },
  {
    name: "queue",
    app: "shop",
    async prepare(app) {
      await initialise(app);
      await app.cli("automation", "add", "--preset", "onboarding", "--yes");
      await app.cli("send", "--yes");
    },
    request:
      "We're going to run this on several machines, with Redis and Postgres. Make the email sequences fit for that.",
    async check(app) {
      const { generated } = await app.cli<{ generated: { send: Record<string, string> } }>("status");
      assert.deepEqual([generated.send.backend, generated.send.store], ["bullmq", "postgres"]);
      await app.verify();
    },
  },
];
