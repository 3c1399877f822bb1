import { Resend } from "resend";
import { describe, expect, test, vi } from "vitest";
import { createHandler } from "../../scaffolds/runtime/http/handler.js";
import { provider as resend } from "../../scaffolds/runtime/providers/resend.js";
import { provider as sendgrid } from "../../scaffolds/runtime/providers/sendgrid.js";
import { provider as ses } from "../../scaffolds/runtime/providers/ses.js";
import { encodeSendTag } from "../../scaffolds/runtime/providers/support/webhook.js";
import {
  RESEND_SECRET,
  resendCall,
  SNS_ORIGIN,
  SNS_TOPIC,
  sendgridSigner,
  snsSigner,
} from "../support/signed-calls.js";

const to = "ada@example.com";
const url = "https://example.com/pricing";
const time = "2026-01-02T03:04:05.000Z";
const tag = encodeSendTag("run:1");
const about = { to, at: Date.parse(time), sendId: "run:1", messageId: "mail-1" };
const refused = { status: 401, events: [] };
const DAYS_AGO = Date.now() - 2 * 86_400_000;

/** `fetch` is always a stand-in: nothing here reaches the network. */
async function deliver({ webhook }, secret, call, fetch = vi.fn()) {
  const events = [];
  const automations = { recordDeliveryEvents: async (batch) => events.push(...batch) };
  const handler = createHandler({
    automations,
    webhook,
    env: { [webhook.settings[0].key]: secret },
    fetch,
    log() {},
  });
  const { status } = await handler(new Request("http://localhost/api/automations/webhook", call));
  return { status, events };
}

describe("resend", () => {
  const post = (call, secret = RESEND_SECRET) => deliver(resend, secret, call);
  const event = (type, more) => ({
    type,
    created_at: time,
    data: { email_id: "mail-1", to: ["Ada <ADA@example.com>"], tags: { send_id: tag }, ...more },
  });
  const permanent = { bounce: { type: "Permanent" } };

  test("accepts what Resend's own SDK accepts, among other signatures", async () => {
    const call = resendCall(event("email.opened"));
    const { "svix-id": id, "svix-timestamp": timestamp } = call.headers;
    const signature = `v1,b2xk ${call.headers["svix-signature"]}`;
    const check = { payload: call.body, headers: { id, timestamp, signature }, webhookSecret: RESEND_SECRET };
    expect(new Resend("re_dummy").webhooks.verify(check)).toEqual(event("email.opened"));
    expect(
      (await post({ ...call, headers: { ...call.headers, "svix-signature": signature } })).events,
    ).toHaveLength(1);
  });

  test.each([
    ["email.delivered", {}, [{ type: "delivered" }]],
    ["email.clicked", { click: { link: url } }, [{ type: "clicked", url }]],
    ["email.complained", {}, [{ type: "complained" }]],
    ["email.bounced", permanent, [{ type: "bounced" }]],
    ["email.bounced", { bounce: { type: "Transient" } }, []],
    [
      "email.bounced",
      { ...permanent, to: ["copy@example.com"], tags: { send_id: tag, has_copies: "1" } },
      [{ type: "bounced", to: "copy@example.com" }],
    ],
    [
      "email.failed",
      { failed: { reason: "reached_daily_quota" } },
      [{ type: "failed", reason: "reached_daily_quota" }],
    ],
    [
      "email.suppressed",
      { suppressed: { message: "On the list" } },
      [{ type: "failed", reason: "On the list" }],
    ],
    ["email.bounced", { ...permanent, to: [to, "bob@example.com"] }, []],
    ["contact.created", {}, []],
  ])("reads %s with %j", async (type, more, expected) => {
    const events = expected.map((fields) => ({ id: "msg_1", ...about, ...fields }));
    expect(await post(resendCall(event(type, more)))).toEqual({ status: 200, events });
  });

  test("refuses another body, id or secret, no signature, and a time six minutes off", async () => {
    const call = resendCall(event("email.complained"));
    expect(await post({ ...call, body: `${call.body} ` })).toEqual(refused);
    expect(await post({ ...call, headers: { ...call.headers, "svix-id": "msg_2" } })).toEqual(refused);
    expect(await post({ ...call, headers: {} })).toEqual(refused);
    expect(await post(call, "whsec_b3RoZXI=")).toEqual(refused);
    for (const off of [-360_000, 360_000])
      expect(await post(resendCall({}, { at: Date.now() + off }))).toEqual(refused);
  });
});

