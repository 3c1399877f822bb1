import { createHmac, generateKeyPairSync, type KeyObject, sign } from "node:crypto";

// Webhook calls as each provider signs them, with keys made here.

export const RESEND_SECRET = `whsec_${Buffer.from("a dummy signing secret").toString("base64")}`;

export function resendCall(event: object, { id = "msg_1", at = Date.now() } = {}) {
  // Indented, so that a body that was parsed and written again no longer fits its signature.
  const body = JSON.stringify(event, null, 1);
  const timestamp = String(Math.floor(at / 1000));
  const hmac = createHmac("sha256", Buffer.from(RESEND_SECRET.slice(6), "base64"));
  const signature = `v1,${hmac.update(`${id}.${timestamp}.${body}`).digest("base64")}`;
  const headers = { "svix-id": id, "svix-timestamp": timestamp, "svix-signature": signature };
  return { method: "POST", body, headers: { ...headers, "content-type": "application/json" } };
}

export function sendgridSigner() {
  const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "prime256v1" });
  return {
    publicKey: publicKey.export({ type: "spki", format: "der" }).toString("base64"),
    call(events: unknown[], { at = Date.now() } = {}) {
      const body = `${JSON.stringify(events)}\r\n`;
      const timestamp = String(Math.floor(at / 1000));
      const signature = sign("sha256", Buffer.from(timestamp + body), privateKey).toString("base64");
      const headers = {
        "content-type": "application/json",
        "x-twilio-email-event-webhook-timestamp": timestamp,
        "x-twilio-email-event-webhook-signature": signature,
      };
      return { method: "POST", body, headers };
    },
  };
}

export const SNS_TOPIC = "arn:aws:sns:eu-west-1:123456789012:email";
export const SNS_ORIGIN = "https://sns.eu-west-1.amazonaws.com";

/** Hand `certificate` out through an injected fetch. */
export function snsSigner() {
  const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  return {
    certificate: selfSigned(publicKey, privateKey),
    /** `later` changes fields after they are signed. */
    call(fields: Record<string, string>, later: Record<string, string> = {}) {
      const { SignatureVersion = "2", SigningCertURL = `${SNS_ORIGIN}/Service-1.pem`, ...given } = fields;
      const defaults = { Type: "Notification", MessageId: "sns-1", TopicArn: SNS_TOPIC, Message: "Hello" };
      const signed = { ...defaults, Timestamp: new Date().toISOString(), ...given };
      const lines = Object.keys(signed)
        .sort()
        .map((name) => `${name}\n${signed[name]}\n`);
      const digest = SignatureVersion === "1" ? "sha1" : "sha256";
      const Signature = sign(digest, Buffer.from(lines.join("")), privateKey).toString("base64");
      const body = JSON.stringify({ ...signed, SignatureVersion, SigningCertURL, Signature, ...later });
      return { method: "POST", body, headers: { "content-type": "text/plain" } };
    },
  };
}

function der(tag: number, ...parts: Buffer[]): Buffer {
  const content = Buffer.concat(parts);
  const { length } = content;
  return Buffer.concat([
    Buffer.from([tag, ...(length < 128 ? [length] : [0x82, length >> 8, length & 255])]),
    content,
  ]);
}

/** The least that X.509 asks for, since Node can read certificates but not make them. */
function selfSigned(publicKey: KeyObject, privateKey: KeyObject): string {
  const sha256WithRsa = Buffer.from("300d06092a864886f70d01010b0500", "hex");
  const name = der(
    0x30,
    der(0x31, der(0x30, Buffer.from("0603550403", "hex"), der(0x0c, Buffer.from("sns")))),
  );
  const validity = der(
    0x30,
    der(0x17, Buffer.from("200101000000Z")),
    der(0x17, Buffer.from("490101000000Z")),
  );
  const key = publicKey.export({ type: "spki", format: "der" });
  const body = der(0x30, der(0x02, Buffer.from([1])), sha256WithRsa, name, validity, name, key);
  const whole = der(0x30, body, sha256WithRsa, der(0x03, Buffer.from([0]), sign("sha256", body, privateKey)));
  const lines = whole.toString("base64").replace(/.{1,64}/g, "$&\n");
  return `-----BEGIN CERTIFICATE-----\n${lines}-----END CERTIFICATE-----\n`;
}
