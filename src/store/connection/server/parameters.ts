// A URL's security parameters, and their environment variables, with the meanings that libpq gives them.
import type { SecureVersion } from "node:tls";
import { type InputError, badInput } from "../../../core/errors.js";

/** The parameters that mcev reads itself, each with its variable. pg reads the others. */
const VARIABLES = {
  sslmode: "PGSSLMODE",
  ssl: undefined,
  requiressl: "PGREQUIRESSL",
  sslrootcert: "PGSSLROOTCERT",
  sslcrl: "PGSSLCRL",
  sslcrldir: "PGSSLCRLDIR",
  sslcert: "PGSSLCERT",
  sslkey: "PGSSLKEY",
  sslpassword: undefined,
  sslcertmode: "PGSSLCERTMODE",
  sslsni: "PGSSLSNI",
  sslcompression: "PGSSLCOMPRESSION",
  sslnegotiation: "PGSSLNEGOTIATION",
  ssl_min_protocol_version: "PGSSLMINPROTOCOLVERSION",
  ssl_max_protocol_version: "PGSSLMAXPROTOCOLVERSION",
  channel_binding: "PGCHANNELBINDING",
  gssencmode: "PGGSSENCMODE",
  require_auth: "PGREQUIREAUTH",
  requirepeer: "PGREQUIREPEER",
  hostaddr: "PGHOSTADDR",
  service: "PGSERVICE",
  connect_timeout: "PGCONNECT_TIMEOUT",
} as const;
type Name = keyof typeof VARIABLES;

/** `no-verify` is node-postgres's own: TLS, with no check of the server even if there is a root certificate. */
const MODES = ["disable", "allow", "prefer", "require", "verify-ca", "verify-full", "no-verify"] as const;
export type SslMode = (typeof MODES)[number];

const MODE_OF_SSL = {
  true: "verify-full",
  1: "verify-full",
  false: "disable",
  0: "disable",
  "no-verify": "no-verify",
} as const;

const VERSIONS = ["TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3"] as const;
const DEFAULT_TIMEOUT_SECONDS = 15;

export interface ConnectionParameters {
  /** The URL without the parameters below. */
  readonly url: string;
  readonly mode: SslMode;
  /** The trusted authorities: a file, `system` for the operating system's, or null for Node's. */
  readonly rootCertificate: string | null | undefined;
  readonly revocationFile: string | undefined;
  readonly revocationFolder: string | undefined;
  readonly sendsCertificate: boolean;
  readonly certificate: string | undefined;
  readonly key: string | undefined;
  readonly keyPassword: string | undefined;
  readonly minVersion: SecureVersion;
  readonly maxVersion: SecureVersion;
  readonly negotiation: "postgres" | "direct";
  readonly channelBinding: "disable" | "prefer" | "require";
  /** A timeout of 0 means no limit. */
  readonly timeoutSeconds: number;
}

export const invalidUrl = (): InputError =>
  badInput(
    "the database URL is not valid. Expected postgres://user:password@host:port/database, with any special characters percent-encoded",
  );

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw invalidUrl();
  }
}

/** What the URL gives or, failing that, the environment. No message quotes a value, which may hold a password. */
class GivenParameters {
  readonly inUrl = new Map<string, string>();
  readonly otherUrl: string;

  constructor(url: string) {
    const [, base = "", query = ""] = /^([^?]*)\??(.*)$/s.exec(url)!;
    const others: string[] = [];
    for (const pair of query.split("&").filter(Boolean)) {
      const [, written = "", value = ""] = /^([^=]*)=?(.*)$/s.exec(pair)!;
      const name = decoded(written);
      if (Object.hasOwn(VARIABLES, name)) this.inUrl.set(name, decoded(value));
      else if (!/^(ssl|tls|gssenc|channel|require)/i.test(name)) others.push(pair);
      else {
        // A misspelt sslmode would otherwise leave the connection unchecked.
        const message = `the database URL has the parameter ${/^\w*/.exec(name)![0]}, which mcev does not know`;
        throw badInput(message);
      }
    }
    this.otherUrl = others.length ? `${base}?${others.join("&")}` : base;
  }

  text(name: Name): string | undefined {
    const variable = VARIABLES[name];
    return this.inUrl.get(name) ?? ((variable && process.env[variable]) || undefined);
  }

  choice<Choice extends string>(name: Name, choices: readonly Choice[]): Choice | undefined {
    const text = this.text(name);
    const found = choices.find((choice) => choice === text);
    if (text === undefined || found) return found;
    throw this.refusal(name, `is not valid. Expected one of ${choices.join(", ")}`);
  }

