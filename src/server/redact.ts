const SECRETS = [
  /\bgh[pousr]_[\w.-]{16,}/g,
  /\beyJ[\w-]{8,}\.[\w-]{8,}\.[\w-]{8,}/g,
  // "x-access-token:" in base64, as git sends it.
  /eC1hY2Nlc3MtdG9rZW46[\w+/=]*/g,
  /(?<=:\/\/[^\s/:@"]*:)[^\s/@"]+(?=@)/g,
  /-----BEGIN [A-Z ]*PRIVATE KEY-----[^-"]*(-----END [A-Z ]*PRIVATE KEY-----)?/g,
];

/** The last line of defence: no code path is meant to put a token, a key or a password into text. */
export function redactSecrets(text: string): string {
  return SECRETS.reduce((safe, secret) => safe.replace(secret, '[redacted]'), text);
}
