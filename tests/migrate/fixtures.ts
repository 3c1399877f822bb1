// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the templates hold such placeholders

const SHEET = `a > b, .x[class="y"] { color: red; content: "\\201C" }
@media only screen and (max-width: 600px) { .column { width: 100% !important } }`;

export const HANDLEBARS = {
  "mailer.ts": `import Handlebars from "handlebars";
const SYMBOL = "$";
function money(cents: number) { return SYMBOL + (cents / 100).toFixed(2); }
Handlebars.registerHelper("money", money);
Handlebars.registerHelper({
  eq: (a, b) => a === b,
  upper(text) { return text.toUpperCase(); },
  bold: (text) => new Handlebars.SafeString("<b>" + text.length + "</b>"),
  wrap: (text, options) => (options.hash.with ?? "") + text,
});
Handlebars.registerHelper("ifAbove", function (this: unknown, a: number, b: number, options) {
  return a > b ? options.fn(this) : options.inverse(this);
});`,
  "mail/partials/shell.hbs": `<!DOCTYPE html><html lang="de" xmlns:v="urn:schemas-microsoft-com:vml"><head>
<title>{{title}} | {{> brand}}</title>
<meta http-equiv="Content-Type" content="text/html; charset=utf-8"><meta name="x-apple-disable-message-reformatting">
<!--[if !mso]><!--><link href="https://example.com/font.css" rel="stylesheet"><meta name="a" content="b"><!--<![endif]-->
<style>{{> sheet}} .brand { color: {{accentColor}} }</style></head>
<body bgcolor="#eee">{{> @partial-block}}{{#> aside}}<p>No aside</p>{{/aside}}</body></html>`,
  "mail/partials/brand.hbs": "Acme",
  "mail/partials/sheet.hbs": SHEET,
  "mail/partials/button.hbs": `<!--[if mso]><v:roundrect href="{{url}}" arcsize="10%"><center>{{label}}</center></v:roundrect><![endif]-->
<a href="{{url}}" target="_blank" style="text-decoration: none; color: {{#if danger}}red{{else}}blue{{/if}}">{{label}}</a>`,
  "mail/partials/row.hbs":
    "<tr><td>{{name}}</td><td align=right>{{money cents}}{{#if note}} ({{note}}){{/if}}</td></tr>",
  "mail/partials/tag.hbs": "<i>{{this}} {{@index}} {{@root.user.name}}</i>",
  "mail/order.hbs": `{{#> shell title="Your order"}}
{{#*inline "aside"}}<p>Thanks, {{user.name}}</p>{{/inline}}
<h2>Hi {{upper user.name}},</h2>
<table>{{#each items}}{{> row}}{{else}}<tr><td>Nothing</td></tr>{{/each}}</table>
<p>{{#each tags}}{{> tag}}{{#unless @last}}, {{/unless}}{{/each}}</p>
{{#with address}}<p>{{street}}<br>{{../user.name}}</p>{{else}}<p>No address</p>{{/with}}
{{#if (eq status "paid")}}Paid{{else if (eq status "due")}}Due{{else}}Open{{/if}}
{{#ifAbove total 100}}<p>Free shipping</p>{{else}}<p>{{bold user.name}} {{wrap user.name with="*"}}</p>{{/ifAbove}}
{{> button url=payUrl label="Pay" danger=isLate}} {{> button url=helpUrl label=count}}
<dl>{{#each extras}}<dt>{{@key}}<dd>{{this}}{{/each}}</dl>
<div>{{{footerHtml}}} and <a href="{{{rawUrl}}}">more</a></div>
{{/shell}}`,
  "mail/awkward.hbs": `<div class="a {{#if wide}}wide{{/if}}" {{#if rtl}}dir="rtl"{{else}}dir="ltr" hidden{{/if}} style="{{css}}">
{{#if link}}<a href="{{link}}">{{/if}}<b>{{[first-name]}}</b>{{#if link}}</a>{{/if}} {braces} &lt;&nbsp;&zwnj;&amp;copy; // \`\${x}\`
<table><tr>{{#each cells as |cell i|}}<td>{{i}}{{cell.class}}</td>{{#if cell.breaks}}</tr><tr>{{/if}}{{/each}}</tr></table>
<ul>{{#each groups}}<li>{{title}}<ul>{{#each people}}<li>{{name}} of {{../title}}{{/each}}</ul>{{/each}}</ul>
<font face="Arial" size=2>{{default}}</font><o:p></o:p><p>one<p>two <strong>three <em>four</strong> five</em></p>
<pre>  two
  lines {{code}}</pre><img src="" alt="" onerror="x()"><span style="width:1px;width:calc(1px);mso-hide:all">{{#if count}}{{count}}{{/if}}</span>
{{#isNew}}New{{/isNew}}{{^isOld}}Not old{{/isOld}} {{list.[0]}} {{!-- gone --}}<!-- */ note -->
<table align="center" width="100%" border="0" cellpadding="0" cellspacing="0" role="presentation"><tr><td>In</td></tr></table></div>`,
  "views/layouts/main.handlebars": "<html><body><h1>{{site}}</h1>{{{body}}}</body></html>",
  "views/wrapped.handlebars": "<p>Hi {{name}}</p>",
};

