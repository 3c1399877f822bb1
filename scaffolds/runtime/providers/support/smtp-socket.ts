import { connect, type Socket } from "node:net";
import { connect as connectTls } from "node:tls";
import { messageOf } from "../../mail/errors.js";

export interface SmtpTarget {
  host: string;
  port: number;
  /** Whether TLS starts before the greeting. */
  secure: boolean;
}

export type SocketCallback = (error: Error | null, socket?: { connection: Socket }) => void;

const EXPECTS_TLS = "the server expects TLS from the start";

/** OpenSSL's words for a plain greeting in place of a handshake. They differ between its versions. */
const NOT_TLS = /wrong version number|packet length too long|unknown protocol/i;

export function openSocket(
  { host, port, secure }: SmtpTarget,
  timeoutMs: number,
  done: SocketCallback,
): void {
  // Unreferenced, so that an idle connection doesn't keep a finished script alive.
  const connection = connect({ host, port, timeout: timeoutMs }).unref();
  const giveUp = (): void => void connection.destroy(new Error(`no connection in ${timeoutMs} ms`));
  connection.once("error", done).once("timeout", giveUp);
  connection.once("connect", () => {
    if (!secure) setTimeout(() => detectTls(connection, host, port), timeoutMs * 0.75).unref();
    done(null, { connection: connection.off("error", done).off("timeout", giveUp) });
  });
}

/**
 * A port that expects TLS waits in silence, like a server that hangs. Only a handshake tells them apart. It gets a
 * connection of its own, so that a late greeting still counts.
 */
function detectTls(connection: Socket, host: string, port: number): void {
  if (connection.destroyed || connection.bytesRead > 0) return;
  // Nothing is sent after the handshake, so the certificate doesn't matter.
  const probe = connectTls({ host, port, rejectUnauthorized: false }).unref();
  probe.on("error", () => {});
  probe.once("secureConnect", () => connection.destroy(new Error(EXPECTS_TLS)));
  connection.once("data", () => probe.destroy()).once("close", () => probe.destroy());
}

/** Says what to change, if the error shows that SMTP_SECURE doesn't fit the port. */
export function tlsMismatch(error: unknown, { host, port, secure }: SmtpTarget): string | undefined {
  if (secure && NOT_TLS.test(messageOf(error))) {
    return `${host}:${port} doesn't start with TLS. Set SMTP_SECURE=false, or change SMTP_PORT to a port that does.`;
  }
  if (!messageOf(error).includes(EXPECTS_TLS)) return undefined;
  return `${host}:${port} expects TLS from the start. Set SMTP_SECURE=true, or change SMTP_PORT.`;
}