  refusal(name: Name, message: string): InputError {
    const place = this.inUrl.has(name) ? `${name} in the database URL` : VARIABLES[name];
    return badInput(`${place} ${message}`);
  }
}

function refuseUnsupported(given: GivenParameters): void {
  const unsupported: readonly (readonly [Name, unknown, string])[] = [
    ["gssencmode", given.choice("gssencmode", ["disable", "prefer", "require"]) === "require", "GSSAPI"],
    [
      "sslcertmode",
      given.choice("sslcertmode", ["disable", "allow", "require"]) === "require",
      "a check that the server wants a certificate",
    ],
    ["sslsni", given.choice("sslsni", ["0", "1"]) === "0", "TLS without the server's name"],
    ["require_auth", given.text("require_auth"), "a check of the method of authentication"],
    ["requirepeer", given.text("requirepeer"), "a check of the server's system user"],
    ["hostaddr", given.text("hostaddr"), "an address apart from the host's name"],
    // A service may set the mode, unless the URL does.
    [
      "service",
      given.inUrl.has("sslmode") ? given.inUrl.get("service") : given.text("service"),
      "a service file",
    ],
  ];
  for (const [name, isAsked, what] of unsupported)
    if (isAsked) throw given.refusal(name, `asks for ${what}, which mcev does not support`);
}

function modeOf(given: GivenParameters): Pick<ConnectionParameters, "mode" | "rootCertificate"> {
  const rootCertificate = given.text("sslrootcert") || undefined;
  const ssl = given.choice("ssl", Object.keys(MODE_OF_SSL) as `${keyof typeof MODE_OF_SSL}`[]);
  if (ssl && !given.inUrl.has("sslmode"))
    return { mode: MODE_OF_SSL[ssl], rootCertificate: rootCertificate ?? null };
  const older = given.choice("requiressl", ["0", "1"]) === "1" ? "require" : undefined;
  const isOlderFirst = given.inUrl.has("requiressl") && !given.inUrl.has("sslmode");
  const mode = (isOlderFirst ? older : undefined) ?? given.choice("sslmode", MODES) ?? older;
  if (rootCertificate !== "system") return { mode: mode ?? "prefer", rootCertificate };
  // Anyone can have a certificate from a public authority, so only the name in it proves anything.
  if (mode && mode !== "verify-full")
    throw given.refusal("sslrootcert", "is system, which needs sslmode=verify-full");
  return { mode: "verify-full", rootCertificate };
}

function versionsOf(given: GivenParameters): Pick<ConnectionParameters, "minVersion" | "maxVersion"> {
  const version = (name: Name): SecureVersion | undefined =>
    given.text(name)
      ? (VERSIONS.find((one) => one.toLowerCase() === given.text(name)!.toLowerCase()) ??
        given.choice(name, VERSIONS))
      : undefined;
  const minVersion = version("ssl_min_protocol_version") ?? "TLSv1.2";
  const maxVersion = version("ssl_max_protocol_version") ?? "TLSv1.3";
  if (maxVersion < minVersion)
    throw given.refusal("ssl_max_protocol_version", `is below the least version, ${minVersion}`);
  return { minVersion, maxVersion };
}

function timeoutOf(given: GivenParameters): number {
  const text = given.text("connect_timeout") ?? `${DEFAULT_TIMEOUT_SECONDS}`;
  if (!/^-?\d{1,6}$/.test(text.trim()))
    throw given.refusal("connect_timeout", "is not valid. Expected a whole number of seconds");
  return Math.max(0, Number(text));
}

export function connectionParameters(url: string): ConnectionParameters {
  const given = new GivenParameters(url);
  refuseUnsupported(given);
  const { mode, rootCertificate } = modeOf(given);
  const negotiation = given.choice("sslnegotiation", ["postgres", "direct"]) ?? "postgres";
  if (negotiation === "direct" && ["disable", "allow", "prefer"].includes(mode))
    throw given.refusal("sslnegotiation", "is direct, which needs sslmode=require or a stricter mode");
  return {
    url: given.otherUrl,
    mode,
    rootCertificate,
    revocationFile: given.text("sslcrl") || undefined,
    revocationFolder: given.text("sslcrldir") || undefined,
    sendsCertificate: given.text("sslcertmode") !== "disable",
    certificate: given.text("sslcert") || undefined,
    key: given.text("sslkey") || undefined,
    keyPassword: given.text("sslpassword") || undefined,
    ...versionsOf(given),
    negotiation,
    channelBinding: given.choice("channel_binding", ["disable", "prefer", "require"]) ?? "prefer",
    timeoutSeconds: timeoutOf(given),
  };
}
