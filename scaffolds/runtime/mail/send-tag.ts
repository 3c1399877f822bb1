/** The name under which a provider carries a message's `sendId` to its webhooks. */
export const SEND_TAG = "send_id";

/** Tags hold at most 256 letters, digits, `_` and `-`. An id of more than 192 bytes gets none. */
export function encodeSendTag(sendId: string | undefined): string | undefined {
  const tag = Buffer.from(sendId ?? "").toString("base64url");
  return tag && tag.length <= 256 ? tag : undefined;
}

export function decodeSendTag(tag: string | undefined): string | undefined {
  const sendId = Buffer.from(tag ?? "", "base64url").toString();
  return tag && encodeSendTag(sendId) === tag ? sendId : undefined;
}