const EJS = {
  "ejs/header.ejs": `<html><head><title><%= title %></title><style><%- include("sheet.css") %></style></head><body><table><tr><td>`,
  "ejs/sheet.css": SHEET,
  "ejs/footer.ejs": "</td></tr></table><p>© <%= new Date(sentAt).getFullYear() %></p></body></html>",
  "ejs/line.ejs": "<li><%= line.name %> × <%= line.quantity * 2 %><% if (locals.mark) { %>!<% } %></li>",
  "ejs/receipt.ejs": `<%- include("header", { title: "Receipt" }) %>
<% const total = lines.reduce((sum, { price, quantity }) => sum + price * quantity, 0); -%>
<p>Hi <%= user.nickname || "there" %>, you owe <%= total.toFixed(2) %> by <%= dueDate.toISOString() %>.</p>
<ul><% lines.forEach(function (line, i) { %><%- include("line", { line, mark: i === 0 }) %><% }) %></ul>
<% if (lines.length > 5 && isMember) { %><p>Bulk</p><% } else if (typeof coupon !== "undefined" && coupon) { %><%= coupon.code %><% } %>
<% for (let i = 0; i < notes.length; i++) { const note = notes[i]; %><p class="<%= i % 2 ? 'odd' : 'even' %>"><%= note.text %></p><% } %>
<% for (const [key, value] of Object.entries(details)) { %><%= key %>: <%= value %><br><% } %>
<% switch (plan) { case "pro": case "team": %>Paid<% break; default: %>Free<% } %>
<a href="<%= base %>/r?to=<%= encodeURIComponent(email) %>&x=1" style="width: <%= percent %>%"><%= t("open", email) %></a>
<%= tags.map((tag) => tag.label).join(", ") %> <%- signature %> <%= seats > 1 && "seats" %><%# gone %>
<%- include("footer") %>`,
};

const PUG = {
  "pug/layout.pug": `doctype html
html(lang="en")
  head
    title= subject
    include styles
    block head
  body
    <!--[if mso]><table><tr><td><![endif]-->
    block content
    block footer
      p Sent by #{company}
    <!--[if mso]></td></tr></table><![endif]-->`,
  "pug/styles.pug": `style.\n  ${SHEET.replace("\n", "\n  ")}`,
  "pug/mixins.pug": `mixin button(url, label = "Open")
  a.button(href=url style={ color: "#fff", "background-color": accentColor })= label
mixin card(title)
  .card
    h3= title
    if block
      block`,
  "pug/digest.pug": `extends layout
include mixins
block content
  - const shown = posts.filter((post) => post.isPublic)
  p(class={ vip: user.isVip } title=user.title) Hi #[b= user.name], !{introHtml}
  each post, i in shown
    +card(post.title)
      p #{i + 1}. #{post.summary.slice(0, 20)}
      +button(\`\${base}/posts/\${post.id}\`)
  else
    p Nothing new
  case role
    when "admin"
    when "owner"
      +button(adminUrl, "Manage")
    default
      | Member
  unless isVerified
    img(src=base + "/warn.png" alt="")`,
  "pug/appended.pug": `extends layout
block content
  each value, key in facts
    p #{key}: #{value}
block append footer
  p More`,
};

const MJML = {
  "mjml/news.mjml": `<mjml><mj-head><mj-preview>{{preview}}</mj-preview></mj-head><mj-body>
<mj-section><mj-column><mj-text color="{{textColor}}">Hi {{name}}{{#if isNew}}, welcome{{/if}}</mj-text>
<mj-image src="https://example.com/logo.png" />{{#each stories}}<mj-image src="{{image}}" alt="{{title}}" /><mj-button href="{{url}}">{{title}}</mj-button>{{/each}}
<mj-navbar hamburger="hamburger"><mj-navbar-link href="/a">A</mj-navbar-link></mj-navbar></mj-column></mj-section>
{{#if offer}}<mj-section><mj-column><mj-text>{{offer}}</mj-text></mj-column></mj-section>{{/if}}
</mj-body></mjml>`,
  "mjml/footer.mjml": "<mj-section><mj-column><mj-text>[[legal]]</mj-text></mj-column></mj-section>",
  "mjml/code.mjml": `<mjml><mj-body><mj-section><mj-column><mj-text>[[ user.code ]]</mj-text></mj-column></mj-section><mj-include path="./footer.mjml" /></mj-body></mjml>`,
};

const HTML = {
  "html/plain.html": `<style>${SHEET}</style><p style="width:100%">Hi \${name}, <a href="https://example.com/%E2%82%AC?c={code}">*|TEAM|*</a></p>`,
};

export const ALL = { ...HANDLEBARS, ...EJS, ...PUG, ...MJML, ...HTML };

export const TEMPLATES = [
  "mail/order.hbs",
  "mail/awkward.hbs",
  "views/wrapped.handlebars",
  "ejs/receipt.ejs",
  "pug/digest.pug",
  "pug/appended.pug",
  "mjml/news.mjml",
  "mjml/code.mjml",
  "html/plain.html",
];
