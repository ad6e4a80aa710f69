import type { Reply } from '../http.js';
import type { Manifest } from './manifest.js';

const STYLE = `
  :root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif }
  body { max-width: 40rem; margin: 3rem auto; padding: 0 1rem }
  label { display: block; margin: 1rem 0; font-weight: 600 }
  small { display: block; font-weight: 400; opacity: .75 }
  input { box-sizing: border-box; width: 100%; padding: .5rem; font: inherit; font-weight: 400 }
  button, a.next { display: inline-block; padding: .5rem 1rem; border: 0; border-radius: 6px; font: inherit;
    background: #1f883d; color: #fff; text-decoration: none; cursor: pointer }
  th { padding: .25rem 1.5rem .25rem 0; text-align: left; white-space: nowrap }
  tr { vertical-align: baseline }
  table { margin-bottom: 1.5rem }
  .warning { padding: .5rem 1rem; border-left: 4px solid #bf8700; background: #bf870022 }`;

const HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  'content-security-policy': "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'",
  'referrer-policy': 'no-referrer',
  'cache-control': 'no-store',
};

const html = (text: string): string => text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

function page(title: string, content: string, status = 200): Reply {
  const head = `<meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${title}</title>`;
  const body = `<!doctype html><html lang="en">${head}<style>${STYLE}</style><h1>${title}</h1>${content}</html>`;
  return { status, headers: HEADERS, body };
}

export function startPage(form: { key: string; webhookUrl: string; organization: string }): Reply {
  return page(
    'Set up upgrade-kit',
    `<p>This registers a GitHub App of your own for this server. You confirm it on GitHub, and come back here.</p>
    <form action="/setup/review">
      <input type="hidden" name="key" value="${html(form.key)}">
      <label>Webhook URL <small>GitHub must be able to reach it. On your own computer, use a tunnel's address.</small>
        <input name="webhook" type="url" required value="${html(form.webhookUrl)}"></label>
      <label>Organization <small>Leave it empty to register the App under your own account.</small>
        <input name="organization" value="${html(form.organization)}"></label>
      <button>Continue</button>
    </form>`,
  );
}

export function reviewPage(manifest: Manifest, action: string, unreachable: boolean): Reply {
  const granted = (level: string): string =>
    Object.keys(manifest.default_permissions)
      .filter((name) => manifest.default_permissions[name] === level)
      .join(', ');
  const rows = {
    'Webhook URL': manifest.hook_attributes.url,
    Installable: manifest.public ? 'by anyone' : 'only on the account that owns it',
    Writes: granted('write'),
    Reads: granted('read'),
    Events: manifest.default_events.join(', '),
  };
  const table = Object.entries(rows).map(
    ([name, value]) => `<tr><th>${name}<td>${html(value.replaceAll(/(?<!:\/\/\S*)_/g, ' '))}`,
  );
  const warning = `<p class="warning">GitHub cannot reach this computer by that webhook URL, and may refuse it.
    Go back and enter a public address that leads here.</p>`;
  return page(
    'Register the App',
    `${unreachable ? warning : ''}<table>${table.join('')}</table>
    <form method="post" action="${html(action)}">
      <input type="hidden" name="manifest" value="${html(JSON.stringify(manifest))}">
      <button>Register on GitHub</button>
    </form>`,
  );
}

export function donePage(installUrl: string, envFile: string): Reply {
  return page(
    'upgrade-kit is running',
    `<p>The App's credentials are in <code>${html(envFile)}</code>. Keep that file: GitHub does not show them again.</p>
    <p>Install the App on a repository. It then opens an issue that lists what your starter kit has gained.</p>
    <a class="next" href="${html(installUrl)}">Install the App</a>`,
  );
}

export function problemPage(status: number, message: string): Reply {
  return page('The set-up cannot go on', `<p>${html(message)}</p>`, status);
}
