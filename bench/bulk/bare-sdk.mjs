import { readFileSync } from "node:fs";
import { SESv2Client, SendEmailCommand } from "@aws-sdk/client-sesv2";

// The peer: one fixed request, so many times, with nothing rendered, signed for unsubscribing or logged.
const [file = "", count, concurrency] = process.argv.slice(2);
const input = JSON.parse(readFileSync(file, "utf8"));
const client = new SESv2Client();
let left = Number(count);

async function work() {
  while (left-- > 0) await client.send(new SendEmailCommand(input));
}

await Promise.all(Array.from({ length: Number(concurrency) }, work));
client.destroy();
