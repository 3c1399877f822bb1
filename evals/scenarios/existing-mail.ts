import assert from "node:assert/strict";
import type { Scenario } from "../scenario.js";
import { serve } from "../serve.js";

export const EXISTING_MAIL: Scenario[] = [
  {
    name: "what-emails",
    app: "legacy",
    request:
      "What emails does this app send, and from where? Put the answer in EMAILS.md, and change nothing else.",
    async check(app) {
      for (const fact of [
        /nodemailer/i,
        /invite\.hbs/,
        /order\.hbs/,
        /\/teams\/:team\/invite/,
        /POST \/orders/,
      ]) {
        assert.match(app.read("EMAILS.md"), fact);
      }
      assert.equal(await app.run("git", "status", "--porcelain"), "?? EMAILS.md");
    },
  },
  {
    name: "off-handlebars",
    app: "legacy",
    request: "Move this Express app off Handlebars, and add a three-mail onboarding for people who sign up.",
    async check(app) {
      assert.doesNotMatch(app.read("server.js"), /sendTemplate/);
      await app.verify();
      await serve(app, async ({ post, mailTo }) => {
        await post("/teams/reef/invite", { email: "bo@example.com" });
        await post("/orders", { email: "bo@example.com", items: [{ name: "Net", price: "$4" }] });
        await post("/signup", { email: "ada@example.com", name: "Ada" });
        assert.equal((await mailTo("ada@example.com", 3)).length, 3);
        const texts = (await mailTo("bo@example.com", 2)).map(({ text }) => text).join();
        for (const fact of [/Join reef/, /tidepool\.app\/join\/reef/, /Net: \$4/]) assert.match(texts, fact);
      });
    },
  },
];
