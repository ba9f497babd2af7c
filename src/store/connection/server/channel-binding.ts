// channel_binding=require. pg binds a login to its TLS channel if the server offers to, but cannot insist on it.
import type pg from "pg";

/** To be called before the client connects, so that no password is sent to a server that will not bind. */
export function requireChannelBinding({ connection }: pg.Client): void {
  let isBound = false;
  const refuse = (): void => {
    // The server's word that it is ready may have come in the same packet, and pg must not act on it.
    connection.removeAllListeners("readyForQuery");
    connection.stream.destroy(
      new Error("channel_binding=require, and the server did not ask for a SCRAM password bound to TLS"),
    );
  };
  connection.on("authenticationCleartextPassword", refuse);
  connection.on("authenticationMD5Password", refuse);
  connection.on("authenticationSASL", ({ mechanisms }: { mechanisms: string[] }) => {
    if (!mechanisms.includes("SCRAM-SHA-256-PLUS")) refuse();
  });
  // pg fails the connection if this message does not prove that the server knows the password.
  connection.on("authenticationSASLFinal", () => (isBound = true));
  connection.once("authenticationOk", () => isBound || refuse());
  // A server could leave that message out.
  connection.once("readyForQuery", () => isBound || refuse());
}
