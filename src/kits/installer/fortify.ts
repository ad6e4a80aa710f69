/** The entry in config/fortify.php that turns each of the installer's features on. */
export const FORTIFY_FEATURES: Readonly<Record<string, string>> = {
  registration: 'registration',
  'email-verification': 'emailVerification',
  '2fa': 'twoFactorAuthentication',
  passkeys: 'passkeys',
};

/** The route names that Fortify registers, by the entry that they depend on; null is always. */
const ROUTES: readonly [RegExp, string | null][] = [
  [/^(login(\.store)?|logout|password\.confirm(ation|\.store)?)$/, null],
  [/^register(\.store)?$/, 'registration'],
  [/^password\.(request|email|reset|update)$/, 'resetPasswords'],
  [/^verification\.(notice|verify|send)$/, 'emailVerification'],
  [
    /^two-factor\.(login(\.store)?|enable|confirm|disable|qr-code|secret-key|(regenerate-)?recovery-codes)$/,
    'twoFactorAuthentication',
  ],
  [/^passkey\./, 'passkeys'],
];

export function withoutPhpComments(text: string): string {
  return text.replace(/'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|\/\*[\s\S]*?\*\/|(?:\/\/|#(?!\[)).*/g, (token) =>
    /^['"]/.test(token) ? token : '',
  );
}

/** An entry that is commented out does not count. */
export function enabledFeatures(config: string): Set<string> {
  return new Set([...withoutPhpComments(config).matchAll(/Features::(\w+)\(/g)].map(([, name = '']) => name));
}

/** The entry is there, but behind a condition, such as an environment variable. */
export function isSwitched(config: string, entry: string): boolean {
  const code = withoutPhpComments(config);
  const plainly = new RegExp(
    String.raw`['"]features['"]\s*=>\s*\[(\s*Features::\w+\([^()]*\),)*\s*Features::${entry}\(`,
  );
  return code.includes(`Features::${entry}(`) && !plainly.test(code);
}

/** The entry that makes Fortify register the route: null for none, undefined when the route is not Fortify's. */
export function fortifyRouteFeature(name: string): string | null | undefined {
  return ROUTES.find(([pattern]) => pattern.test(name))?.[1];
}

/** Versions from before Chisel have no markers, and must not turn a feature back on either. */
export function dropFortifyFeatures(config: string, declined: ReadonlySet<string>): string {
  let result = config;
  for (const entry of [...declined].flatMap((tag) => FORTIFY_FEATURES[tag] ?? [])) {
    result = result.replace(new RegExp(String.raw`^[ \t]*Features::${entry}\((?:\[[^\]]*\])?\),?\n`, 'm'), '');
  }
  if (!declined.has('password-confirmation')) return result;
  return result.replaceAll("'confirmPassword' => true,", "'confirmPassword' => false,");
}
