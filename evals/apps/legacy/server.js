const express = require("express");
const { sendTemplate } = require("./mailer");

const app = express();
app.use(express.json());

app.post("/signup", (request, response) => {
  response.status(201).json({ email: request.body.email, name: request.body.name });
});

app.post("/teams/:team/invite", async (request, response) => {
  const { team } = request.params;
  const joinUrl = `https://tidepool.app/join/${team}`;
  await sendTemplate(request.body.email, "You are invited", "invite", { team, joinUrl });
  response.json({ ok: true });
});

app.post("/orders", async (request, response) => {
  await sendTemplate(request.body.email, "Your order", "order", { items: request.body.items });
  response.json({ ok: true });
});

app.listen(Number(process.env.PORT ?? 3000), "127.0.0.1");
