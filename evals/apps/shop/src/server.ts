import { randomUUID } from "node:crypto";
import express from "express";
import { findUser, saveUser } from "./db.js";

const SITE = "https://fernway.app";
const app = express();
app.use(express.json());

app.post("/signup", async (request, response) => {
  const user = await saveUser({ email: request.body.email, name: request.body.name, plan: "trial" });
  response.status(201).json({ email: user.email });
});

app.post("/forgot", async (request, response) => {
  const user = await findUser(request.body.email);
  if (user) await saveUser({ ...user, resetToken: randomUUID() });
  response.json({ ok: true });
});

app.get("/reset/:token", (_request, response) => {
  response.send("Choose a new password");
});

app.post("/upgrade", async (request, response) => {
  const user = await findUser(request.body.email);
  if (user) await saveUser({ ...user, plan: "paid" });
  response.json({ ok: true, manage: `${SITE}/billing` });
});

app.post("/cart", (request, response) => {
  response.json({ email: request.body.email, cartUrl: `${SITE}/cart` });
});

app.post("/checkout", (request, response) => {
  response.json({ email: request.body.email, orderId: randomUUID() });
});

app.listen(Number(process.env.PORT ?? 3000), "127.0.0.1");
