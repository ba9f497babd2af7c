// Node's TLS options for a connection, from the files that libpq would read and with the checks that it would make.
import { type KeyObject, X509Certificate, createPrivateKey } from "node:crypto";
import { existsSync, readFileSync, readdirSync, statSync } from "node:fs";
import { isIP } from "node:net";
import { homedir } from "node:os";
import path from "node:path";
import type { ConnectionOptions, PeerCertificate } from "node:tls";
import type { ConnectionParameters } from "./parameters.js";
import type pg from "pg";

/** Where Debian, Red Hat, SUSE, and Alpine and macOS keep the authorities that they trust. */
const SYSTEM_BUNDLES = [
  "/etc/ssl/certs/ca-certificates.crt",
  "/etc/pki/tls/certs/ca-bundle.crt",
  "/etc/ssl/ca-bundle.pem",
  "/etc/ssl/cert.pem",
];

function defaultFile(name: string): string {
  if (process.platform === "win32") return path.join(process.env.APPDATA ?? "", "postgresql", name);
  try {
    return path.join(homedir(), ".postgresql", name);
  } catch {
    // A container's user may have no home, and so has no such file.
    return path.join("~", ".postgresql", name);
  }
}

function pemBlocks(file: string, label: "CERTIFICATE" | "X509 CRL"): string[] {
  const blocks = readFileSync(file, "latin1").match(
    new RegExp(`-----BEGIN (?:TRUSTED )?${label}-----[^-]+-----END [^-]+-----`, "g"),
  );
  if (blocks) return blocks;
  throw new Error(
    `${file} holds no ${label === "CERTIFICATE" ? "certificate" : "revocation list"} in PEM form`,
  );
}

function hashedFiles(folder: string | undefined, suffix: RegExp): string[] {
  if (!folder || !existsSync(folder)) return [];
  return readdirSync(folder)
    .filter((name) => suffix.test(name))
    .map((name) => path.join(folder, name));
}

/** The authorities that the operating system trusts. If none are found, Node's own list is used. */
function systemAuthorities(): string[] | undefined {
  const { SSL_CERT_FILE: file, SSL_CERT_DIR: folders = "" } = process.env;
  const files = [
    file || SYSTEM_BUNDLES.find((bundle) => existsSync(bundle)) || [],
    ...folders.split(path.delimiter).map((folder) => hashedFiles(folder, /\.\d+$/)),
  ].flat();
  return files.length ? files.flatMap((one) => pemBlocks(one, "CERTIFICATE")) : undefined;
}

function revocationLists(
  { revocationFile, revocationFolder }: ConnectionParameters,
  usual?: string,
): string[] {
  const file = revocationFile ?? (revocationFolder ? undefined : usual);
  const files = [...(file && existsSync(file) ? [file] : []), ...hashedFiles(revocationFolder, /\.r\d+$/)];
  if (revocationFolder && !files.length) throw new Error(`${revocationFolder} holds no revocation list`);
  return files.flatMap((one) => pemBlocks(one, "X509 CRL"));
}

/** In every mode, the server's certificate is checked if there is a root certificate to check it with. */
function trust(parameters: ConnectionParameters): ConnectionOptions {
  const { mode, rootCertificate: root } = parameters;
  if (mode === "no-verify") return { rejectUnauthorized: false };
  if (root === null || root === "system")
    return {
      rejectUnauthorized: true,
      ca: root ? systemAuthorities() : undefined,
      crl: revocationLists(parameters),
    };
  const file = root ?? defaultFile("root.crt");
  if (existsSync(file)) {
    const crl = revocationLists(parameters, defaultFile("root.crl"));
    return { rejectUnauthorized: true, ca: pemBlocks(file, "CERTIFICATE"), crl };
  }
  if (!mode.startsWith("verify")) return { rejectUnauthorized: false };
  throw new Error(
    `sslmode=${mode} needs a root certificate, and ${file} does not exist. Name one with sslrootcert, or give sslrootcert=system for a public authority`,
  );
}

function privateKey(file: string, passphrase: string | undefined): KeyObject {
  if (!existsSync(file)) throw new Error(`the client certificate has no key: ${file} does not exist`);
  const { mode, uid } = statSync(file);
  if (process.platform !== "win32" && mode & (uid === 0 ? 0o037 : 0o077))
    throw new Error(`others have access to the key ${file}. Give it the mode 0600, or 0640 if root owns it`);
  const key = readFileSync(file);
  for (const type of [undefined, "pkcs8", "pkcs1", "sec1"] as const) {
    try {
      return createPrivateKey({ key, passphrase: passphrase ?? "", ...(type && { type, format: "der" }) });
    } catch {
      // The key may be in the next form.
    }
  }
  throw new Error(`the key ${file} cannot be read. If it is encrypted, give its password as sslpassword`);
}

function clientCertificate(parameters: ConnectionParameters): ConnectionOptions {
  const { sendsCertificate, certificate, key, keyPassword } = parameters;
  const file = certificate ?? defaultFile("postgresql.crt");
  if (!sendsCertificate || !existsSync(file)) return {};
  const [chain, keyFile] = [pemBlocks(file, "CERTIFICATE"), key ?? defaultFile("postgresql.key")];
  const secret = privateKey(keyFile, keyPassword);
  if (!new X509Certificate(chain[0]!).checkPrivateKey(secret))
    throw new Error(`the key ${keyFile} is not that of the certificate ${file}`);
  return { cert: chain.join("\n"), key: secret.export({ type: "pkcs8", format: "pem" }) };
}

/** Unlike Node, libpq also finds an IP address among the DNS names, or as the common name where no address is listed. */
function checkHost(host: string, peer: PeerCertificate): Error | undefined {
  const certificate = new X509Certificate(peer.raw);
  const names = certificate.subjectAltName;
  const matched = isIP(host)
    ? (certificate.checkIP(host) ??
      certificate.checkHost(host, {
        wildcards: false,
        subject: names?.includes("IP Address:") ? "never" : "always",
      }))
    : certificate.checkHost(host, { partialWildcards: false });
  if (matched) return undefined;
  return new Error(
    `the server's certificate is for ${names ?? certificate.subject.replaceAll("\n", ", ")}, and not for ${host}`,
  );
}

export function tlsOptions(parameters: ConnectionParameters, host: string): ConnectionOptions {
  const { mode, minVersion, maxVersion } = parameters;
  return {
    ...trust(parameters),
    ...clientCertificate(parameters),
    minVersion,
    maxVersion,
    checkServerIdentity: (_, peer) => (mode === "verify-full" ? checkHost(host, peer) : undefined),
  };
}

// channel_binding=require. pg binds a login to its TLS channel if the server offers to, but cannot insist on it.

/** Must be called before the client connects, so that no password is sent to a server that will not bind. */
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
