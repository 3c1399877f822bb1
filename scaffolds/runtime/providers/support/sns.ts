import { createPublicKey, createVerify, type KeyObject } from "node:crypto";
import { readPath } from "../../mail/data.js";
import type { WebhookCall } from "../../mail/message.js";
import { invalidSignature, requireRecent, textAt, timeAt } from "./webhook.js";

const NOTIFICATION_FIELDS = ["Message", "MessageId", "Subject", "Timestamp", "TopicArn", "Type"];
const CONFIRMATION_FIELDS = [
  "Message",
  "MessageId",
  "SubscribeURL",
  "Timestamp",
  "Token",
  "TopicArn",
  "Type",
];
const SNS_DIGESTS = new Map([
  ["1", "sha1"],
  ["2", "sha256"],
]);
const TOPIC_ARN = /^arn:aws(-cn|-us-gov)?:sns:([a-z]{2,4}(?:-gov)?-[a-z]+-\d+):/;

// When SNS repeats a call, it keeps the first timestamp. A replay within this time is dropped by its message id.
const SNS_TOLERANCE_MS = 25 * 60 * 60 * 1000;

const signingKeys = new Map<string, KeyObject>();

/** Verifies a call from SNS, and returns its notification. A new subscription is confirmed, and returns nothing. */
export async function readSns(call: WebhookCall): Promise<{ id: string; message: string } | undefined> {
  const sns = call.json();
  const topic = textAt(sns, "TopicArn");
  // Any AWS account can have SNS sign a message, so the signature alone proves nothing.
  if (!topic || !call.secret.split(/[\s,]+/).includes(topic))
    throw invalidSignature("This is not the configured topic.");
  requireRecent(timeAt(sns, "Timestamp") ?? Number.NaN, call.now, SNS_TOLERANCE_MS);

  const type = textAt(sns, "Type");
  const digest = SNS_DIGESTS.get(textAt(sns, "SignatureVersion") ?? "");
  const certificate = snsUrl(textAt(sns, "SigningCertURL"), topic);
  if (!digest || certificate.search || !/^\/[\w-]+\.pem$/.test(certificate.pathname))
    throw invalidSignature();
  const verifier = createVerify(digest);
  for (const name of type === "Notification" ? NOTIFICATION_FIELDS : CONFIRMATION_FIELDS) {
    const value = readPath(sns, name);
    if (typeof value === "string") verifier.update(`${name}\n${value}\n`);
  }
  const key = await signingKey(certificate, call.fetch);
  if (!verifier.verify(key, textAt(sns, "Signature") ?? "", "base64")) throw invalidSignature();

  if (type === "SubscriptionConfirmation") {
    const url = snsUrl(textAt(sns, "SubscribeURL"), topic);
    if (url.searchParams.get("TopicArn") !== topic)
      throw invalidSignature("This is not the configured topic.");
    await fetchFromSns(url, call.fetch);
  }
  if (type !== "Notification") return undefined;
  return { id: textAt(sns, "MessageId") ?? "", message: textAt(sns, "Message") ?? "" };
}

/** Allows only the host of the topic's region. A pattern such as sns.*.amazonaws.com would also match an S3 bucket. */
function snsUrl(text: string | undefined, topic: string): URL {
  const [, partition, region] = TOPIC_ARN.exec(topic) ?? [];
  const origin = `https://sns.${region}.amazonaws.com${partition === "-cn" ? ".cn" : ""}`;
  if (!region || !text?.startsWith(`${origin}/`))
    throw invalidSignature("The message names a host that is not SNS.");
  return new URL(text);
}

async function signingKey(url: URL, get: typeof fetch): Promise<KeyObject> {
  const id = url.origin + url.pathname;
  const key = signingKeys.get(id) ?? createPublicKey(await fetchFromSns(url, get));
  signingKeys.set(id, key);
  return key;
}

async function fetchFromSns(url: URL, get: typeof fetch): Promise<string> {
  const response = await get(url.href, { redirect: "manual", signal: AbortSignal.timeout(10_000) });
  if (!response.ok) throw new Error(`SNS answered ${response.status} for ${url.origin}${url.pathname}`);
  return response.text();
}
