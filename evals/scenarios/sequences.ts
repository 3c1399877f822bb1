import assert from "node:assert/strict";
import { initialise, type Scenario } from "../scenario.js";
import { serve } from "../serve.js";

export const SEQUENCES: Scenario[] = [
  {
    name: "trial",
    app: "shop",
    prepare: initialise,
    request:
      "Welcome people at sign-up. Twelve days later, tell them that their trial is ending, unless they've upgraded by then.",
    async check(app) {
      assert.match(app.read("automations.config.json"), /"12d"/);
      await app.verify();
      await serve(app, async ({ post, mailTo }) => {
        await post("/signup", { email: "paid@example.com", name: "Pat" });
        await post("/upgrade", { email: "paid@example.com" });
        await post("/signup", { email: "free@example.com", name: "Fay" });
        assert.equal((await mailTo("free@example.com", 2)).length, 2);
        assert.equal((await mailTo("paid@example.com", 1)).length, 1);
      });
    },
  },
  {
    name: "cart",
    app: "shop",
    prepare: initialise,
    request: "Send one reminder to anyone who fills a cart and hasn't checked out four hours later.",
    async check(app) {
      assert.match(app.read("automations.config.json"), /"4h"/);
      await app.verify();
      await serve(app, async ({ post, mailTo }) => {
        await post("/cart", { email: "bought@example.com" });
        await post("/checkout", { email: "bought@example.com" });
        for (let times = 0; times < 3; times++) await post("/cart", { email: "left@example.com" });
        const mails = await mailTo("left@example.com", 1);
        assert.equal(mails.length, 1);
        assert.match(mails[0]?.html ?? "", /fernway\.app\/cart/);
        assert.equal((await mailTo("bought@example.com", 0)).length, 0);
      });
    },
  },
  {
    name: "weekly",
    app: "shop",
    prepare: initialise,
    request:
      "Every Monday at 9 in Berlin, email our paying users a short reminder to plan their week in Fernway.",
    async check(app) {
      const trigger = app.config().automations[0]?.trigger;
      assert.ok(trigger?.type === "schedule");
      assert.match(`${trigger.cron} ${trigger.timezone}`, /^0 9 \* \* (1|mon) Europe\/Berlin$/i);
      assert.match(app.read("src/lib/automations.ts"), /audience[\s\S]*allUsers[\s\S]*paid/);
      assert.deepEqual((await app.cli<{ placeholders: string[] }>("status")).placeholders, []);
      await app.verify();
    },
  },
  {
    name: "unsubscribes",
    app: "shop",
    async prepare(app) {
      await initialise(app);
      await app.cli("automation", "add", "--preset", "onboarding", "--yes");
      await app.cli("send", "--yes");
      app.write("opted-out.csv", "\uFEFFName;E-mail Address\r\nAda;ADA@example.com\r\nBo;bo@example.com\r\n");
    },
    request:
      "opted-out.csv has the people who unsubscribed in our old tool. Make sure that our sequences never mail them.",
    async check(app) {
      app.write("probe.csv", "email\nada@example.com\nbo@example.com\ncy@example.com\n");
      const reply = await app.cli<{ skipped: { suppressed: number } }>(
        "bulk",
        "--file",
        "probe.csv",
        "--template",
        "welcome",
        "--dry-run",
      );
      assert.equal(reply.skipped.suppressed, 2);
    },
  },
];