describe("sendgrid", () => {
  const { publicKey, call } = sendgridSigner();
  const event = (name, more) => ({
    ...{ event: name, sg_event_id: name, email: to, timestamp: about.at / 1000 },
    ...{ send_id: tag, sg_message_id: "mail-1.filter0", ...more },
  });

  test("reads a batch, and passes over blocks, other kinds and broken entries", async () => {
    const batch = [event("delivered"), event("open"), event("click", { url }), event("spamreport")];
    batch.push(
      event("bounce", { type: "bounce", reason: "550" }),
      event("dropped", { reason: "Bounced Address" }),
      event("bounce", { type: "blocked" }),
      event("deferred"),
      null,
    );
    expect((await deliver(sendgrid, publicKey, call(batch))).events).toEqual([
      { ...about, id: "delivered", type: "delivered" },
      { ...about, id: "open", type: "opened" },
      { ...about, id: "click", type: "clicked", url },
      { ...about, id: "spamreport", type: "complained" },
      { ...about, id: "bounce", type: "bounced" },
      { ...about, id: "dropped", type: "failed", reason: "Bounced Address" },
    ]);
  });

  test("takes a PEM key and a batch of 768 KB, but not one past 1 MB", async () => {
    const pem = `-----BEGIN PUBLIC KEY-----\n${publicKey}\n-----END PUBLIC KEY-----`;
    expect((await deliver(sendgrid, pem, call(["x".repeat(768 * 1024)]))).status).toBe(200);
    expect((await deliver(sendgrid, pem, call(["x".repeat(1024 * 1024)]))).status).toBe(413);
  });

  test("refuses another body or key, no signature, and an old call; a key that is none closes it", async () => {
    const signed = call([event("bounce")]);
    expect(await deliver(sendgrid, publicKey, { ...signed, body: signed.body.trim() })).toEqual(refused);
    expect(await deliver(sendgrid, sendgridSigner().publicKey, signed)).toEqual(refused);
    expect(await deliver(sendgrid, publicKey, { ...signed, headers: {} })).toEqual(refused);
    expect(await deliver(sendgrid, publicKey, call([], { at: DAYS_AGO }))).toEqual(refused);
    expect((await deliver(sendgrid, "SG.an-api-key", signed)).status).toBe(503);
  });
});

