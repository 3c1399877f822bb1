export interface Button {
  label: string;
  /** Where its form posts. */
  action: string;
  primary?: boolean;
}

export interface PageContent {
  title: string;
  text: string;
  address?: string;
  buttons?: Button[];
}

const STYLE = `
:root { color-scheme: light dark; --page: #f4f4f5; --card: #fff; --ink: #18181b; --soft: #52525b; --line: #d4d4d8; }
@media (prefers-color-scheme: dark) {
  :root { --page: #09090b; --card: #18181b; --ink: #fafafa; --soft: #a1a1aa; --line: #3f3f46; }
}
* { box-sizing: border-box; margin: 0; }
body { display: grid; place-items: center; min-height: 100vh; padding: 16px; background: var(--page);
  color: var(--ink); font: 16px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
main { width: 100%; max-width: 440px; padding: clamp(24px, 7vw, 40px); background: var(--card);
  border: 1px solid var(--line); border-radius: 16px; }
h1 { font-size: 24px; line-height: 1.25; letter-spacing: -0.02em; }
p { margin-top: 12px; color: var(--soft); }
.address { margin-top: 6px; color: var(--ink); font-weight: 500; }
form { margin-top: 10px; }
p + form { margin-top: 24px; }
button { width: 100%; padding: 11px 16px; border: 1px solid var(--line); border-radius: 10px; background: none;
  color: inherit; font: inherit; font-weight: 600; cursor: pointer; }
button:hover { border-color: var(--ink); }
button:focus-visible { outline: 2px solid var(--ink); outline-offset: 2px; }
.primary { border-color: var(--ink); background: var(--ink); color: var(--card); }
`;

const HEADERS = {
  "content-type": "text/html; charset=utf-8",
  "cache-control": "no-store",
  "content-security-policy":
    "default-src 'none'; style-src 'unsafe-inline'; form-action 'self'; frame-ancestors 'none'",
  // With no-referrer, the form's Origin would be null, which a framework's CSRF check refuses.
  "referrer-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "x-robots-tag": "noindex",
};

function escapeHtml(text: string): string {
  return text
    .replaceAll("&", "&amp;")
    .replaceAll("<", "&lt;")
    .replaceAll(">", "&gt;")
    .replaceAll('"', "&quot;");
}

function form({ label, action, primary }: Button): string {
  const button = `<button type="submit"${primary ? ' class="primary"' : ""}>${escapeHtml(label)}</button>`;
  return `<form method="post" action="${escapeHtml(action)}">${button}</form>`;
}

export function page(status: number, { title, text, address, buttons = [] }: PageContent): Response {
  const html = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
<style>${STYLE}</style>
</head>
<body>
<main>
<h1>${escapeHtml(title)}</h1>
${address ? `<p class="address">${escapeHtml(address)}</p>` : ""}
<p>${escapeHtml(text)}</p>
${buttons.map(form).join("\n")}
</main>
</body>
</html>
`;
  return new Response(html, { status, headers: HEADERS });
}