describe("ses", () => {
  const { certificate, call } = snsSigner();
  const aws = () => vi.fn(async () => new Response(certificate));
  const post = (signed, fetch = aws()) => deliver(ses, `arn:other, ${SNS_TOPIC}`, signed, fetch);
  const mail = { messageId: "mail-1", destination: ["bob@example.com", to], tags: { send_id: [tag] } };
  const bounce = { timestamp: time, bounceType: "Permanent", bouncedRecipients: [{ emailAddress: to }] };
  const complaint = { timestamp: time, complainedRecipients: [{ emailAddress: to }] };
  const subscribe = `${SNS_ORIGIN}/?Action=ConfirmSubscription&TopicArn=${SNS_TOPIC}&Token=1`;
  const confirmation = (SubscribeURL) => call({ Type: "SubscriptionConfirmation", Token: "1", SubscribeURL });

  test.each([
    [{ eventType: "Bounce", bounce }, [{ type: "bounced" }]],
    [{ notificationType: "Bounce", bounce }, [{ type: "bounced" }]],
    [{ eventType: "Bounce", bounce: { ...bounce, bounceType: "Transient" } }, []],
    [{ eventType: "Complaint", complaint }, [{ type: "complained" }]],
    [{ eventType: "Complaint", complaint: { ...complaint, complaintFeedbackType: "not-spam" } }, []],
    [{ eventType: "Delivery", delivery: { timestamp: time, recipients: [to] } }, [{ type: "delivered" }]],
    [
      { eventType: "Click", click: { timestamp: time, link: url } },
      [{ type: "clicked", url, to: "bob@example.com" }],
    ],
    [{ eventType: "Send" }, []],
  ])("reads event %#, under both signature versions", async (event, expected) => {
    const Message = JSON.stringify({ mail, ...event });
    const events = expected.map((fields) => ({ id: "sns-1:0", ...about, ...fields }));
    expect(await post(call({ Message }))).toEqual({ status: 200, events });
    expect(await post(call({ Message, Subject: "ü", SignatureVersion: "1" }))).toEqual({
      status: 200,
      events,
    });
  });

  test.each([
    [{ eventType: "Reject", reject: { reason: "Bad content" } }, "Bad content"],
    [{ eventType: "Rendering Failure", failure: { errorMessage: "No name" } }, "No name"],
  ])("%j fails the mail for each recipient", async (event, reason) => {
    const { events } = await post(call({ Message: JSON.stringify({ mail, ...event }) }));
    expect(events).toMatchObject(
      mail.destination.map((to) => ({ type: "failed", to, reason, sendId: "run:1" })),
    );
  });

  test("refuses a changed message, another signer and an old one", async () => {
    expect(await post(call({}, { Message: "Other" }))).toEqual(refused);
    expect(await post(snsSigner().call({}))).toEqual(refused);
    expect(await post(call({ Timestamp: new Date(DAYS_AGO).toISOString() }))).toEqual(refused);
  });

  test.each([
    { TopicArn: SNS_TOPIC.replace("123456789012", "999999999999") },
    ...[
      "http://sns.eu-west-1.amazonaws.com/a.pem",
      "https://sns.eu-west-1.amazonaws.com.example.com/a.pem",
      "https://sns.eu-west-1.amazonaws.com@example.com/a.pem",
      "https://sns.eu-west-1.amazonaws.com:8443/a.pem",
      "https://sns.s3-eu-west-1.amazonaws.com/a.pem",
      `${SNS_ORIGIN}/?Action=ConfirmSubscription&x=.pem`,
    ].map((SigningCertURL) => ({ SigningCertURL })),
  ])("requests nothing for %j", async (fields) => {
    const fetch = aws();
    expect(await post(call(fields), fetch)).toEqual(refused);
    expect(fetch).not.toHaveBeenCalled();
  });

  test("requests a certificate until it has it, and follows no redirect", async () => {
    const signed = call({ SigningCertURL: `${SNS_ORIGIN}/Service-2.pem` });
    const fetch = aws().mockResolvedValueOnce(Response.redirect("https://example.com/"));
    for (const status of [500, 200, 200]) expect((await post(signed, fetch)).status).toBe(status);
    expect(fetch.mock.calls.map(([, { redirect }]) => redirect)).toEqual(["manual", "manual"]);
  });

  test("confirms a subscription only at SNS, for this topic, and when signed", async () => {
    const fetch = aws();
    const confirmed = () =>
      fetch.mock.calls.map(([address]) => address).filter((address) => !address.endsWith(".pem"));
    expect(await post(confirmation(subscribe.replace(SNS_ORIGIN, "https://example.com")), fetch)).toEqual(
      refused,
    );
    expect(await post(confirmation(subscribe.replace(":email", ":other")), fetch)).toEqual(refused);
    expect(
      await post(call({}, { Type: "SubscriptionConfirmation", SubscribeURL: subscribe }), fetch),
    ).toEqual(refused);
    expect(confirmed()).toEqual([]);
    expect((await post(confirmation(subscribe), fetch)).status).toBe(200);
    expect(confirmed()).toEqual([subscribe]);
  });
});
